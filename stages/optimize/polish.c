#include "pipeline/engine/stage.h"

#include "pipeline/formats/pictures/shape_file.h"
#include "pipeline/print/inks/polishing.h"
#include "pipeline/print/marks/nudge.h"

#include <math.h>

typedef struct {
    bool enabled;
    List sizes;
    double smallest_dot;
    int64_t steps;
} PolishKeys;

static const Parameter size_fields[] = {
    {.name = "share", .type = NUMBER, .help = "Of the usual diameter", RANGE(0.1, 3), .unit = "%"}, {0}};

static const Parameter parameters[] = {
    KEY(PolishKeys, enabled, SWITCH, "true",
        "If false, the points pass unchanged; as they do under the naive separation, with a gap, and for "
        "lines and cells"),
    KEY(PolishKeys, sizes, LIST, "none",
        "The least and the greatest size that a dot may take, such as 50%,140%", RANGE(2, 2),
        RECORDS(double, size_fields)),
    KEY(PolishKeys, smallest_dot, LENGTH, "none", "The smallest diameter that prints: no dot is made smaller",
        RANGE(0.005, 500), USUAL(0.05, 0.2, 2)),
    KEY(PolishKeys, steps, COUNT, "auto", "Steps of descent; auto: set by --quality", RANGE(1, 1e5),
        USUAL(4, 60, 400)),
    {0}};

static void request(const void *arguments, Request *upstream, Request *own) {
    const PolishKeys *polish = arguments;
    upstream->is_polished |= polish->enabled && mark_style_can_be_polished(style_of_rule(&upstream->marks));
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

static bool keep_printable(Call *call, fsot_print *print) {
    const PolishKeys *polish = call->arguments;
    const Points *points = call->in.points;
    Style style;
    if (call->request.layout.width == 0)
        return misuse(call->context, "smallest_dot needs a stage that gives the page's size, such as dots");
    if (!style_begin(call->context, &style, points->palette, &call->request.layout, points->aspect))
        return false;

    double diameter = natural_diameter(points, &style), least = polish->smallest_dot / diameter;
    /* Drawing rounds a size to 1/256, which must not take it under the limit. */
    if (least <= 1.001)
        print->least_scale = fmin(1, fmax(print->least_scale, ceil(256 * least) / 256));
    else if (points->count)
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
    if (sizes && !(is_active(call) && mark_style_is_plain(style_of_rule(&call->request.marks)))) {
        warn(call->context, "sizes vary only in a polished print of plain dots, so these have one size");
        sizes = NULL;
    }

    fsot_print *print = call->state;
    *print = (fsot_print){.least_scale = sizes ? sizes[0] : 1,
                          .most_scale = sizes ? sizes[1] : 1,
                          .mask = points->origin.problem.mask};
    *call->out.points = *points;
    return isnan(polish->smallest_dot) || keep_printable(call, print);
}

static bool run(Call *call) {
    Points *points = call->out.points;
    Pool *pool = value_pool(points);
    *points = *call->in.points;
    if (!pool_hold(pool, call->in.points))
        return false;
    if (!is_active(call) || !points->count || !call->effort.refines)
        return true;

    const fsot_print *print = call->state;
    points->coordinates = pool_copy(pool, points->coordinates, points->count, 2 * sizeof(float));
    points->scales =
        print->least_scale < print->most_scale ? pool_take(pool, points->count, sizeof(float)) : NULL;

    const PolishKeys *polish = call->arguments;
    fsot_options options = call->solver;
    options.steps = (int)polish->steps;
    double started = fsot_seconds();
    const MarkStyle *mark_style = style_of_rule(&call->request.marks);
    Picture shape;
    const bool is_polished =
        context_continues(call->context) && shape_load(call->scratch, mark_style, &shape) &&
        (mark_style_is_plain(mark_style)
             ? polish_points(call->context, points->origin.classes->inks, *print, &options,
                             SOLVE_WITH_PROGRESS, points)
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
    .state_size = sizeof(fsot_print),
    .needs = POINTS,
    .gives = POINTS,
    .traits = SEEDED | SKETCHING,
    .request = request,
    .prepare = prepare,
    .run = run,
};
