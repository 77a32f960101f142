/* The kernels for AVX2. */
#include "kernels/cpu/loops.h"
#include "kernels/cpu/mesh_loops.h"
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

/* Projects a block of points: where their bins are, and their fractions in the lowest byte. */
static inline void locate(const Movers *movers, int first, const Slice *slice, uint32_t *places,
                          __m256i *fractions) {
    const __m256i direction = pair_of(slice->cosine, slice->sine), offset = _mm256_set1_epi32(slice->offset);
#pragma GCC unroll 4
    for (int i = 0; i < POINT_BLOCK; i += 8) {
        __m256i projection =
            _mm256_add_epi32(_mm256_madd_epi16(load(movers->positions + first + i), direction), offset);
        store(places + i, _mm256_add_epi32(_mm256_srli_epi32(projection, BIN_SHIFT),
                                           load(movers->row_start + first + i)));
        fractions[i / 8] = _mm256_srli_epi32(projection, FRACTION_SHIFT);
    }
}

static void splat(const Movers *given, int first, int end, const Slice *given_slice, uint32_t *words) {
    const Movers movers = *given;
    const Slice slice = *given_slice;
    for (; first < end; first += POINT_BLOCK) {
        _Alignas(32) uint32_t places[POINT_BLOCK], deposits[POINT_BLOCK];
        __m256i fractions[POINT_BLOCK / 8];
        locate(&movers, first, &slice, places, fractions);
        for (int i = 0; i < POINT_BLOCK; i += 8)
            store(deposits + i,
                  _mm256_or_si256(_mm256_and_si256(fractions[i / 8], _mm256_set1_epi32(FRACTION_ONE - 1)),
                                  _mm256_set1_epi32(1 << COUNT_SHIFT)));
        keep_in_memory(places);
        keep_in_memory(deposits);
        add_deposits(places, deposits, words);
    }
}

static void rank(uint32_t *words, int bins, const float *before, float *ranks) {
    const __m256i zeros = _mm256_setzero_si256(), rotation = _mm256_set_epi32(6, 5, 4, 3, 2, 1, 0, 7);
    __m256i carried = zeros, last_rotated = zeros;
    for (int bin = 0; bin < bins; bin += 8) {
        __m256i word = load(words + bin), count = _mm256_srli_epi32(word, COUNT_SHIFT);
        store(words + bin, zeros);

        __m256i sum = _mm256_add_epi32(count, _mm256_slli_si256(count, 4));
        sum = _mm256_add_epi32(sum, _mm256_slli_si256(sum, 8));
        __m256i halves = _mm256_shuffle_epi32(sum, 0xff);
        __m256i swapped = _mm256_permute2x128_si256(halves, halves, 1);
        sum = _mm256_add_epi32(sum, _mm256_blend_epi32(zeros, swapped, 0xf0));
        __m256i through = _mm256_add_epi32(sum, carried);
        carried = _mm256_add_epi32(carried, _mm256_add_epi32(halves, swapped));

        __m256i fractions = _mm256_and_si256(word, _mm256_set1_epi32((1 << COUNT_SHIFT) - 1));
        __m256i rotated = _mm256_permutevar8x32_epi32(fractions, rotation);
        __m256i part = _mm256_add_epi32(fractions, _mm256_blend_epi32(rotated, last_rotated, 1));
        last_rotated = rotated;

        __m256i whole = _mm256_slli_epi32(_mm256_sub_epi32(_mm256_add_epi32(through, through), count), 8);
        __m256 own = _mm256_cvtepi32_ps(_mm256_sub_epi32(whole, part));
        _mm256_storeu_ps(ranks + bin, _mm256_add_ps(_mm256_loadu_ps(before + bin), own));
    }
}

static inline __m256i saturate(const float *values) {
    __m256 most = _mm256_set1_ps(32767), least = _mm256_set1_ps(-32767);
    return _mm256_cvttps_epi32(_mm256_max_ps(_mm256_min_ps(_mm256_loadu_ps(values), most), least));
}

static inline void store_forces(const float *values, int16_t *forces) {
    for (int i = 0; i < BIN_BLOCK; i += 16)
        store(forces + i, _mm256_permute4x64_epi64(
                              _mm256_packs_epi32(saturate(values + i), saturate(values + i + 8)), 0xd8));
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

/* 256 times force_between, for eight points. */
static inline __m256i interpolate(const int16_t *forces, const uint32_t *places, __m256i fractions) {
    const __m256i twice =
        _mm256_broadcastsi128_si256(_mm_set_epi8(-1, 12, -1, 12, -1, 8, -1, 8, -1, 4, -1, 4, -1, 0, -1, 0));
    __m256i weights =
        _mm256_xor_si256(_mm256_shuffle_epi8(fractions, twice), _mm256_set1_epi32(FRACTION_ONE - 1));
    return _mm256_madd_epi16(fetch_pairs(forces, places), weights);
}

/* Two slices at a time, whose forces share a word and so one multiplication. */
static void gather(const Movers *given, int first, const Forces *forces, Pushes *pushes) {
    const Movers movers = *given;
    *pushes = (Pushes){0};
    for (int s = 0; s < forces->count; s += 2) {
        const int paired = s + 1 < forces->count;
        const Slice *a = &forces->slices[s], *b = a + paired;
        const int16_t *of_a = forces->values + s * forces->stride, *of_b = of_a + paired * forces->stride;
        const __m256i along_x = pair_of(a->push_x, (int16_t)(paired * b->push_x));
        const __m256i along_y = pair_of(a->push_y, (int16_t)(paired * b->push_y));

        _Alignas(32) uint32_t places[2][POINT_BLOCK];
        __m256i fractions[2][POINT_BLOCK / 8];
        locate(&movers, first, a, places[0], fractions[0]);
        locate(&movers, first, b, places[1], fractions[1]);
        keep_in_memory(places);
#pragma GCC unroll 4
        for (int i = 0; i < POINT_BLOCK; i += 8) {
            __m256i low = _mm256_srli_epi32(interpolate(of_a, places[0] + i, fractions[0][i / 8]), 8);
            __m256i high = _mm256_slli_epi32(interpolate(of_b, places[1] + i, fractions[1][i / 8]), 8);
            __m256i both = _mm256_blend_epi16(low, high, 0xaa);
            store(pushes->x + i, _mm256_add_epi32(load(pushes->x + i), _mm256_madd_epi16(both, along_x)));
            store(pushes->y + i, _mm256_add_epi32(load(pushes->y + i), _mm256_madd_epi16(both, along_y)));
        }
    }
}

const CpuKernels fsot_avx2_kernels = {
    "avx2", splat, rank, mix_ranks, gather, advance_points, tabulate_slice, &polish_kernels, &mesh_kernels};
