/* The kernels for AVX2. */
#include "kernels/cpu/loops.h"
#include "kernels/cpu/polish_loops.h"

#include <immintrin.h>

static inline __m256i load(const void *from) {
    return _mm256_loadu_si256((const __m256i *)from);
}

static inline void store(void *to, __m256i value) {
    _mm256_storeu_si256((__m256i *)to, value);
}

static inline __m256i pair_of(int16_t low, int16_t high) {
    return _mm256_set1_epi32((int32_t)((uint32_t)(uint16_t)high << 16 | (uint16_t)low));
}

/* Projects a block of points: where their bins are, and their fractions joined with `extra`. */
static inline void locate(const Position *positions, const int32_t *row_start, __m256i direction,
                          __m256i offset, __m256i extra, uint32_t *places, uint32_t *fractions) {
#pragma GCC unroll 8
    for (int i = 0; i < POINT_BLOCK; i += 8) {
        __m256i projection = _mm256_add_epi32(_mm256_madd_epi16(load(positions + i), direction), offset);
        __m256i fraction = _mm256_srli_epi32(projection, FRACTION_SHIFT);
        store(places + i, _mm256_add_epi32(_mm256_srli_epi32(projection, BIN_SHIFT), load(row_start + i)));
        store(fractions + i, _mm256_or_si256(_mm256_and_si256(fraction, _mm256_set1_epi32(255)), extra));
    }
    /* Keeps the compiler from extracting the lanes one by one, which is slower than reloading them. */
    __asm__("" : : "r"(places), "r"(fractions) : "memory");
}

static inline uint64_t two_words(const uint32_t *words) {
    uint64_t both;
    memcpy(&both, words, sizeof both);
    return both;
}

static void splat(const Movers *movers, const Slice *slice, uint32_t *words) {
    const Movers m = *movers;
    __m256i direction = pair_of(slice->cosine, slice->sine), offset = _mm256_set1_epi32(slice->offset);
    for (int first = 0; first < m.count; first += POINT_BLOCK) {
        _Alignas(32) uint32_t places[POINT_BLOCK], deposits[POINT_BLOCK];
        locate(m.positions + first, m.row_start + first, direction, offset,
               _mm256_set1_epi32(1 << COUNT_SHIFT), places, deposits);
#pragma GCC unroll 32
        for (int i = 0; i < POINT_BLOCK; i += 2) {
            uint64_t both = two_words(places + i);
            words[(uint32_t)both] += deposits[i];
            words[both >> 32] += deposits[i + 1];
        }
    }
}

static void rank(uint32_t *words, int bins, float *ranks) {
    __m256i carried = _mm256_setzero_si256(), fractions = _mm256_set1_epi32((1 << COUNT_SHIFT) - 1);
    for (int bin = 0; bin < bins; bin += 8) {
        __m256i word = load(words + bin), count = _mm256_srli_epi32(word, COUNT_SHIFT);
        __m256i sum = _mm256_add_epi32(count, _mm256_slli_si256(count, 4));
        sum = _mm256_add_epi32(sum, _mm256_slli_si256(sum, 8));
        __m256i halves = _mm256_shuffle_epi32(sum, 0xff);
        __m256i swapped = _mm256_permute2x128_si256(halves, halves, 1);
        sum = _mm256_add_epi32(sum, _mm256_blend_epi32(_mm256_setzero_si256(), swapped, 0xf0));
        __m256i through = _mm256_add_epi32(sum, carried);
        carried = _mm256_add_epi32(carried, _mm256_add_epi32(halves, swapped));
        __m256i whole = _mm256_slli_epi32(_mm256_sub_epi32(_mm256_add_epi32(through, through), count), 8);
        __m256i part = _mm256_add_epi32(_mm256_and_si256(word, fractions),
                                        _mm256_and_si256(load(words + bin - 1), fractions));
        _mm256_storeu_ps(ranks + bin, _mm256_cvtepi32_ps(_mm256_sub_epi32(whole, part)));
    }
    memset(words, 0, bins * sizeof *words);
}

static inline void store_forces(int16_t *forces, __m256 low, __m256 high) {
    __m256 most = _mm256_set1_ps(32767), least = _mm256_set1_ps(-32767);
    __m256i packed = _mm256_packs_epi32(_mm256_cvttps_epi32(_mm256_max_ps(_mm256_min_ps(low, most), least)),
                                        _mm256_cvttps_epi32(_mm256_max_ps(_mm256_min_ps(high, most), least)));
    store(forces, _mm256_permute4x64_epi64(packed, 0xd8));
}

