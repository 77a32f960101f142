#include "pipeline/engine/stage.h"

#include "pipeline/formats/pictures/shape_file.h"
#include "pipeline/print/inks/polishing.h"
#include "pipeline/print/inks/sizing.h"
#include "pipeline/print/marks/nudge.h"
#include "pipeline/print/rows/row_dots.h"

#include <math.h>

typedef struct {
    bool enabled;
    List sizes;
    double size_strength, smallest_dot;
    int64_t steps;
} PolishKeys;

static const Parameter size_fields[] = {
    {.name = "share", .type = NUMBER, .help = "Of the usual diameter", RANGE(0.1, 3), .unit = "%"}, {0}};

static const Parameter parameters[] = {
    KEY(PolishKeys, enabled, SWITCH, "true",
        "If false, the points stay where they are; as they do under the naive separation, with a gap, and "
        "for "
        "lines and cells"),
    KEY(PolishKeys, sizes, LIST, "none",
        "The least and the greatest size of a dot, such as 50%,140%: small in light tones, large in shadows. "
        "auto: 40%,220%",
        RANGE(2, 2), RECORDS(double, size_fields), .automatic = "40%,220%"),
    KEY(PolishKeys, size_strength, NUMBER, "70%",
        "How strongly those sizes follow the tone. At 100% the dots are evenly spaced, as in a halftone",
        RANGE(0, 1), .unit = "%"),
    KEY(PolishKeys, smallest_dot, LENGTH, "none", "The smallest diameter that prints: no dot is made smaller",
        RANGE(0.005, 500), USUAL(0.05, 0.2, 2)),
    KEY(PolishKeys, steps, COUNT, "auto", "Steps of descent; auto: set by --quality", RANGE(1, 1e5),
        USUAL(4, 60, 400)),
    {0}};

static void request_sizes(const PolishKeys *polish, Request *upstream) {
    const MarkStyle *marks = style_of_rule(&upstream->marks);
    const double *sizes = polish->sizes.items;
    const double play = 1.3, smallest = isnan(polish->smallest_dot) ? 0 : polish->smallest_dot;
    upstream->sizes.smallest = smallest;
    if (!sizes || sizes[0] > 1 || sizes[1] < 1 || !mark_style_can_vary(marks))
        return;
    upstream->sizes = (SizeRange){sizes[0], sizes[1], polish->size_strength, play, smallest};

    /* Circles of the usual size would have no room to grow. */
    if (marks->pen > 0 && upstream->usual_diameter >= marks->widest)
        upstream->usual_diameter = sqrt(marks->pen * marks->widest);
}

static void request(const void *arguments, Request *upstream, Request *own) {
    const PolishKeys *polish = arguments;
    upstream->is_polished |= polish->enabled && mark_style_can_be_polished(style_of_rule(&upstream->marks));
    request_sizes(polish, upstream);
    own->marks = upstream->marks;
    if (!isnan(polish->smallest_dot) || !mark_style_is_plain(style_of_rule(&upstream->marks)))
        own->layout = upstream->layout;
}

static bool is_active(const Call *call) {
    const PolishKeys *polish = call->arguments;
    const Points *points = call->in.points;
    const Densities *inks = points->origin.classes->inks;
    if (!polish->enabled || !inks->picture)
        return false;

    /* Other marks are polished only as part of a whole picture, whose plates are in register. */
    return mark_style_is_plain(style_of_rule(&call->request.marks)) ||
           (points->domain == FSOT_BOUNDED && !points->origin.problem.mask && inks->plate_shift == 0);
}

static bool check_printable(Call *call) {
    const PolishKeys *polish = call->arguments;
    const Points *points = call->in.points;
    Style style;
    if (call->request.layout.width == 0)
        return misuse(call->context, "smallest_dot needs a stage that gives the page's size, such as dots");
    if (!style_begin(call->context, &style, points->palette, &call->request.layout, points->aspect))
        return false;

    double diameter = natural_diameter(points, &style), least = polish->smallest_dot / diameter;
    if (least > 1.001 && points->count)
        return misuse(call->context,
                      "the dots would be %.3fmm, under the smallest of %gmm; use at most %.0f of them, or a "
                      "larger page",
                      diameter, polish->smallest_dot, floor((double)points->count / (least * least)));
    return true;
}

