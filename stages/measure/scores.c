#include "stages/measure/scores.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/sort.h"
#include "pipeline/libraries/spectrum.h"
#include "pipeline/values/map.h"
#include "pipeline/values/picture.h"

#include <math.h>
#include <string.h>

enum { PIXELS_A_SPACING = 6 };

/* In pixels, where the points are: weighted by the density itself. */
static double mean_spacing(const fsot_density *density, size_t count, double *mass) {
    double squares = 0;
    *mass = 0;
    for (size_t i = 0; i < (size_t)density->width * density->height; i++) {
        *mass += density->values[i];
        squares += (double)density->values[i] * density->values[i];
    }
    return *mass / sqrt((double)count * squares);
}

static void splat(float *grid, size_t width, double x, double y) {
    size_t column = (size_t)x, row = (size_t)y;
    for (size_t dy = 0; dy < 2; dy++)
        for (size_t dx = 0; dx < 2; dx++)
            grid[(row + dy) * width + column + dx] +=
                (float)fabs(((double)(column + 1 - dx) - x) * ((double)(row + 1 - dy) - y));
}

static bool score_error(Pool *scratch, const Vec2 *spots, size_t count, const fsot_density *density,
                        double *scores) {
    Context *context = scratch->context;
    double mass, spacing = mean_spacing(density, count, &mass);
    size_t zoom = (size_t)ceil(PIXELS_A_SPACING / spacing), pad = (size_t)(6 * spacing * (double)zoom) + 2;
    size_t inner_width = density->width * zoom, inner_height = density->height * zoom;
    size_t width = inner_width + 2 * pad, height = inner_height + 2 * pad;
    float *error = pool_take(scratch, width * height, sizeof *error);

    float scale = (float)(-(double)count / mass / (double)(zoom * zoom));
    for (size_t y = 0; y < inner_height && context_continues(context); y++)
        for (size_t x = 0; x < inner_width; x++)
            error[(y + pad) * width + x + pad] =
                scale * density->values[y / zoom * density->width + x / zoom];
    for (size_t i = 0; i < count && context_continues(context); i++)
        splat(error, width, spots[i].x * (double)inner_width + (double)pad - 0.5,
              spots[i].y * (double)inner_height + (double)pad - 0.5);

    for (int score = GRAIN; score <= MOTTLE; score++) {
        /* The second blur adds to the first, for 1.5 spacings in all. */
        double unit = spacing * (double)zoom, sigma = (score == GRAIN ? 0.5 : 1.5) * unit, energy = 0;
        if (!context_continues(context) ||
            !blur_plane(context, error, (int)width, (int)height, 1, score == GRAIN ? sigma : sqrt(2) * unit))
            return false;
        for (size_t i = 0; i < width * height; i++)
            energy += (double)error[i] * error[i];
        scores[score] = 10 * fsot_log10(energy * 4 * M_PI * sigma * sigma / (double)count);
    }
    pool_drop(scratch, error);
    return true;
}

static double hexagonal_order(const Vec2 *spots, size_t own, const Found *found) {
    double cosines = 0, sines = 0;
    for (int n = 1; n < FEWEST_SCORED; n++) {
        double angle = 6 * (double)fsot_atan2f(spots[found[n].index].y - spots[own].y,
                                               spots[found[n].index].x - spots[own].x);
        cosines += fsot_cos(angle);
        sines += fsot_sin(angle);
    }
    return fsot_hypot(cosines, sines) / (FEWEST_SCORED - 1);
}

static bool score_neighbours(Pool *scratch, const Vec2 *spots, size_t count, const fsot_density *density,
                             double *scores) {
    double mass, spacing = mean_spacing(density, count, &mass);
    Context *context = scratch->context;
    float *blurred =
        pool_copy(scratch, density->values, (size_t)density->width * density->height, sizeof *blurred);
    Vec2 *scaled = pool_take(scratch, count, sizeof *scaled);
    float *gaps = pool_take(scratch, count, sizeof *gaps);
    if (!context_continues(context) ||
        !blur_plane(context, blurred, density->width, density->height, 1, spacing / 2))
        return false;

    for (size_t i = 0; i < count; i++)
        scaled[i] = (Vec2){spots[i].x * (float)density->width, spots[i].y * (float)density->height};
    Neighbours tree;
    if (!neighbours_build(scratch, &tree, scaled, count))
        return false;

    scores[LATTICE] = scores[STRAYS] = 0;
    for (size_t i = 0; i < count && context_continues(context); i++) {
        Found found[FEWEST_SCORED];
        neighbours_find(&tree, scaled[i], FEWEST_SCORED, found);
        double local =
            grid_at(&(fsot_density){density->width, density->height, blurred}, spots[i].x, spots[i].y);
        gaps[i] = (float)(found[1].distance * sqrt((double)count * local / mass));
        scores[LATTICE] += hexagonal_order(scaled, i, found) / (double)count;
        scores[STRAYS] += grid_at(density, spots[i].x, spots[i].y) == 0;
    }

    if (!sort_items(context, gaps, count, sizeof *gaps, compare_floats))
        return false;
    double place = 0.05 * (double)(count - 1);
    scores[SPACING] = gaps[(size_t)place] + fmod(place, 1) * (gaps[(size_t)place + 1] - gaps[(size_t)place]);
    return true;
}