/* `height` rows at once, so that each rank is loaded once for all of them. */
static inline __attribute__((always_inline)) void mix_rows(const float *coupling, const float *ranks,
                                                           const float *table, size_t rows, size_t row_length,
                                                           int bins, int16_t *forces, size_t height) {
    for (int bin = 0; bin < bins; bin += 16) {
        __m256 low[4], high[4];
        for (size_t row = 0; row < height; row++) {
            low[row] = _mm256_loadu_ps(table + row * row_length + bin);
            high[row] = _mm256_loadu_ps(table + row * row_length + bin + 8);
        }
        for (size_t other = 0; other < rows; other++) {
            __m256 rank_low = _mm256_loadu_ps(ranks + other * row_length + bin);
            __m256 rank_high = _mm256_loadu_ps(ranks + other * row_length + bin + 8);
            for (size_t row = 0; row < height; row++) {
                __m256 weight = _mm256_set1_ps(coupling[row * rows + other]);
                low[row] = _mm256_add_ps(low[row], _mm256_mul_ps(weight, rank_low));
                high[row] = _mm256_add_ps(high[row], _mm256_mul_ps(weight, rank_high));
            }
        }
        for (size_t row = 0; row < height; row++)
            store_forces(forces + row * row_length + bin, low[row], high[row]);
    }
}

static void mix(const float *coupling, const float *ranks, const float *table, int rows, int row_length,
                int bins, int16_t *forces) {
    size_t row = 0;
    for (; row + 4 <= (size_t)rows; row += 4)
        mix_rows(coupling + row * rows, ranks, table + row * row_length, rows, row_length, bins,
                 forces + row * row_length, 4);
    for (; row < (size_t)rows; row++)
        mix_rows(coupling + row * rows, ranks, table + row * row_length, rows, row_length, bins,
                 forces + row * row_length, 1);
}

static inline __m256i broadcast_pair(const int16_t *forces) {
    int32_t pair;
    memcpy(&pair, forces, sizeof pair);
    return _mm256_set1_epi32(pair);
}

/* Broadcasts and blends: on most processors they beat the gather instruction. */
static inline __m256i fetch_pairs(const int16_t *forces, const uint32_t *places) {
    __m256i twos[4];
    for (size_t i = 0; i < 4; i++) {
        uint64_t both = two_words(places + 2 * i);
        twos[i] = _mm256_blend_epi32(broadcast_pair(forces + (uint32_t)both),
                                     broadcast_pair(forces + (both >> 32)), 0xaa);
    }
    return _mm256_blend_epi32(_mm256_blend_epi32(twos[0], twos[1], 0xcc),
                              _mm256_blend_epi32(twos[2], twos[3], 0xcc), 0xf0);
}

static void gather(const Movers *movers, const Slice *slice, const int16_t *forces, int32_t *push_x,
                   int32_t *push_y) {
    const Movers m = *movers;
    __m256i direction = pair_of(slice->cosine, slice->sine), offset = _mm256_set1_epi32(slice->offset);
    __m256i along_x = pair_of(slice->push_x, 0), along_y = pair_of(slice->push_y, 0);
    for (int first = 0; first < m.count; first += POINT_BLOCK) {
        _Alignas(32) uint32_t places[POINT_BLOCK], fractions[POINT_BLOCK];
        locate(m.positions + first, m.row_start + first, direction, offset, _mm256_setzero_si256(), places,
               fractions);
#pragma GCC unroll 8
        for (int i = 0; i < POINT_BLOCK; i += 8) {
            __m256i fraction = load(fractions + i);
            __m256i weights = _mm256_or_si256(_mm256_slli_epi32(fraction, 16),
                                              _mm256_sub_epi32(_mm256_set1_epi32(FRACTION_ONE), fraction));
            __m256i force = _mm256_madd_epi16(fetch_pairs(forces, places + i), weights);
            force = _mm256_srai_epi32(_mm256_add_epi32(force, _mm256_set1_epi32(FRACTION_ONE / 2)), 8);
            int32_t *x = push_x + first + i, *y = push_y + first + i;
            store(x, _mm256_add_epi32(load(x), _mm256_madd_epi16(force, along_x)));
            store(y, _mm256_add_epi32(load(y), _mm256_madd_epi16(force, along_y)));
        }
    }
}

const CpuKernels fsot_avx2_kernels = {"avx2", splat,          rank,           mix,
                                      gather, advance_points, tabulate_slice, &polish_kernels};
