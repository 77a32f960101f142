#include "pipeline/engine/stage.h"
#include "pipeline/print/chart/step_chart.h"

typedef struct {
    double diameter;
} ChartKeys;

static const Parameter parameters[] = {KEY(ChartKeys, diameter, LENGTH, "0.6mm",
                                           "Of its dots: about that of your prints', or your pen's width",
                                           RANGE(0.02, 20), USUAL(0.15, 0.6, 3)),
                                       {0}};

static bool prepare(Call *call) {
    const ChartKeys *chart = call->arguments;
    return chart_points(value_pool(call->out.points), (Colour){0}, chart->diameter, 1, call->out.points);
}

const Stage chart_stage = {
    .name = "chart",
    .heading = "Step chart",
    .about = "Give the dots of a step chart, to print or plot and then scan for calibrate",
    .parameters = parameters,
    .argument_size = sizeof(ChartKeys),
    .gives = POINTS,
    .prepare = prepare,
};
