#include "pipeline/print/inks/sparing.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/journal.h"
#include "pipeline/print/inks/overlap.h"
#include "pipeline/print/inks/printer.h"
#include "pipeline/values/map.h"

#include <math.h>

/* These were chosen by eye, on portraits and animals. The blurs are in mean spacings of the marks that fit.
 */
#define FINE_BLUR 0.12
#define EDGE_BLUR 0.45
#define SHAPE_BLUR 2.5
/* What a shape that is darker than its surroundings, and a flat tone, count for against an edge. */
#define SHAPE_WORTH 0.35F
#define FLAT_WORTH 0.07F
/* And the far background against the subject. */
#define BACKGROUND_WORTH 0.15F

/* The estimate is within this of the ordered plot's time. */
#define TIME_MARGIN 0.975

typedef struct {
    const InkBudget *budget;
    Densities *densities;
    float *claims; /* of each pixel: times a gain, the share of its tone that it keeps */
} Sparing;

static float share_kept(const Sparing *sparing, size_t pixel, float gain) {
    const float share = sparing->claims ? fminf(1, gain * sparing->claims[pixel]) : gain;
    return sparing->budget->is_line ? share * share : share;
}

static double marks_a_load(const InkBudget *budget) {
    return budget->area / (M_PI / 4 * budget->diameter * budget->diameter);
}

static double seconds_at(const Sparing *sparing, float gain) {
    enum { STRIDE = 7 };
    const InkBudget *budget = sparing->budget;
    const Densities *densities = sparing->densities;
    const size_t pixels = densities_pixels(densities),
                 stride = densities->inks->width % STRIDE ? STRIDE : STRIDE + 1;
    double loads = 0, roots = 0, samples = 0;
    for (size_t pixel = 0; pixel < pixels; pixel += stride) {
        const float kept = share_kept(sparing, pixel, gain);
        for (int ink = 0; ink < densities->palette.count; ink++) {
            const float load = kept * densities->inks[ink].values[pixel];
            loads += load;
            roots += sqrtf(load);
        }
        samples++;
    }

    const double marks = marks_a_load(budget) * loads / samples;
    const double spacings = sqrt(marks_a_load(budget) * budget->area) * roots / samples;
    return marks * budget->cost.seconds + spacings * budget->cost.seconds_a_mm;
}

/* By halving, on a scale of ratios. */
static float gain_that_fits(const Sparing *sparing, float most) {
    enum { HALVINGS = 14 };
    float low = 1e-6F, high = most;
    for (int halving = 0; halving < HALVINGS && low < high; halving++) {
        const float gain = sqrtf(low * high);
        if (seconds_at(sparing, gain) > TIME_MARGIN * sparing->budget->seconds)
            high = gain;
        else
            low = gain;
    }
    return low;
}

static float *blurred(Pool *pool, const Picture *picture, const float *plane, double sigma) {
    float *copy = plane ? pool_copy(pool, plane, picture_pixels(picture), sizeof *copy) : NULL;
    return copy && blur_plane(pool->context, copy, picture->width, picture->height, 1, sigma) ? copy : NULL;
}

/* How near each column or row is to the subject, from 0 to 1: a bell over what shows. Heads are above the
 * middle. */
static float *find_nearness(Pool *pool, const Picture *picture, int axis) {
    const double width = 0.87, rise = axis ? 0.35 : 0; /* in deviations of what shows */
    const int side = axis ? picture->height : picture->width;
    double total = 1e-9, sum = 0, squares = 0;
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++) {
            const double shown = picture->alpha ? picture->alpha[(size_t)y * picture->width + x] : 1,
                         at = axis ? y : x;
            total += shown;
            sum += shown * at;
            squares += shown * at * at;
        }

    const double mean = sum / total, deviation = sqrt(fmax(1, squares / total - mean * mean));
    float *nearness = pool_take(pool, side, sizeof *nearness);
    for (int at = 0; nearness && at < side; at++) {
        const double distance = ((at - mean) / deviation + rise) / width;
        nearness[at] = (float)fsot_exp(-distance * distance / 2);
    }
    return nearness;
}