bool score_points(Context *context, const Vec2 *spots, size_t count, const fsot_density *density,
                  double *scores) {
    Pool scratch = {.context = context};
    scores[POINT_COUNT] = (double)count;
    bool scored = score_error(&scratch, spots, count, density, scores) &&
                  score_neighbours(&scratch, spots, count, density, scores);
    pool_free(&scratch);
    return scored;
}

enum { WINDOW = 128 * PIXELS_A_SPACING, WAVES_A_BIN = 2 * WINDOW / PIXELS_A_SPACING / SPECTRUM_REACH };

/* A raised-cosine rim: a hard cut through the points would put a cross in the spectrum. */
static double window_at(double at) {
    double inside = fmax(0, fmin(1, (fmin(at, WINDOW - 1 - at) - 1) / (0.1 * WINDOW)));
    return inside * inside * (3 - 2 * inside);
}

/* Returns the power that random points would have. */
static double draw_error(const Context *context, const Vec2 *spots, size_t count, const fsot_density *density,
                         float *error) {
    enum { SUBSAMPLES = 4 };
    double mass, zoom = PIXELS_A_SPACING / mean_spacing(density, count, &mass), power = 0;
    double width = density->width * zoom, height = density->height * zoom;
    for (size_t i = 0; i < count; i++) {
        double x = (spots[i].x - 0.5) * width + WINDOW / 2.0 - 0.5,
               y = (spots[i].y - 0.5) * height + WINDOW / 2.0 - 0.5;
        double weight = window_at(x) * window_at(y);
        if (weight > 0)
            splat(error, WINDOW, x, y);
        power += weight * weight;
    }

    for (int y = 0; y < WINDOW && context_continues(context); y++)
        for (int x = 0; x < WINDOW; x++) {
            double sum = 0;
            for (int sy = 0; sy < SUBSAMPLES; sy++)
                for (int sx = 0; sx < SUBSAMPLES; sx++) {
                    double u = 0.5 + (x + (sx + 0.5) / SUBSAMPLES - WINDOW / 2.0) / width;
                    double v = 0.5 + (y + (sy + 0.5) / SUBSAMPLES - WINDOW / 2.0) / height;
                    sum += u >= 0 && u < 1 && v >= 0 && v < 1 ? grid_at(density, u, v) : 0;
                }
            float *cell = &error[y * WINDOW + x];
            *cell = (float)((*cell - sum * (double)count / (mass * fsot_pow(zoom * SUBSAMPLES, 2))) *
                            window_at(x) * window_at(y));
        }
    return power;
}

/* What linear splatting leaves of the power at this wave number. */
static double splat_gain(int wave) {
    return wave ? fsot_pow(fsot_sin(M_PI * wave / WINDOW) / (M_PI * wave / WINDOW), 4) : 1;
}

bool add_spectrum(Context *context, const Vec2 *spots, size_t count, const fsot_density *density,
                  double weight, float *spectrum) {
    Pool scratch = {.context = context};
    float *power = pool_take(&scratch, (size_t)WINDOW * WINDOW, sizeof *power);
    if (!power)
        return false;
    weight /= fmax(1, draw_error(context, spots, count, density, power)) * WAVES_A_BIN * WAVES_A_BIN;
    bool done = power_spectrum(context, power, WINDOW);

    const int lowest = -SPECTRUM_REACH * WAVES_A_BIN - WAVES_A_BIN / 2;
    for (int y = 0; y < SPECTRUM_SIDE * WAVES_A_BIN; y++)
        for (int x = 0; x < SPECTRUM_SIDE * WAVES_A_BIN; x++)
            spectrum[y / WAVES_A_BIN * SPECTRUM_SIDE + x / WAVES_A_BIN] +=
                (float)(weight * power[(WINDOW / 2 + lowest + y) * WINDOW + WINDOW / 2 + lowest + x] /
                        (splat_gain(lowest + x) * splat_gain(lowest + y)));
    pool_free(&scratch);
    return done;
}

void radial_average(const float *spectrum, double *rings) {
    int counts[SPECTRUM_REACH] = {0};
    memset(rings, 0, SPECTRUM_REACH * sizeof *rings);
    for (int y = 0; y < SPECTRUM_SIDE; y++)
        for (int x = 0; x < SPECTRUM_SIDE; x++) {
            int64_t ring = lround(fsot_hypot(x - SPECTRUM_REACH, y - SPECTRUM_REACH));
            if (ring >= SPECTRUM_REACH)
                continue;
            rings[ring] += spectrum[y * SPECTRUM_SIDE + x];
            counts[ring]++;
        }
    for (int ring = 0; ring < SPECTRUM_REACH; ring++)
        rings[ring] /= counts[ring];
}