static bool prepare(Call *call) {
    const PolishKeys *polish = call->arguments;
    const Points *points = call->in.points;
    const double *sizes = polish->sizes.items;
    if (!points->origin.classes || !points->origin.classes->inks)
        return misuse(call->context, "it needs points that optimize has placed for a picture's mixtures");
    if (sizes && (sizes[0] > 1 || sizes[1] < 1))
        return node_fail(call->context, polish->sizes.place,
                         "the least size must be at most 100%%, and the greatest at least that");
    if (sizes && !mark_style_can_vary(style_of_rule(&call->request.marks)))
        warn(call->context, "lines, cells and most marks of a pen have one size; a pen's dots can vary with "
                            "--mark spiral or circle");

    *call->out.points = *points;
    return isnan(polish->smallest_dot) || check_printable(call);
}

static bool polish_dots(Call *call, const fsot_options *options) {
    Points *points = call->out.points;
    const Densities *inks = points->origin.classes->inks;
    fsot_print limits = {.mask = points->origin.problem.mask};
    if (points->scales) {
        limits.least_scale = points->origin.sizes.least;
        limits.most_scale = points->origin.sizes.most;
        limits.size_play = points->origin.sizes.play;
        if (inks->ink_limit < inks->palette.count)
            limits.most_scales = sizing_ceilings(call->scratch, points);
        points->scales = pool_copy(value_pool(points), points->scales, points->count, sizeof(float));
    }
    return context_continues(call->context) &&
           polish_points(call->context, inks, limits, options, SOLVE_WITH_PROGRESS, points);
}

/* Dots in rows stay where they are. */
static bool polish_rows(Call *call) {
    static const int usual_steps[] = {[FSOT_DRAFT] = 2, [FSOT_NORMAL] = 5, [FSOT_BEST] = 12};
    const PolishKeys *polish = call->arguments;
    Points *points = call->out.points;
    if (!polish->enabled || !points->count || !call->effort.refines)
        return true;
    points->scales = pool_copy(value_pool(points), points->scales, points->count, sizeof(float));
    return points->scales &&
           rows_refine_sizes(call->context,
                             polish->steps ? (int)polish->steps : usual_steps[call->solver.quality], points);
}

static bool run(Call *call) {
    Points *points = call->out.points;
    Pool *pool = value_pool(points);
    *points = *call->in.points;
    if (!pool_hold(pool, call->in.points))
        return false;
    if (points->origin.row_spacing > 0)
        return polish_rows(call);
    if (!is_active(call) || !points->count || !call->effort.refines)
        return true;

    points->coordinates = pool_copy(pool, points->coordinates, points->count, 2 * sizeof(float));

    const PolishKeys *polish = call->arguments;
    fsot_options options = call->solver;
    options.steps = (int)polish->steps;
    double started = fsot_seconds();
    const MarkStyle *mark_style = style_of_rule(&call->request.marks);
    Picture shape;
    const bool is_polished =
        context_continues(call->context) && shape_load(call->scratch, mark_style, &shape) &&
        (mark_style_is_plain(mark_style)
             ? polish_dots(call, &options)
             : nudge_marks(call->context, mark_style, &shape, &call->request.layout, &options, points));
    if (!is_polished)
        return false;
    summarise(call->context, "polished in %.3f s", fsot_seconds() - started);
    return true;
}

const Stage polish_stage = {
    .name = "polish",
    .heading = "Finish",
    .about = "Move the dots, and size them if allowed, so that the drawn picture matches as the eye sees it",
    .parameters = parameters,
    .argument_size = sizeof(PolishKeys),

    .needs = POINTS,
    .gives = POINTS,
    .traits = SEEDED | SKETCHING,
    .request = request,
    .prepare = prepare,
    .run = run,
};
