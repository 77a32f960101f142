#include "pipeline/engine/stage.h"
#include "pipeline/formats/pictures/load.h"
#include "pipeline/print/chart/reading.h"
#include "pipeline/print/chart/step_chart.h"

/* An A4 page at 600 dpi. */
#define MOST_PIXELS 40e6

typedef struct {
    const char *scan;
    double diameter;
} Calibrate;

static const Parameter parameters[] = {
    KEY(Calibrate, scan, INPUT, NULL, "A scan of the printed or plotted step chart"),
    KEY(Calibrate, diameter, LENGTH, "0.6mm",
        "The dot diameter, or the pen's width, that the chart was made with", RANGE(0.02, 20),
        USUAL(0.15, 0.6, 3)),
    {0}};

static bool prepare(Call *call) {
    const Calibrate *calibrate = call->arguments;
    Context *context = call->context;
    Picture scan;
    ChartReading reading;
    if (!picture_load(call->scratch, calibrate->scan, NULL, MOST_PIXELS, &scan))
        return false;
    if (!chart_read(context, &scan, &reading))
        return prefix_error(context, "%s", calibrate->scan);

    const double diameter = reading.diameter * calibrate->diameter;
    summarise(context, "dots of %gmm came out %.3fmm across, with a gain of %.2f, in the colour #%06x",
              calibrate->diameter, diameter, reading.exponent, colour_to_hex(reading.ink));
    summarise(context, "for a pen: --pen %.3fmm --dot-gain %.2f", diameter, reading.exponent);
    summarise(context, "for a press or a printer: --dot-spread %.3fmm --dot-gain %.2f",
              diameter - calibrate->diameter, reading.exponent);
    return chart_points(value_pool(call->out.points), reading.ink, calibrate->diameter, reading.diameter,
                        call->out.points);
}

const Stage calibrate_stage = {
    .name = "calibrate",
    .heading = "Scan",
    .about = "Find a pen's or a press's true dot size and gain from a scan of the step chart, and give the "
             "chart as measured",
    .parameters = parameters,
    .argument_size = sizeof(Calibrate),
    .gives = POINTS,
    .prepare = prepare,
};