/* `spacing` is in pixels. NULL on failure. */
static float *find_claims(Pool *pool, const Picture *picture, Colour paper, double spacing) {
    float *darkness = picture_darkness(pool, picture, paper);
    const float *fine = blurred(pool, picture, darkness, FINE_BLUR * spacing),
                *by_edge = blurred(pool, picture, darkness, EDGE_BLUR * spacing),
                *by_shape = blurred(pool, picture, darkness, SHAPE_BLUR * spacing);
    const float *across = find_nearness(pool, picture, 0), *down = find_nearness(pool, picture, 1);
    if (!context_continues(pool->context))
        return NULL;

    float *claims = darkness;
    for (size_t y = 0, pixel = 0; y < (size_t)picture->height; y++)
        for (int x = 0; x < picture->width; x++, pixel++) {
            const float relief = fmaxf(0, fine[pixel] - by_edge[pixel]) +
                                 SHAPE_WORTH * fmaxf(0, fine[pixel] - by_shape[pixel]);
            claims[pixel] =
                (BACKGROUND_WORTH + across[x] * down[y]) * (FLAT_WORTH + relief / (fine[pixel] + 1e-3F));
        }
    return claims;
}

static double covered_by(const InkBudget *budget, double load) {
    const double ink = load * budget->mark_area;
    return 1 - bare_share(&ink, 1, 1);
}

/* What polishing aims at fades to the paper with the ink. */
static void thin_out(const Sparing *sparing, float gain) {
    Densities *densities = sparing->densities;
    const size_t pixels = densities_pixels(densities);
    double paper[3];
    averaged_values(densities->palette.paper, densities->exponent, paper);

    for (size_t pixel = 0; pixel < pixels; pixel++) {
        const float kept = share_kept(sparing, pixel, gain);
        double load = 0;
        for (int ink = 0; ink < densities->palette.count; ink++) {
            load += densities->values[ink * pixels + pixel];
            densities->values[ink * pixels + pixel] *= kept;
        }
        if (!densities->picture || load < 1e-6)
            continue;

        const double shown = covered_by(sparing->budget, kept * load) / covered_by(sparing->budget, load);
        densities_fade_picture(densities, pixel, paper, shown);
    }
    densities_find_means(densities);
}

bool spare_ink(Context *context, const InkBudget *budget, const Picture *picture, Densities *densities) {
    const double least_marks = 500; /* which keeps the blurs within the picture */
    Sparing sparing = {budget, densities, NULL};
    const double whole_seconds = seconds_at(&sparing, 1), whole_load = densities_total(densities);
    if (whole_seconds <= TIME_MARGIN * budget->seconds)
        return true;

    const double marks =
        marks_a_load(budget) * whole_load * share_kept(&sparing, 0, gain_that_fits(&sparing, 1));
    const double spacing = sqrt((double)picture_pixels(picture) / fmax(least_marks, marks));
    Pool scratch = {.context = context};
    float *claims = find_claims(&scratch, picture, densities->palette.paper, spacing);

    /* Contours may have made the densities finer than their picture. */
    const fsot_density *grid = densities->inks;
    if (claims && grid->width != picture->width)
        claims = grid_resampled(&scratch, &(fsot_density){picture->width, picture->height, claims},
                                grid->width, grid->height);
    sparing.claims = claims;
    if (sparing.claims) {
        thin_out(&sparing, gain_that_fits(&sparing, 1 / (BACKGROUND_WORTH * FLAT_WORTH)));
        const double kept = densities_total(densities) / whole_load;
        densities->spared = (Spared){
            1 - (budget->is_line ? TIME_MARGIN * budget->seconds / whole_seconds : kept), whole_seconds};
    }
    pool_free(&scratch);
    return context_continues(context);
}

void report_spared_ink(Context *context, const Spared *spared) {
    const double faint = 0.92;
    const int minutes = (int)ceil(spared->seconds / 60);
    if (spared->share == 0)
        return;
    summarise(context,
              "to fit the time, %.0f%% of the ink is left out: edges and the middle keep most, and flat "
              "tones and the "
              "background are lighter. All of it would take %d h %02d min",
              100 * spared->share, minutes / 60, minutes % 60);
    if (spared->share > faint)
        warn(context, "so little ink fits the time that the drawing is faint; use a smaller page, a wider "
                      "pen or a larger mark");
}
