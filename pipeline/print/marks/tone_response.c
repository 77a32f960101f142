/* What a mark style covers is measured, not worked out: overlaps depend on the solver's points, and on any
 * shape.
 */
#include "kernels/maths/elementary.h"
#include "pipeline/base/solve.h"
#include "pipeline/print/marks/brush.h"
#include "pipeline/print/pixels/trace_pixels.h"

enum { PATCH_POINTS = 1600, MOST_SAMPLES = 32 };

#define PATCH_SIDE 100.0
/* From one load to the next. */
#define LOAD_STEP 1.5

/* Darker, strokes run together and nothing is left to see of them. */
#define MOST_OF_STROKES 0.93
#define MOST_OF_MARKS 0.975

typedef struct {
    int count;
    double loads[MOST_SAMPLES], coverages[MOST_SAMPLES];
} ResponseSamples;

/* Strokes and marks keep their places at every load, so they are drawn once and then resized. */
static void resize(const Sheet *sheet, float factor) {
    for (size_t i = 0; i < sheet->first[1]; i++) {
        if (sheet->has_motif) {
            sheet->marks[i].radius *= factor;
            continue;
        }
        sheet->traces[i].reach += sheet->traces[i].width * (factor - 1) / 2;
        sheet->traces[i].width *= factor;
        sheet->marks[i].radius = sheet->traces[i].reach;
    }
}

static bool draw_patch(Pool *pool, const Brush *brush, double load, Sheet *sheet) {
    Palette palette;
    palette_default(&palette, 1);
    Points points = {PATCH_POINTS,
                     &palette,
                     load / PATCH_POINTS,
                     2,
                     .aspect = 1,
                     .coordinates = pool_take(pool, PATCH_POINTS, 2 * sizeof(float)),
                     .groups = pool_take(pool, PATCH_POINTS, 1)};
    Style *style = pool_take(pool, 1, sizeof *style);
    if (!style || !points.coordinates || !points.groups ||
        !style_begin(pool->context, style, &palette, &(Layout){.width = PATCH_SIDE}, 1) ||
        !solve_points(pool->context, &(fsot_problem){.point_count = PATCH_POINTS},
                      &(fsot_options){.steps = 100}, SOLVE_QUIETLY, points.coordinates, NULL))
        return false;

    /* Askew, so that the edges of marks do not run along the rows of samples. */
    Brush plain = *brush;
    plain.mark_style.has_widths = false;
    plain.mark_style.align = brush->mark_style.align == ALIGN_RANDOM ? ALIGN_RANDOM : ALIGN_PAGE;
    plain.mark_style.turn = 27;
    sheet_begin(sheet, style, false);
    return brush_draw(pool, &plain, &points, style, 0, sheet);
}

static bool take_samples(Pool *pool, const Brush *brush, ResponseSamples *samples) {
    const Rectangle middle = {0.1 * PATCH_SIDE, 0.1 * PATCH_SIDE, 0.8 * PATCH_SIDE, 0.8 * PATCH_SIDE};
    const bool joins = form_joins_points(brush->mark_style.form);
    double load = joins ? 0.003 : 0.06 / (brush->reach * brush->reach);
    Sheet *sheet = pool_take(pool, 1, sizeof *sheet);
    if (!sheet || !draw_patch(pool, brush, load, sheet))
        return false;

    /* A shape of thin lines would need marks that reach over very many others. */
    const double most_load = joins ? 10 : 6 / (brush->reach * brush->reach);
    double coverage = 0;
    for (; samples->count < MOST_SAMPLES && coverage < MOST_OF_MARKS && load < most_load; samples->count++) {
        coverage = fmax(coverage * 1.0001 + 1e-9, traces_coverage(pool->context, sheet, 0, middle));
        samples->loads[samples->count] = load;
        samples->coverages[samples->count] = coverage;
        load *= LOAD_STEP;
        resize(sheet, sqrtf((float)LOAD_STEP));
    }
    return context_continues(pool->context);
}

/* Between samples, and below the first, coverage goes as a power of the load. */
static double load_for(const ResponseSamples *samples, double coverage, bool joins) {
    if (coverage <= samples->coverages[0])
        return samples->loads[0] * fsot_pow(coverage / samples->coverages[0], joins ? 2 : 1);

    int above = 1;
    while (above + 1 < samples->count && samples->coverages[above] < coverage)
        above++;
    const double share = fsot_log(coverage / samples->coverages[above - 1]) /
                         fsot_log(samples->coverages[above] / samples->coverages[above - 1]);
    return samples->loads[above - 1] * fsot_pow(LOAD_STEP, fmin(1, share));
}

bool brush_measure_response(Context *context, const Brush *brush, ToneResponse *response) {
    const bool joins = form_joins_points(brush->mark_style.form);
    Pool scratch = {.context = context};
    ResponseSamples samples = {0};
    const bool is_sampled = take_samples(&scratch, brush, &samples);
    pool_free(&scratch);
    if (!is_sampled)
        return false;

    response->most = fmin(joins ? MOST_OF_STROKES : MOST_OF_MARKS, samples.coverages[samples.count - 1]);
    response->mark_area = samples.coverages[0] / samples.loads[0];
    for (int step = 0; step < RESPONSE_STEPS + 2; step++)
        response->loads[step] = (float)load_for(
            &samples, fmin(response->most, fsot_pow((double)step / RESPONSE_STEPS, 2)), joins);
    return true;
}

float response_load(const ToneResponse *response, double coverage) {
    const double at = sqrt(fmin(1, coverage)) * RESPONSE_STEPS;
    const float *loads = response->loads + (int)at;
    return (float)(loads[0] + (at - (int)at) * (loads[1] - loads[0]));
}
