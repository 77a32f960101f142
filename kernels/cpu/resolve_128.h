/* As resolve_avx2.h, for vectors of 128 bits. */
#pragma once

#include "kernels/cpu/polish_grids.h"
#include "kernels/cpu/simd128.h"

/* Sums of four rows of six bits still fit a byte. */
static inline Shorts8 sum_down(const uint8_t *table, const Bytes16 *rows) {
    const Bytes16 entries = *(const Bytes16 *)table;
    return (Shorts8)(look_up(entries, rows[0]) + look_up(entries, rows[1]) + look_up(entries, rows[2]) +
                     look_up(entries, rows[3]));
}

/* One channel of four cells. */
static inline Quad average_channel(const uint8_t (*halves)[16], const Bytes16 *rows) {
    typedef int32_t Wholes __attribute__((vector_size(16)));
    const Shorts8 low = sum_down(halves[0], rows), high = sum_down(halves[1], rows);
    const Shorts8 pairs = (low & 255) + (low >> 8) + (((high & 255) + (high >> 8)) << 6);
    const Wholes sums = (Wholes)dot_pairs((Words4)pairs, in_both_halves(1, 1));
    return __builtin_convertvector(sums, Quad) * (1.0F / (SAMPLES_A_CELL * SAMPLES_A_CELL * COLOUR_ONE));
}

/* Does a row of cells two nodes at a time. Returns how many nodes it did. */
static inline int resolve_by_shuffles(const Samples *samples, const Overprints *overprints,
                                      const Cells *cells, int row) {
    const ptrdiff_t stride = samples->stride;
    const uint8_t *corner = samples->origin + SAMPLES_A_CELL * row * stride;
    Quad *even = cells->origin + row * cells->stride, *odd = even + cells->odd;
    const int count = cells->width / 4 * 2;

    for (int node = 0; node < count; node += 2, corner += sizeof(Bytes16)) {
        Bytes16 rows[SAMPLES_A_CELL];
        for (int i = 0; i < SAMPLES_A_CELL; i++)
            rows[i] = *(const Bytes16 *)(corner + i * stride);

        const Quad red = average_channel(overprints->halves[0], rows),
                   green = average_channel(overprints->halves[1], rows);
        const Quad blue = average_channel(overprints->halves[2], rows), spare = {0};
        const Quad first[2] = {__builtin_shufflevector(red, green, 0, 4, 1, 5),
                               __builtin_shufflevector(blue, spare, 0, 4, 1, 5)};
        const Quad second[2] = {__builtin_shufflevector(red, green, 2, 6, 3, 7),
                                __builtin_shufflevector(blue, spare, 2, 6, 3, 7)};
        even[node] = __builtin_shufflevector(first[0], first[1], 0, 1, 4, 5);
        odd[node] = __builtin_shufflevector(first[0], first[1], 2, 3, 6, 7);
        even[node + 1] = __builtin_shufflevector(second[0], second[1], 0, 1, 4, 5);
        odd[node + 1] = __builtin_shufflevector(second[0], second[1], 2, 3, 6, 7);
    }
    return count;
}
