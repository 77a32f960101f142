#include "stages/render/pens/strokes.h"

#define USUAL_PEN 0.35

typedef struct {
    PlotKeys plot;
    double pen, smooth;
} LineKeys;

static const Parameter parameters[] = {
    PLOT_KEYS(LineKeys, "png,svg,pdf", "300"),
    KEY(LineKeys, pen, LENGTH, "auto",
        "Width of the line; auto: what gives the tone with so many points, or 0.35mm", RANGE(0.02, 20),
        USUAL(0.1, 0.35, 3)),
    KEY(LineKeys, smooth, NUMBER, "0", "How much its corners are rounded; at 0 it meets every point",
        RANGE(0, 1), .unit = "%"),
    TIME_KEY(LineKeys),
    {0}};

static MarkStyle mark_style_of(const LineKeys *line) {
    return (MarkStyle){FORM_LINE, .smooth = line->smooth};
}

static void request(const void *arguments, Request *upstream, Request *own) {
    const LineKeys *line = arguments;
    (void)own;
    strokes_request(upstream, &line->plot, mark_style_of(line), line->pen, USUAL_PEN);
}

static bool prepare(Call *call) {
    const LineKeys *line = call->arguments;
    Stroking *stroking = call->state;
    stroking->draw = strokes_draw;
    return strokes_prepare(call, &line->plot, call->in.points->palette, mark_style_of(line), line->pen);
}

static bool run(Call *call) {
    return strokes_finish(call, NULL);
}

const Stage line_stage = {
    .name = "line",
    .heading = "Pen and page",
    .about = "Draw one unbroken line through each ink's points, which never crosses itself",
    .parameters = parameters,
    .argument_size = sizeof(LineKeys),
    .state_size = sizeof(Stroking),
    .needs = POINTS,
    .gives = SHEET,
    .traits = SHOWING | SKETCHING,
    .request = request,
    .prepare = prepare,
    .run = run,
};
