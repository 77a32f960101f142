#include "stages/optimize/motion/change.h"

#include "pipeline/base/threads.h"
#include "pipeline/values/map.h"
#include "pipeline/values/picture.h"

#include <math.h>
#include <string.h>

/* Smaller changes of the local ink are taken for noise, unless they add up over the picture. */
#define NOTICED_CHANGE 0.03
/* In cells. */
enum { STIR_RADIUS = 2, FRINGE_SIGMA = 3, FULLNESS_SIGMA = 6 };

bool change_begin(Pool *pool, Change *change, size_t cells, double aspect, int ink_count) {
    double count = (double)cells + 1;
    *change = (Change){.context = pool->context,
                       .width = (int)fmin(count, ceil(sqrt(count * aspect))),
                       .height = (int)fmin(count, ceil(sqrt(count / aspect))),
                       .ink_count = ink_count};
    change->cells = (size_t)change->width * change->height;

    size_t size = change->cells * sizeof(float);
    change->shown = pool_take(pool, ink_count, size);
    change->wanted = pool_take(pool, ink_count, size);
    change->changed = pool_take(pool, 1, size);
    change->stirred = pool_take(pool, 1, size);
    change->fullness = pool_take(pool, 1, size);
    change->spare[0] = pool_take(pool, 1, size);
    change->spare[1] = pool_take(pool, 1, size);
    return context_continues(pool->context);
}

static bool blur_cells(const Change *change, float *cells, double sigma) {
    return blur_plane(change->context, cells, change->width, change->height, 1, sigma);
}

size_t change_cell(const Change *change, double u, double v) {
    return (size_t)(v * change->height) * change->width + (size_t)(u * change->width);
}

/* How much of `pixel` lies in `cell`, along an axis that has `ratio` pixels to a cell. */
static double overlap_of(size_t pixel, size_t cell, double ratio) {
    double from = (double)cell * ratio - (double)pixel, to = from + ratio;
    return (to < 1 ? to : 1) - (from > 0 ? from : 0);
}

typedef struct {
    const Change *change;
    const fsot_density *density;
    double scale;
    float *cells;
} ChangeGathering;

static void gather_cell(void *user, size_t cell, int thread) {
    const ChangeGathering *gathering = user;
    const Change *change = gathering->change;
    const fsot_density *density = gathering->density;
    double across = (double)density->width / change->width, down = (double)density->height / change->height;
    size_t column = cell % change->width, row = cell / change->width;
    (void)thread;

    double sum = 0;
    for (size_t y = row * density->height / change->height; y * change->height < (row + 1) * density->height;
         y++)
        for (size_t x = column * density->width / change->width;
             x * change->width < (column + 1) * density->width; x++)
            sum += density->values[y * density->width + x] * overlap_of(x, column, across) *
                   overlap_of(y, row, down);
    gathering->cells[cell] = (float)(gathering->scale * sum);
}

static void gather_cells(const Change *change, const fsot_density *density, size_t count, float *cells) {
    double scale = count ? (double)count / (grid_mean(density) * density->width * density->height) : 0;

    context_share(change->context, change->cells, 1024, gather_cell,
                  &(ChangeGathering){change, density, scale, cells});
}

bool change_show(const Change *change, const Densities *densities, const size_t *counts) {
    for (int ink = 0; ink < change->ink_count; ink++)
        gather_cells(change, &densities->inks[ink], counts[ink], change->shown + ink * change->cells);
    return context_continues(change->context);
}

bool change_count_dots(const Change *change, int ink, const float *points, size_t count) {
    float *ratios = change->fullness;
    /* Where only a few points fall under the blur, their number says little, and the ratio tends to 1. */
    const double sigma = FULLNESS_SIGMA, few = 4 / (4 * M_PI * sigma * sigma);
    float *expected = change->spare[0];
    memcpy(expected, change->shown + ink * change->cells, change->cells * sizeof *expected);
    memset(ratios, 0, change->cells * sizeof *ratios);
    for (size_t i = 0; i < count; i++)
        ratios[change_cell(change, points[2 * i], points[2 * i + 1])]++;

    if (!blur_cells(change, ratios, sigma) || !blur_cells(change, expected, sigma))
        return false;
    for (size_t cell = 0; cell < change->cells; cell++)
        ratios[cell] = (float)((ratios[cell] + few) / (expected[cell] + few));
    return true;
}

/* Whether what the unchanged cells gained or lost is too little to matter. */
static bool rest_is_balanced(const Change *change, const size_t *counts) {
    for (int ink = 0; ink < change->ink_count; ink++) {
        double drift = 0;
        for (size_t cell = 0, at = ink * change->cells; cell < change->cells; cell++, at++)
            drift += (1 - change->changed[cell]) * (change->wanted[at] - change->shown[at]);
        if (fabs(drift) > 1 + 0.0002 * (double)counts[ink])
            return false;
    }
    return true;
}

bool change_find(Change *change, const Densities *densities, const size_t *counts) {
    float *difference = change->spare[0], *amount = change->spare[1];
    memset(difference, 0, change->cells * sizeof *difference);
    memset(amount, 0, change->cells * sizeof *amount);
    for (int ink = 0; ink < change->ink_count; ink++) {
        float *wanted = change->wanted + ink * change->cells, *shown = change->shown + ink * change->cells;
        gather_cells(change, &densities->inks[ink], counts[ink], wanted);
        for (size_t cell = 0; cell < change->cells; cell++) {
            difference[cell] += fabsf(wanted[cell] - shown[cell]);
            amount[cell] += fmaxf(wanted[cell], shown[cell]);
        }
    }
    if (!blur_cells(change, difference, 1) || !blur_cells(change, amount, 1))
        return false;

    for (int halving = 0; halving < 12 && context_continues(change->context); halving++) {
        for (size_t cell = 0; cell < change->cells; cell++)
            change->changed[cell] =
                difference[cell] > ldexp(NOTICED_CHANGE, -halving) * (amount[cell] + 0.02) ? 1 : 0;
        if (rest_is_balanced(change, counts))
            break;
    }
    memcpy(change->stirred, change->changed, change->cells * sizeof(float));
    return context_continues(change->context);
}

float change_surplus(const Change *change, int ink, size_t cell) {
    float shown = change->shown[ink * change->cells + cell] * change->fullness[cell],
          wanted = change->wanted[ink * change->cells + cell];
    return shown == wanted ? 0 : change->changed[cell] * (shown - wanted) / fmaxf(shown, wanted);
}

void change_stir(Change *change, const float *point) {
    int column = (int)((double)point[0] * change->width), row = (int)((double)point[1] * change->height);
    for (int y = row - STIR_RADIUS; y <= row + STIR_RADIUS; y++)
        for (int x = column - STIR_RADIUS; x <= column + STIR_RADIUS; x++)
            if (x >= 0 && y >= 0 && x < change->width && y < change->height)
                change->stirred[(size_t)y * change->width + x] = 1;
}

bool change_accept(Change *change) {
    /* Freedom fades out over a few cells, so that strain is shared rather than gathered at a wall. */
    float *near = change->spare[0];
    memcpy(near, change->stirred, change->cells * sizeof *near);
    if (!blur_cells(change, near, FRINGE_SIGMA))
        return false;
    for (size_t cell = 0; cell < change->cells; cell++)
        if (near[cell] > 0.03F)
            change->stirred[cell] = fmaxf(change->stirred[cell], fminf(1, 4 * near[cell] * near[cell]));

    for (size_t at = 0; at < change->cells * change->ink_count; at++)
        if (change->changed[at % change->cells] > 0)
            change->shown[at] = change->wanted[at];
    return true;
}
