#include "pipeline/engine/stage.h"
#include "pipeline/print/inks/sparing.h"
#include "pipeline/print/rows/background.h"
#include "pipeline/print/rows/hatching.h"

#include <math.h>

/* As a share of the picture's size: the smallest feature that turns the strokes. */
#define GRAIN_SIZE 0.02
/* A tone that changes less than this over the picture is plain. */
#define PLAIN_SLOPE 0.3
/* Pens across the picture's size. */
enum { LEAST_PENS = 10, MOST_PENS = 5000, RESOLVING_POINTS = 60000 };

typedef struct {
    double angle;
} StreamlineKeys;

static const Parameter parameters[] = {
    KEY(StreamlineKeys, angle, NUMBER, "30",
        "Of the strokes where the picture is plain, in degrees anticlockwise from level", RANGE(-360, 360),
        USUAL(-90, 30, 90), .unit = "°"),
    {0}};

typedef struct {
    const Call *call;
    Grain grain;
    double width; /* of the picture, in mm */
    Polylines layers[MAX_INKS][HATCHING_LAYERS];
} Flowing;

/* It meets a deadline itself, since only it knows how many strokes the ink makes. */
static void request(const void *arguments, Request *upstream, Request *own) {
    (void)arguments;
    *own = (Request){.layout = upstream->layout, .marks = upstream->marks, .deadline = upstream->deadline};
    *upstream =
        request_for_solver(&(Request){.layout = own->layout, .marks = own->marks}, RESOLVING_POINTS, NAN);
    upstream->is_in_rows = true;
}

/* Pens that ran side by side would beat against one another. So the boldest follows the grain, and the others
 * fan out from it. */
static double turn_of_ink(const Palette *palette, int ink) {
    const double fan = 17 * M_PI / 180;
    int rank = 0;
    for (int other = 0; other < palette->count; other++) {
        const double own = palette_contrast(palette, ink), theirs = palette_contrast(palette, other);
        rank += theirs > own || (theirs == own && other < ink);
    }
    const int out = (rank + 1) / 2;
    return fan * (rank % 2 ? out : -out);
}

static bool lay_strokes(Flowing *flowing, const Densities *inks) {
    static const int evenings[] = {[FSOT_DRAFT] = 2, [FSOT_NORMAL] = 5, [FSOT_BEST] = 16};
    const Call *call = flowing->call;
    const MarkStyle *marks = style_of_rule(&call->request.marks);
    for (int ink = 0; ink < inks->palette.count; ink++) {
        const HatchingPlan plan = {&flowing->grain,
                                   &inks->inks[ink],
                                   marks->pen * mark_style_width(marks, ink) / flowing->width,
                                   turn_of_ink(&inks->palette, ink),
                                   call->effort.refines ? evenings[call->solver.quality] : 1,
                                   call->solver.seed + (uint64_t)HATCHING_LAYERS * ink};
        if (!hatching_lay(call->scratch, &plan, flowing->layers[ink]) ||
            !context_progress(call->context, (ink + 1.0) / inks->palette.count))
            return false;
    }
    return true;
}

static double seconds_for(const Flowing *flowing, const Polylines *lines) {
    const double area = flowing->width * flowing->width * flowing->grain.picture.height;
    return seconds_for_lines(&flowing->call->request.deadline.pace, lines, flowing->width, area);
}

static double seconds_for_strokes(const Flowing *flowing, int inks) {
    double seconds = 0;
    for (int ink = 0; ink < inks; ink++)
        for (int layer = 0; layer < HATCHING_LAYERS; layer++)
            seconds += seconds_for(flowing, &flowing->layers[ink][layer]);
    return seconds;
}

/* Each try tells what a share of the ink costs, and the next keeps as much as that allows. */
static bool meet_deadline(Flowing *flowing, Pool *pool, Densities *inks) {
    enum { MOST_TRIES = 8 };
    const double aim = 0.97, least = 0.94;
    const Call *call = flowing->call;
    const Densities *whole = call->in.densities;
    const double contours = seconds_for(flowing, &whole->contours),
                 allowed = call->request.deadline.seconds - contours;
    const double all = seconds_for_strokes(flowing, whole->palette.count);
    if (allowed <= 0)
        return misuse(call->context, "the contours alone take %.0f min; allow more time, or fewer of them",
                      ceil(contours / 60));

    /* To spare ink, a mark stands for some pens' length of stroke. */
    const double area = flowing->width * flowing->width / whole->aspect,
                 diameter = 2 * style_of_rule(&call->request.marks)->pen;
    const double marks = densities_total(whole) * area / (M_PI / 4 * diameter * diameter);
    double seconds = all, share = 1;
    for (int try = 0; try < MOST_TRIES && (seconds > allowed || (share < 1 && seconds < least * allowed));
         try++) {
        share *= (2 * try < MOST_TRIES ? aim : least) * allowed / fmax(seconds, allowed / 2);
        const InkBudget budget = {share * marks, .cost = {1, 0}, area, diameter, .mark_area = 1};
        if (!densities_copy(pool, whole, inks) ||
            !spare_ink(call->context, &budget, call->in.picture, inks) || !lay_strokes(flowing, inks))
            return false;
        seconds = seconds_for_strokes(flowing, whole->palette.count);
    }
    inks->spared.seconds = all + contours;
    report_spared_ink(call->context, &inks->spared);
    return true;
}

