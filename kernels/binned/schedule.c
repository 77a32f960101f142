/* A tile's directions, and the size of each of its steps. */
#include "kernels/binned/tiling.h"

#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"

#include <stdlib.h>

enum { MOST_DIRECTIONS = 1024 };

static Slice make_slice(const Tile *tile, Step limits, const double *raster_centre, const double *cell,
                        double angle, double dither) {
    const double one = 1 << BIN_SHIFT;
    Slice slice = {.cosine = (int16_t)lround(fsot_cos(angle) * one / limits.quantum),
                   .sine = (int16_t)lround(fsot_sin(angle) * one / limits.quantum),
                   .push_x = (int16_t)lround(fsot_cos(angle) * PUSH_ONE),
                   .push_y = (int16_t)lround(fsot_sin(angle) * PUSH_ONE)};

    /* From here on the rounded direction is the true one, for points and raster alike. */
    double direction[2] = {slice.cosine * (double)limits.quantum / one,
                           slice.sine * (double)limits.quantum / one};
    double half = fabs(direction[0]) * limits.limit_x + fabs(direction[1]) * limits.limit_y;
    double offset = half + 1.25 + dither;

    /* Fractions are cut off, not rounded, so add half a unit of them. */
    slice.offset = (int32_t)((offset + 0.5 / FRACTION_ONE) * one);
    slice.bins = ((int32_t)(offset + half) + 3 + 15) / 16 * 16;

    double strides[2] = {direction[0] * cell[0], direction[1] * cell[1]};
    int along = fabs(strides[1]) > fabs(strides[0]), across = !along;
    double shear = strides[across] / strides[along], lines = tile->raster_size[across] - 1;
    double first_shift = 2 * STRIP_LINES + fmax(0, -shear * lines);
    slice.transposed = along;
    slice.slant = (int32_t)lround((shear + 1) / 2 * (SLANTS - 1));
    slice.length = tile->raster_size[along] + (int32_t)(fabs(shear) * lines) + 4 * STRIP_LINES;

    /* A strip is set so that the middle of its lines falls where this direction would put it. */
    double strip_shear = shear_of(slice.slant), middle = (fmin(STRIP_LINES - 1, lines)) / 2;
    slice.shear = (float)(STRIP_LINES * shear);
    slice.first_shift =
        (float)(first_shift + (shear - strip_shear) * middle - STRIP_LINES / 2.0 * (1 - strip_shear));

    double first_cell = offset;
    for (int axis = 0; axis < 2; axis++)
        first_cell +=
            direction[axis] * raster_centre[axis] - strides[axis] * (tile->raster_size[axis] - 1) / 2;

    /* Entry i of the running sum is the mass before i + 0.5. */
    double pitch = 1 / strides[along];
    slice.pitch = (float)pitch;
    slice.origin = (float)(first_shift - 0.5 - first_cell * pitch);

    /* Binned points have a variance of a third of a bin squared. The cells and the shears give some of it. */
    double spread = 1.0 / 6;
    for (int line = 0; line < STRIP_LINES; line++) {
        double spill = line * strip_shear - floor(line * strip_shear);
        spread += spill * (1 - spill) / STRIP_LINES;
    }
    double variance = spread * strides[along] * strides[along] + strides[across] * strides[across] / 12;
    slice.blur = (float)((1.0 / 3 - variance) / 2);
    return slice;
}

bool fsot_tile_schedule(Tile *tile, const Sweep *sweep, Step limits, const double *raster_centre,
                        const double *cell, uint64_t seed) {
    /* Too few directions would leave gaps in the spectrum between them, where noise gathers unseen. */
    double spacings =
        sqrt(tile->raster_size[0] * cell[0] * tile->raster_size[1] * cell[1]) / sweep->bins_a_spacing;
    double wanted = fmin(sweep->directions * fmax(spacings, 16), MOST_DIRECTIONS);

    /* Successive steps take sets of directions far apart, so that momentum averages their errors away. A
     * Fibonacci stride does that best. With a poor stride, or too many sets, waves across the directions that
     * are left waiting grow, and freeze into streaks; so a wide tile gets more slices instead. */
    static const int fibonacci[] = {1, 1, 2, 3, 5, 8, 13, 21};
    int sets = 1;
    while (sets + 1 < (int)(sizeof fibonacci / sizeof *fibonacci) && fibonacci[sets] * sweep->slices < wanted)
        sets++;

    const int set_count = fibonacci[sets];
    tile->slices_a_step = (int)fmin(MAX_SLICES, fmax(sweep->slices, 2 * ceil(wanted / set_count / 2)));
    tile->slice_count = set_count * tile->slices_a_step;
    tile->step_count = sweep->steps;
    tile->smooths_forces = sweep->smooths_forces && tile->row_count == 1;
    tile->slices = malloc(tile->slice_count * sizeof *tile->slices);
    tile->steps = malloc(tile->step_count * sizeof *tile->steps);
    tile->first_slice = malloc(tile->step_count * sizeof *tile->first_slice);
    if (!tile->slices || !tile->steps || !tile->first_slice)
        return false;

    FsotRandom random = {seed};
    double turn = fsot_random_unit(&random);
    for (int i = 0; i < tile->slice_count; i++) {
        Slice slice = make_slice(tile, limits, raster_centre, cell, FSOT_PI * (i + turn) / tile->slice_count,
                                 fsot_random_unit(&random));
        tile->slices[i % set_count * tile->slices_a_step + i / set_count] = slice;
        tile->row_length = slice.bins + 16 > tile->row_length ? slice.bins + 16 : tile->row_length;
        tile->longest_sum = slice.length > tile->longest_sum ? slice.length : tile->longest_sum;
    }

    for (int s = 0; s < tile->step_count; s++) {
        Step step = sweep->paces[s];
        step.limit_x = limits.limit_x;
        step.limit_y = limits.limit_y;
        step.quantum = limits.quantum;
        tile->steps[s] = step;
        tile->first_slice[s] = s % set_count * fibonacci[sets - 1] % set_count * tile->slices_a_step;
    }
    return true;
}
