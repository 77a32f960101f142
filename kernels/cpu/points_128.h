/* Splatting and gathering for vectors of 128 bits, where a projection is one instruction. */
#pragma once

#include "kernels/cpu/loops.h"
#include "kernels/cpu/simd128.h"

/* Projects four points. Returns where their bins are. */
static inline Words4 locate(const Movers *movers, int first, const Slice *slice, Words4 *fractions) {
    const Words4 positions = *(const Words4 *)(movers->positions + first);
    const Words4 projections =
        dot_pairs(positions, in_both_halves(slice->cosine, slice->sine)) + (uint32_t)slice->offset;
    *fractions = projections >> FRACTION_SHIFT & (FRACTION_ONE - 1);
    return (projections >> BIN_SHIFT) + *(const Words4 *)(movers->row_start + first);
}

static void splat(const Movers *given, int first, int end, const Slice *given_slice, uint32_t *words) {
    const Movers movers = *given;
    const Slice slice = *given_slice;
    for (; first < end; first += POINT_BLOCK) {
#pragma GCC unroll 8
        for (int i = 0; i < POINT_BLOCK; i += 4) {
            Words4 fractions;
            const Words4 places = locate(&movers, first + i, &slice, &fractions),
                         deposits = fractions | 1 << COUNT_SHIFT;
            words[places[0]] += deposits[0];
            words[places[1]] += deposits[1];
            words[places[2]] += deposits[2];
            words[places[3]] += deposits[3];
        }
    }
}

static inline uint32_t pair_at(const int16_t *forces) {
    uint32_t pair;
    memcpy(&pair, forces, sizeof pair);
    return pair;
}

static void gather(const Movers *given, int first, const Forces *forces, Pushes *pushes) {
    const Movers movers = *given;
    *pushes = (Pushes){0};
    for (int s = 0; s < forces->count; s++) {
        const Slice slice = forces->slices[s];
        const int16_t *values = forces->values + s * forces->stride;
#pragma GCC unroll 8
        for (int i = 0; i < POINT_BLOCK; i += 4) {
            Words4 fractions;
            const Words4 places = locate(&movers, first + i, &slice, &fractions);
            const Words4 pairs = {pair_at(values + places[0]), pair_at(values + places[1]),
                                  pair_at(values + places[2]), pair_at(values + places[3])};

            /* Each low half is then force_between. */
            const Words4 between = dot_pairs(pairs, (fractions << 16 | fractions) ^ (FRACTION_ONE - 1)) >> 8;
            *(Words4 *)(pushes->x + i) += dot_pairs(between, in_both_halves(slice.push_x, 0));
            *(Words4 *)(pushes->y + i) += dot_pairs(between, in_both_halves(slice.push_y, 0));
        }
    }
}
