#include "pipeline/print/chart/reading.h"

#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"
#include "pipeline/print/chart/frame_finder.h"
#include "pipeline/print/chart/step_chart.h"

#include <math.h>

enum { PAPER = 0, SOLID = CHART_PATCHES - 1, SPARSE_PATCHES = 2, LEAST_PIXELS_A_DOT = 5 };

typedef struct {
    const Picture *scan;
    Vec2 corners[4];                /* clockwise from the chart's top left */
    double light[CHART_PATCHES][3]; /* each patch's mean, linear */
} ScannedChart;

static const float *pixel_at(const ScannedChart *chart, double x, double y) {
    const double rim = 0.35; /* by which a corner's ink reaches past the frame's line */
    const double u = (x + rim) / (CHART_WIDTH + 2 * rim), v = (y + rim) / (CHART_HEIGHT + 2 * rim);
    const Vec2 at = vec2_between(vec2_between(chart->corners[0], chart->corners[1], u),
                                 vec2_between(chart->corners[3], chart->corners[2], u), v);
    return chart->scan->rgb + 3 * ((size_t)at.y * chart->scan->width + (size_t)at.x);
}

/* Over whole cells, without the outermost. Gives the mean light, and the share that is darker than `level` in
 * one channel. */
static double sample_patch(const ScannedChart *chart, int index, int channel, double level, double *light) {
    enum { SAMPLES = 40000 };
    const ChartPatch patch = chart_patch(index);
    const double inset = patch.dots ? (double)PATCH_SIDE / patch.dots : 0, side = PATCH_SIDE - 2 * inset;
    double darker = 0;
    light[0] = light[1] = light[2] = 0;
    for (int sample = 0; sample < SAMPLES; sample++) {
        const double across = fmod(sample * FSOT_GOLDEN, 1), down = (sample + 0.5) / SAMPLES;
        const float *rgb = pixel_at(chart, patch.x + inset + across * side, patch.y + inset + down * side);
        for (int c = 0; c < 3; c++)
            light[c] += srgb_to_linear(rgb[c]) / SAMPLES;
        darker += srgb_to_linear(rgb[channel]) < level;
    }
    return darker / SAMPLES;
}

/* The channel that the ink darkens most; or -1 unless the patches go from light to dark. */
static int measure_patches(ScannedChart *chart) {
    const double noise = 0.02, least_contrast = 0.6;
    for (int index = 0; index < CHART_PATCHES; index++)
        sample_patch(chart, index, 0, 0, chart->light[index]);

    const double *paper = chart->light[PAPER], *solid = chart->light[SOLID];
    int channel = 0;
    for (int c = 1; c < 3; c++)
        if (solid[c] * paper[channel] < solid[channel] * paper[c])
            channel = c;
    for (int index = 1; index < CHART_PATCHES; index++)
        if (chart->light[index][channel] > chart->light[index - 1][channel] + noise)
            return -1;
    return solid[channel] < least_contrast * paper[channel] ? channel : -1;
}

/* Tries each corner as the first, both ways round: a film or a stamp is mirrored. Returns as measure_patches.
 */
static int orient(const Vec2 *found, ScannedChart *chart) {
    for (int way = 0; way < 8; way++) {
        for (int corner = 0; corner < 4; corner++)
            chart->corners[corner] = found[(way + (way < 4 ? corner : 4 - corner)) % 4];
        const double width = vec2_distance(chart->corners[0], chart->corners[1]) / CHART_WIDTH,
                     height = vec2_distance(chart->corners[0], chart->corners[3]) / CHART_HEIGHT;
        const int channel = fabs(width - height) < 0.05 * width ? measure_patches(chart) : -1;
        if (channel >= 0)
            return channel;
    }
    return -1;
}

/* An edge lies where the light is half way, however the scanner blurs it. */
static double find_diameter(const ScannedChart *chart, int channel) {
    const double level = (chart->light[PAPER][channel] + chart->light[SOLID][channel]) / 2;
    double covered = 0, drawn = 0, light[3];
    for (int index = 1; index <= SPARSE_PATCHES; index++) {
        covered += sample_patch(chart, index, channel, level, light);
        drawn += patch_coverage(chart_patch(index), 1);
    }
    return sqrt(covered / drawn);
}

/* In roots of light, which the eye sees about evenly. */
static double misfit(const ScannedChart *chart, int channel, double diameter, double exponent) {
    const double paper = fsot_pow(chart->light[PAPER][channel], 1 / exponent),
                 solid = fsot_pow(chart->light[SOLID][channel], 1 / exponent);
    double sum = 0;
    for (int index = 1; index < SOLID; index++) {
        const double mean = paper + (solid - paper) * patch_coverage(chart_patch(index), diameter);
        const double error = fsot_pow(mean, exponent / 2) - sqrt(chart->light[index][channel]);
        sum += error * error;
    }
    return sum;
}

bool chart_read(Context *context, const Picture *scan, ChartReading *reading) {
    Vec2 found[4];
    if (!find_frame(context, scan, found))
        return false;
    ScannedChart chart = {.scan = scan};
    const int channel = orient(found, &chart);
    if (channel < 0)
        return misuse(context, "no step chart is found; scan all of its frame, with paper around it, in dark "
                               "ink on light paper");

    const double pixels_a_dot = vec2_distance(chart.corners[0], chart.corners[1]) / CHART_WIDTH;
    if (pixels_a_dot < LEAST_PIXELS_A_DOT)
        return misuse(context, "its dots are %.1f pixels across, and need %d; scan it at a higher resolution",
                      pixels_a_dot, LEAST_PIXELS_A_DOT);

    *reading = (ChartReading){.diameter = find_diameter(&chart, channel), .exponent = 1};
    for (int twentieths = 21; twentieths <= 120; twentieths++)
        if (misfit(&chart, channel, reading->diameter, twentieths / 20.0) <
            misfit(&chart, channel, reading->diameter, reading->exponent))
            reading->exponent = twentieths / 20.0;
    for (int c = 0; c < 3; c++)
        reading->ink.rgb[c] = linear_to_srgb(fmin(1, chart.light[SOLID][c] / chart.light[PAPER][c]));
    return true;
}
