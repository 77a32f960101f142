/* The kernels in plain C. Arithmetic and scattered memory access are in separate loops over short blocks, so
 * that the arithmetic vectorises on any processor. */
#include "kernels/cpu/loops.h"
#include "kernels/cpu/polish_loops.h"

static void splat(const Movers *movers, const Slice *given, uint32_t *words) {
    const Slice slice = *given;
    for (int first = 0; first < movers->count; first += POINT_BLOCK) {
        int32_t places[POINT_BLOCK];
        uint32_t deposits[POINT_BLOCK];
        for (int i = 0; i < POINT_BLOCK; i++) {
            int32_t projection = project(movers->positions[first + i], &slice);
            places[i] = movers->row_start[first + i] + bin_of(projection);
            deposits[i] = deposit_of(projection);
        }
        for (int i = 0; i < POINT_BLOCK; i++)
            words[places[i]] += deposits[i];
    }
}

static void rank(uint32_t *words, int bins, float *ranks) {
    int32_t through = 0;
    for (int bin = 0; bin < bins; bin++) {
        through += count_in(words[bin]);
        ranks[bin] = rank_at(through, words[bin], words[bin - 1]);
    }
    memset(words, 0, bins * sizeof *words);
}

static void mix(const float *coupling, const float *ranks, const float *table, int rows, int row_length,
                int bins, int16_t *forces) {
    for (size_t row = 0; row < (size_t)rows; row++) {
        for (int first = 0; first < bins; first += 16) {
            float sums[16];
            memcpy(sums, table + row * row_length + first, sizeof sums);
            for (size_t other = 0; other < (size_t)rows; other++)
#pragma omp simd
                for (int i = 0; i < 16; i++)
                    sums[i] += coupling[row * rows + other] * ranks[other * row_length + first + i];
            for (int i = 0; i < 16; i++)
                forces[row * row_length + first + i] = to_short(sums[i]);
        }
    }
}

static void gather(const Movers *movers, const Slice *given, const int16_t *forces, int32_t *push_x,
                   int32_t *push_y) {
    const Slice slice = *given;
    for (int first = 0; first < movers->count; first += POINT_BLOCK) {
        int32_t places[POINT_BLOCK], fractions[POINT_BLOCK];
        int16_t pairs[POINT_BLOCK][2];
        for (int i = 0; i < POINT_BLOCK; i++) {
            int32_t projection = project(movers->positions[first + i], &slice);
            places[i] = movers->row_start[first + i] + bin_of(projection);
            fractions[i] = fraction_of(projection);
        }
        for (int i = 0; i < POINT_BLOCK; i++)
            memcpy(pairs[i], forces + places[i], sizeof pairs[i]);
#pragma omp simd
        for (int i = 0; i < POINT_BLOCK; i++) {
            int32_t force = force_between(pairs[i][0], pairs[i][1], fractions[i]);
            push_x[first + i] += force * slice.push_x;
            push_y[first + i] += force * slice.push_y;
        }
    }
}

const CpuKernels fsot_portable_kernels = {"portable", splat,          rank,           mix,
                                          gather,     advance_points, tabulate_slice, &polish_kernels};
