/* Where a pen goes to make its marks. */
#include "kernels/maths/elementary.h"
#include "pipeline/print/pens/plot.h"

/* In mm: how far a chord may be from its arc. */
#define ARC_TOLERANCE 0.004

static float moved_within(float at, double start, double length, double inset) {
    return (float)fmax(start + inset, fmin(start + length - inset, at));
}

DotPath pen_dot_path(const Plot *plot, const Pen *pen, size_t place) {
    const Mark dot = pen_mark(plot, pen, place),
               next = pen_mark(plot, pen, place + 1 < pen->count ? place + 1 : place);
    const Rectangle *reach = &plot->reach;
    DotPath path = {.heading = {1, 0}, .radius = dot_path_radius(plot->dot_stroke, dot.radius, pen->width)};
    path.radius = fmin(path.radius, fmin(reach->width, reach->height) / 2);

    const double inset = fmax(path.radius, TAP_LENGTH / 2);
    path.centre = (Vec2){moved_within(dot.x, reach->x, reach->width, inset),
                         moved_within(dot.y, reach->y, reach->height, inset)};
    if (plot->dot_stroke == DOT_BY_SPIRAL) {
        const float angle = fsot_atan2f(next.y - dot.y, next.x - dot.x);
        path.heading = (Vec2){fsot_cosf(angle), fsot_sinf(angle)};
        path.halves = spiral_halves(path.radius, pen->width);
    }
    return path;
}

double spiral_reach(const DotPath *path, int half) {
    const double share = half < path->halves ? (double)half / path->halves : 1;
    return path->radius * share * ((path->halves - half) % 2 ? -1 : 1);
}

static Vec2 beside_centre(const DotPath *path, double along, double across) {
    return (Vec2){(float)(path->centre.x + along * path->heading.x - across * path->heading.y),
                  (float)(path->centre.y + along * path->heading.y + across * path->heading.x)};
}

static void make_dot(const DotPath *path, const Follower *follower) {
    if (path->radius == 0) {
        follower->move(follower->user, (Vec2){(float)(path->centre.x - TAP_LENGTH / 2), path->centre.y},
                       MOVE_TRAVEL);
        follower->move(follower->user, (Vec2){(float)(path->centre.x + TAP_LENGTH / 2), path->centre.y},
                       MOVE_TAP);
        return;
    }

    follower->move(follower->user, beside_centre(path, spiral_reach(path, 0), 0), MOVE_TRAVEL);
    for (int half = 1; half <= path->halves + 2; half++) {
        const double from = spiral_reach(path, half - 1), to = spiral_reach(path, half),
                     radius = (from - to) / 2;
        const int steps = (int)ceil(M_PI / sqrt(8 * ARC_TOLERANCE / fabs(radius)));
        for (int step = 1; step <= steps; step++) {
            const double angle = M_PI * step / steps;
            follower->move(
                follower->user,
                beside_centre(path, (from + to) / 2 + radius * fsot_cos(angle), radius * fsot_sin(angle)),
                MOVE_DRAW);
        }
    }
}

/* Draws the part that is within reach. Returns whether the pen got to `to`. */
static bool draw_within(const Rectangle *reach, Vec2 from, Vec2 to, bool is_at_start,
                        const Follower *follower) {
    double shares[2];
    if (!rectangle_clip_segment(reach, (double[]){from.x, from.y}, (double[]){to.x, to.y}, shares))
        return false;

    if (!is_at_start || shares[0] > 0)
        follower->move(follower->user, vec2_between(from, to, shares[0]), MOVE_TRAVEL);
    follower->move(follower->user, shares[1] < 1 ? vec2_between(from, to, shares[1]) : to, MOVE_DRAW);
    return shares[1] == 1;
}

