/* Where a pen goes to make its marks. */
#include "pipeline/plot/plot.h"

/* In mm: how far a chord may be from its arc. */
#define ARC_TOLERANCE 0.004

DotPath pen_dot_path(const Plot *plot, const Pen *pen, size_t place) {
    const Mark dot = pen_mark(plot, pen, place),
               next = pen_mark(plot, pen, place + 1 < pen->count ? place + 1 : place);
    DotPath path = {
        {dot.x, dot.y}, {1, 0}, .radius = dot_path_radius(plot->dot_stroke, dot.radius, pen->width)};
    if (plot->dot_stroke == DOT_BY_SPIRAL) {
        const float angle = atan2f(next.y - dot.y, next.x - dot.x);
        path.heading = (Spot){cosf(angle), sinf(angle)};
        path.halves = spiral_halves(path.radius, pen->width);
    }
    return path;
}

double spiral_reach(const DotPath *path, int half) {
    const double share = half < path->halves ? (double)half / path->halves : 1;
    return path->radius * share * ((path->halves - half) % 2 ? -1 : 1);
}

static Spot beside_centre(const DotPath *path, double along, double across) {
    return (Spot){(float)(path->centre.x + along * path->heading.x - across * path->heading.y),
                  (float)(path->centre.y + along * path->heading.y + across * path->heading.x)};
}

static void make_dot(const DotPath *path, const Follower *follower) {
    if (path->radius == 0) {
        follower->move(follower->user, (Spot){(float)(path->centre.x - TAP_LENGTH / 2), path->centre.y},
                       false);
        follower->move(follower->user, (Spot){(float)(path->centre.x + TAP_LENGTH / 2), path->centre.y},
                       true);
        return;
    }

    follower->move(follower->user, beside_centre(path, spiral_reach(path, 0), 0), false);
    for (int half = 1; half <= path->halves + 2; half++) {
        const double from = spiral_reach(path, half - 1), to = spiral_reach(path, half),
                     radius = (from - to) / 2;
        const int steps = (int)ceil(M_PI / sqrt(8 * ARC_TOLERANCE / fabs(radius)));
        for (int step = 1; step <= steps; step++) {
            const double angle = M_PI * step / steps;
            follower->move(follower->user,
                           beside_centre(path, (from + to) / 2 + radius * cos(angle), radius * sin(angle)),
                           true);
        }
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
    for (size_t c = 0; c < trace->count; c++) {
        const Contour *contour = &trace->contours[is_reversed ? trace->count - 1 - c : c];
        const size_t stops = contour_stops(contour);
        for (size_t i = 0; i < stops; i++)
            follower->move(
                follower->user,
                spot_on_page(&posing, contour->corners[(is_reversed ? stops - 1 - i : i) % contour->count]),
                i);
    }
}

void pen_make_marks(const Context *context, const Plot *plot, const Pen *pen, const Follower *follower) {
    for (size_t place = 0; place < pen->count && context_continues(context); place++)
        pen_make_mark(plot, pen, place, follower);
}

typedef struct {
    PenWork work;
    Spot at;
} Measuring;

static void measure_move(void *user, Spot to, bool is_drawing) {
    Measuring *measuring = user;
    PenWork *work = &measuring->work;
    if (is_drawing)
        work->drawn += spot_distance(measuring->at, to);
    else if (work->strokes++)
        work->travelled += spot_distance(measuring->at, to);

    work->low = (Spot){fminf(work->low.x, to.x), fminf(work->low.y, to.y)};
    work->high = (Spot){fmaxf(work->high.x, to.x), fmaxf(work->high.y, to.y)};
    measuring->at = to;
}

PenWork pen_measure(const Context *context, const Plot *plot, const Pen *pen) {
    Measuring measuring = {.work = {.low = {INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY}}};
    pen_make_marks(context, plot, pen, &(Follower){measure_move, &measuring});
    return measuring.work;
}