/* A stroke's ids follow one another, and one is left out before the next. */
static void list_strokes(const Polylines *strokes, int ink, uint32_t *id, Points *points) {
    for (size_t s = 0; s < strokes->count; s++, ++*id)
        for (size_t i = 0; i < strokes->list[s].count; i++) {
            const Vec2 corner = strokes->list[s].corners[i];
            points->coordinates[2 * points->count] = corner.x;
            points->coordinates[2 * points->count + 1] = fminf(0.999999F, corner.y * (float)points->aspect);
            points->groups[points->count] = (uint8_t)ink;
            points->ids[points->count++] = (*id)++;
        }
}

static bool list_corners(Pool *pool, const Flowing *flowing, Points *points) {
    size_t count = 0;
    for (int ink = 0; ink < points->palette->count; ink++)
        for (const Polylines *layer = flowing->layers[ink]; layer < flowing->layers[ink] + HATCHING_LAYERS;
             layer++)
            for (size_t s = 0; s < layer->count; s++)
                count += layer->list[s].count;
    points->coordinates = pool_take(pool, count, 2 * sizeof(float));
    points->groups = pool_take(pool, count, 1);
    points->ids = pool_take(pool, count, sizeof *points->ids);
    if (!context_continues(pool->context))
        return false;

    uint32_t id = 0;
    for (int ink = 0; ink < points->palette->count; ink++)
        for (int layer = 0; layer < HATCHING_LAYERS; layer++)
            list_strokes(&flowing->layers[ink][layer], ink, &id, points);
    return true;
}

static bool check_pens(Context *context, const MarkStyle *marks, int inks, double size) {
    for (int ink = 0; ink < inks; ink++) {
        const double pen = marks->pen * mark_style_width(marks, ink);
        if (size / pen < LEAST_PENS || size / pen > MOST_PENS)
            return misuse(context, "a picture of this size takes a pen of %.3g to %.3gmm, not %gmm",
                          size / MOST_PENS, size / LEAST_PENS, pen);
    }
    return true;
}

static bool prepare(Call *call) {
    const StreamlineKeys *keys = call->arguments;
    const MarkStyle *marks = style_of_rule(&call->request.marks);
    Points *points = call->out.points;
    Pool *pool = value_pool(points);
    Densities *inks = pool_copy(pool, call->in.densities, 1, sizeof *inks);
    Classes *classes = pool_take(pool, 1, sizeof *classes);
    double area;
    if (marks->form != FORM_STROKES)
        return misuse(call->context,
                      "its points are the corners of strokes; draw them with the stage strokes");
    if (!inks || !classes || !pool_hold(pool, call->in.densities) ||
        !request_area(call->context, &call->request, inks->aspect, &area) ||
        !check_pens(call->context, marks, inks->palette.count, sqrt(area)))
        return false;

    Flowing flowing = {call, .width = sqrt(area * inks->aspect)};
    const double size = fmax(GRAIN_SIZE * sqrt(area), 6 * marks->pen) / flowing.width;
    GrainPlan plan = {
        {0, 0, 1, 1 / inks->aspect}, size, -keys->angle * M_PI / 180, .plain_slope = PLAIN_SLOPE};
    if (!background_find(call->scratch, call->in.picture, inks->palette.paper, &plan.plain) ||
        !grain_of_inks(call->scratch, inks, &plan, &flowing.grain) || !lay_strokes(&flowing, inks) ||
        (call->request.deadline.seconds > 0 && !meet_deadline(&flowing, pool, inks)) ||
        !classes_from_inks(pool, classes, inks, inks->mean, NULL))
        return false;

    *points = (Points){.palette = &classes->palette,
                       .dot_area = M_PI / 4 * marks->pen * marks->pen / area,
                       .dimensions = 2,
                       .aspect = inks->aspect,
                       .origin.classes = classes};
    if (!list_corners(pool, &flowing, points))
        return false;
    points->origin.problem = classes_problem(classes, points->count);
    if (!points->count)
        warn(call->context, "the picture needs no strokes, so the page is empty");
    return true;
}

const Stage streamlines_stage = {
    .name = "streamlines",
    .heading = "Strokes",
    .about = "Trace long strokes along the picture's form, spaced for its tone and crossed in its shadows",
    .parameters = parameters,
    .argument_size = sizeof(StreamlineKeys),
    .needs = PICTURE | DENSITIES,
    .gives = POINTS,
    .traits = SEEDED | SKETCHING,
    .request = request,
    .prepare = prepare,
};