static void make_contour(const Rectangle *reach, const Contour *contour, const Posing *posing,
                         bool is_reversed, const Follower *follower) {
    const size_t stops = contour_stops(contour);
    Vec2 from = {0, 0};
    bool is_at_start = false;
    for (size_t i = 0; i < stops; i++) {
        const size_t stop = is_reversed ? stops - 1 - i : i;
        const Vec2 to = posed_corner(posing, contour->corners[stop % contour->count]);
        if (i)
            is_at_start = draw_within(reach, from, to, is_at_start, follower);
        from = to;
    }
}

void pen_make_mark(const Plot *plot, const Pen *pen, size_t place, const Follower *follower) {
    const Mark mark = pen_mark(plot, pen, place);
    const Trace *trace = mark_trace(plot->sheet, mark);
    if (!trace) {
        const DotPath path = pen_dot_path(plot, pen, place);
        make_dot(&path, follower);
        return;
    }

    const Posing posing = posing_of(mark, trace, false);
    const bool is_reversed = pen->is_reversed[place];
    for (size_t c = 0; c < trace->count; c++)
        make_contour(&plot->reach, &trace->contours[is_reversed ? trace->count - 1 - c : c], &posing,
                     is_reversed, follower);
}

typedef struct {
    Refills refills;
    const Follower *follower;
    Vec2 at;
    double drawn;    /* since the last refill */
    int64_t strokes; /* the same */
} Refilling;

static void refill(Refilling *pen) {
    pen->follower->pause(pen->follower->user);
    pen->drawn = 0;
    pen->strokes = 0;
}

static void pass_on(Refilling *pen, Vec2 to, Move move) {
    if (move == MOVE_TRAVEL)
        pen->strokes++;
    else
        pen->drawn += vec2_distance(pen->at, to);
    pen->follower->move(pen->follower->user, to, move);
    pen->at = to;
}

/* A stroke that outlasts the ink is broken off there, and taken up again in the same place. */
static void move_with_refills(void *user, Vec2 to, Move move) {
    Refilling *pen = user;
    const double most = pen->refills.length;
    const bool has_done_strokes = pen->refills.strokes && pen->strokes == pen->refills.strokes;
    if (move == MOVE_TRAVEL && (has_done_strokes || pen->drawn >= most))
        refill(pen);

    while (move == MOVE_DRAW && pen->drawn + vec2_distance(pen->at, to) > most + TAP_LENGTH) {
        if (pen->drawn < most)
            pass_on(pen, vec2_between(pen->at, to, (most - pen->drawn) / vec2_distance(pen->at, to)),
                    MOVE_DRAW);
        refill(pen);
        pass_on(pen, pen->at, MOVE_TRAVEL);
    }
    pass_on(pen, to, move);
}

void pen_make_marks(const Context *context, const Plot *plot, const Pen *pen, Refills refills,
                    const Follower *follower) {
    Refilling refilling = {refills, .follower = follower};
    const Follower with_refills = {move_with_refills, .user = &refilling};
    const bool pauses = follower->pause && refills_are_asked(refills);
    for (size_t place = 0; place < pen->count && context_continues(context); place++)
        pen_make_mark(plot, pen, place, pauses ? &with_refills : follower);
}

typedef struct {
    PenWork work;
    Vec2 at;
} Measuring;

static void measure_move(void *user, Vec2 to, Move move) {
    Measuring *measuring = user;
    PenWork *work = &measuring->work;
    work->taps += move == MOVE_TAP;
    if (move != MOVE_TRAVEL)
        work->drawn += vec2_distance(measuring->at, to);
    else if (work->strokes++)
        work->travelled += vec2_distance(measuring->at, to);

    work->low = (Vec2){fminf(work->low.x, to.x), fminf(work->low.y, to.y)};
    work->high = (Vec2){fmaxf(work->high.x, to.x), fmaxf(work->high.y, to.y)};
    measuring->at = to;
}

PenWork pen_measure(const Context *context, const Plot *plot, const Pen *pen) {
    Measuring measuring = {.work = {.low = {INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY}}};
    pen_make_marks(context, plot, pen, (Refills){.length = NAN},
                   &(Follower){measure_move, .user = &measuring});
    return measuring.work;
}
