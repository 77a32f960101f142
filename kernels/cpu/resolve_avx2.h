/* Averages samples of up to four inks into cells, with byte shuffles in place of table look-ups. */
#pragma once

#include "kernels/cpu/polish_grids.h"

#include <immintrin.h>

/* Sums of four rows of six bits still fit a byte. */
static inline __m256i sum_down(const uint8_t *table, const __m256i *rows) {
    const __m256i entries = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
    return _mm256_add_epi8(
        _mm256_add_epi8(_mm256_shuffle_epi8(entries, rows[0]), _mm256_shuffle_epi8(entries, rows[1])),
        _mm256_add_epi8(_mm256_shuffle_epi8(entries, rows[2]), _mm256_shuffle_epi8(entries, rows[3])));
}

/* One channel of eight cells. */
static inline __m256 average_channel(const uint8_t (*halves)[16], const __m256i *rows) {
    __m256i low = _mm256_maddubs_epi16(sum_down(halves[0], rows), _mm256_set1_epi8(1));
    __m256i high = _mm256_maddubs_epi16(sum_down(halves[1], rows), _mm256_set1_epi8(64));
    __m256i sums = _mm256_madd_epi16(_mm256_add_epi16(low, high), _mm256_set1_epi16(1));
    return _mm256_mul_ps(_mm256_cvtepi32_ps(sums),
                         _mm256_set1_ps(1.0F / (SAMPLES_A_CELL * SAMPLES_A_CELL * COLOUR_ONE)));
}

/* Does a row of cells four nodes at a time. Returns how many nodes it did. */
static inline int resolve_by_shuffles(const Samples *samples, const Overprints *overprints,
                                      const Cells *cells, int row) {
    const ptrdiff_t stride = samples->stride;
    const uint8_t *corner = samples->origin + SAMPLES_A_CELL * row * stride;
    Quad *even = cells->origin + row * cells->stride, *odd = even + cells->odd;
    const int count = cells->width / 8 * 4;
    for (int node = 0; node < count; node += 4, corner += sizeof(__m256i)) {
        __m256i rows[SAMPLES_A_CELL];
        for (int i = 0; i < SAMPLES_A_CELL; i++)
            rows[i] = _mm256_loadu_si256((const __m256i *)(corner + i * stride));
        __m256 red = average_channel(overprints->halves[0], rows),
               green = average_channel(overprints->halves[1], rows);
        __m256 blue = average_channel(overprints->halves[2], rows), spare = _mm256_setzero_ps();

        /* Quad i holds cell i, and cell i + 4 in its upper half. */
        const __m256 first[2] = {_mm256_unpacklo_ps(red, green), _mm256_unpacklo_ps(blue, spare)};
        const __m256 second[2] = {_mm256_unpackhi_ps(red, green), _mm256_unpackhi_ps(blue, spare)};
        const __m256 quads[4] = {
            _mm256_shuffle_ps(first[0], first[1], 0x44), _mm256_shuffle_ps(first[0], first[1], 0xee),
            _mm256_shuffle_ps(second[0], second[1], 0x44), _mm256_shuffle_ps(second[0], second[1], 0xee)};
        for (int i = 0; i < 4; i++) {
            Quad *to = (i % 2 ? odd : even) + node + i / 2;
            _mm256_storeu2_m128((float *)(to + 2), (float *)to, quads[i]);
        }
    }
    return count;
}
