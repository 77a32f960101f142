/* The kernels for AVX-512 (F and BW). */
#include "kernels/cpu/loops.h"
#include "kernels/cpu/polish_loops.h"

#include <immintrin.h>

static inline __m512i pair_of(int16_t low, int16_t high) {
    return _mm512_set1_epi32((int32_t)((uint32_t)(uint16_t)high << 16 | (uint16_t)low));
}

/* Projects 16 points. Returns where their bins are. */
static inline __m512i locate(const Movers *movers, int first, const Slice *slice, __m512i *fraction) {
    __m512i positions = _mm512_loadu_si512(movers->positions + first);
    __m512i projection = _mm512_add_epi32(_mm512_madd_epi16(positions, pair_of(slice->cosine, slice->sine)),
                                          _mm512_set1_epi32(slice->offset));
    *fraction = _mm512_and_si512(_mm512_srli_epi32(projection, FRACTION_SHIFT), _mm512_set1_epi32(255));
    return _mm512_add_epi32(_mm512_srli_epi32(projection, BIN_SHIFT),
                            _mm512_loadu_si512(movers->row_start + first));
}

/* Plain adds: a vector scatter would lose the points that share a bin. */
static void splat(const Movers *movers, const Slice *given, uint32_t *words) {
    const Movers m = *movers;
    const Slice slice = *given;
    for (int first = 0; first < m.count; first += POINT_BLOCK) {
        _Alignas(64) uint32_t places[POINT_BLOCK], deposits[POINT_BLOCK];
        for (int i = 0; i < POINT_BLOCK; i += 16) {
            __m512i fraction;
            _mm512_storeu_si512(places + i, locate(&m, first + i, &slice, &fraction));
            _mm512_storeu_si512(deposits + i, _mm512_or_si512(fraction, _mm512_set1_epi32(1 << COUNT_SHIFT)));
        }
#pragma GCC unroll 8
        for (int i = 0; i < POINT_BLOCK; i++)
            words[places[i]] += deposits[i];
    }
}

static void rank(uint32_t *words, int bins, float *ranks) {
    const __m512i lanes = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    __m512i carried = _mm512_setzero_si512(), fractions = _mm512_set1_epi32((1 << COUNT_SHIFT) - 1);
    for (int bin = 0; bin < bins; bin += 16) {
        __m512i word = _mm512_loadu_si512(words + bin), count = _mm512_srli_epi32(word, COUNT_SHIFT);
        __m512i sum = count;
        for (int shift = 1; shift < 16; shift *= 2)
            sum = _mm512_add_epi32(
                sum, _mm512_maskz_permutexvar_epi32((__mmask16)(0xffff << shift),
                                                    _mm512_sub_epi32(lanes, _mm512_set1_epi32(shift)), sum));
        __m512i through = _mm512_add_epi32(sum, carried);
        carried = _mm512_add_epi32(carried, _mm512_permutexvar_epi32(_mm512_set1_epi32(15), sum));
        __m512i whole = _mm512_slli_epi32(_mm512_sub_epi32(_mm512_add_epi32(through, through), count), 8);
        __m512i part = _mm512_add_epi32(_mm512_and_si512(word, fractions),
                                        _mm512_and_si512(_mm512_loadu_si512(words + bin - 1), fractions));
        int32_t values[16];
        _mm512_storeu_si512(values, _mm512_sub_epi32(whole, part));
        for (int i = 0; i < 16; i++)
            ranks[bin + i] = (float)values[i];
    }
    memset(words, 0, bins * sizeof *words);
}

static void mix(const float *coupling, const float *ranks, const float *table, int rows, int row_length,
                int bins, int16_t *forces) {
    for (size_t row = 0; row < (size_t)rows; row++) {
        for (int bin = 0; bin < bins; bin += 16) {
            __m512 sum = _mm512_loadu_ps(table + row * row_length + bin);
            for (size_t other = 0; other < (size_t)rows; other++)
                sum = _mm512_add_ps(sum, _mm512_mul_ps(_mm512_set1_ps(coupling[row * rows + other]),
                                                       _mm512_loadu_ps(ranks + other * row_length + bin)));
            float sums[16];
            _mm512_storeu_ps(sums, sum);
            for (int i = 0; i < 16; i++)
                forces[row * row_length + bin + i] = to_short(sums[i]);
        }
    }
}

static void gather(const Movers *movers, const Slice *given, const int16_t *forces, int32_t *push_x,
                   int32_t *push_y) {
    const Movers m = *movers;
    const Slice slice = *given;
    for (int i = 0; i < m.count; i += 16) {
        __m512i fraction, places = locate(&m, i, &slice, &fraction);
        __m512i weights = _mm512_or_si512(_mm512_slli_epi32(fraction, 16),
                                          _mm512_sub_epi32(_mm512_set1_epi32(FRACTION_ONE), fraction));
        __m512i force = _mm512_madd_epi16(_mm512_i32gather_epi32(places, forces, 2), weights);
        /* Only the low 16 bits are read on, so a logical shift serves. */
        force = _mm512_srli_epi32(_mm512_add_epi32(force, _mm512_set1_epi32(FRACTION_ONE / 2)), 8);
        _mm512_storeu_si512(push_x + i, _mm512_add_epi32(_mm512_loadu_si512(push_x + i),
                                                         _mm512_madd_epi16(force, pair_of(slice.push_x, 0))));
        _mm512_storeu_si512(push_y + i, _mm512_add_epi32(_mm512_loadu_si512(push_y + i),
                                                         _mm512_madd_epi16(force, pair_of(slice.push_y, 0))));
    }
}

const CpuKernels fsot_avx512_kernels = {"avx512", splat,          rank,           mix,
                                        gather,   advance_points, tabulate_slice, &polish_kernels};
