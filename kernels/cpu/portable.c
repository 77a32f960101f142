/* The kernels in plain C. Arithmetic and scattered memory access are in separate loops over short blocks, so
 * that the arithmetic vectorises on any processor. */
#include "kernels/cpu/loops.h"
#include "kernels/cpu/mesh_loops.h"
#include "kernels/cpu/polish_loops.h"

#ifdef HAS_SIMD128
#include "kernels/cpu/points_128.h"
#else
static void splat(const Movers *movers, int first, int end, const Slice *given, uint32_t *words) {
    const Slice slice = *given;
    for (; first < end; first += POINT_BLOCK) {
        const Position *positions = movers->positions + first;
        const int32_t *row_start = movers->row_start + first;
        uint32_t places[POINT_BLOCK], deposits[POINT_BLOCK];
        for (int i = 0; i < POINT_BLOCK; i++) {
            int32_t projection = project(positions[i], &slice);
            places[i] = row_start[i] + bin_of(projection);
            deposits[i] = deposit_of(projection);
        }

#pragma GCC unroll 8
        for (int i = 0; i < POINT_BLOCK; i++)
            words[places[i]] += deposits[i];
    }
}

static void gather(const Movers *movers, int first, const Forces *forces, Pushes *pushes) {
    const Position *positions = movers->positions + first;
    const int32_t *row_start = movers->row_start + first;
    *pushes = (Pushes){0};
    for (int s = 0; s < forces->count; s++) {
        const Slice slice = forces->slices[s];
        const int16_t *values = forces->values + s * forces->stride;
        uint32_t places[POINT_BLOCK];
        int16_t fractions[POINT_BLOCK], pairs[POINT_BLOCK][2];
        for (int i = 0; i < POINT_BLOCK; i++) {
            int32_t projection = project(positions[i], &slice);
            places[i] = row_start[i] + bin_of(projection);
            fractions[i] = (int16_t)fraction_of(projection);
        }

#pragma GCC unroll 8
        for (int i = 0; i < POINT_BLOCK; i++)
            memcpy(pairs[i], values + places[i], sizeof pairs[i]);
#pragma omp simd
        for (int i = 0; i < POINT_BLOCK; i++) {
            int16_t force = (int16_t)force_between(pairs[i][0], pairs[i][1], fractions[i]);
            pushes->x[i] += force * slice.push_x;
            pushes->y[i] += force * slice.push_y;
        }
    }
}
#endif

static void rank(uint32_t *words, int bins, const float *before, float *ranks) {
    enum { BLOCK = 16 };
    uint32_t held[BLOCK + 1] = {0};
    int32_t throughs[BLOCK], through = 0;
    for (int first = 0; first < bins; first += BLOCK) {
        held[0] = held[BLOCK];
        memcpy(held + 1, words + first, BLOCK * sizeof *words);
        memset(words + first, 0, BLOCK * sizeof *words);
        for (int i = 0; i < BLOCK; i++) {
            through += count_in(held[i + 1]);
            throughs[i] = through;
        }

#pragma omp simd
        for (int i = 0; i < BLOCK; i++)
            ranks[first + i] = before[first + i] + rank_at(throughs[i], held[i + 1], held[i]);
    }
}

static inline void store_forces(const float *values, int16_t *forces) {
#pragma omp simd
    for (int i = 0; i < BIN_BLOCK; i++)
        forces[i] = to_short(values[i]);
}

const CpuKernels fsot_portable_kernels = {"portable",     splat,           rank,
                                          mix_ranks,      gather,          advance_points,
                                          tabulate_slice, &polish_kernels, &mesh_kernels};
