#include "stages/render/pens/strokes.h"

typedef struct {
    PlotKeys plot;
    double pen;
} StrokeKeys;

static const Parameter parameters[] = {
    PLOT_KEYS(StrokeKeys, "png,svg,pdf", "300"),
    KEY(StrokeKeys, pen, LENGTH, "0.3mm", "Width of the pen's line", RANGE(0.02, 20), USUAL(0.1, 0.3, 3)),
    TIME_KEY(StrokeKeys),
    {0}};

static MarkStyle mark_style_of(const StrokeKeys *keys) {
    MarkStyle mark_style = {.form = FORM_STROKES};
    mark_style.pen = plot_keys_widths(&keys->plot, keys->pen, &mark_style);
    return mark_style;
}

static void request(const void *arguments, Request *upstream, Request *own) {
    const StrokeKeys *keys = arguments;
    (void)own;
    strokes_request(upstream, &keys->plot, mark_style_of(keys), keys->pen, keys->pen);
}

static bool prepare(Call *call) {
    const StrokeKeys *keys = call->arguments;
    const Points *points = call->in.points;
    Stroking *stroking = call->state;
    if (!points->ids || (!points->origin.classes && points->look.marks.form != FORM_STROKES))
        return misuse(call->context, "it draws the points of streamlines; to join others up, use line");
    stroking->draw = strokes_draw;
    return strokes_prepare(call, &keys->plot, points->palette, mark_style_of(keys), keys->pen);
}

static bool run(Call *call) {
    return strokes_finish(call, NULL);
}

const Stage strokes_stage = {
    .name = "strokes",
    .heading = "Pen and page",
    .about = "Draw streamlines with a pen for each ink, in an order that keeps travel short",
    .parameters = parameters,
    .argument_size = sizeof(StrokeKeys),
    .state_size = sizeof(Stroking),
    .needs = POINTS,
    .gives = SHEET,
    .traits = SHOWING | SKETCHING,
    .request = request,
    .prepare = prepare,
    .run = run,
};
