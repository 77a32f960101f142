/* The kernels for AVX-512 (F and BW). */
#include "kernels/cpu/loops.h"
#include "kernels/cpu/mesh_loops.h"
#include "kernels/cpu/polish_loops.h"

#include <immintrin.h>

static inline __m512i pair_of(int16_t low, int16_t high) {
    return _mm512_set1_epi32((int32_t)((uint32_t)(uint16_t)high << 16 | (uint16_t)low));
}

/* Projects 16 points. Returns where their bins are; their fractions are in the lowest byte. */
static inline __m512i locate(const Movers *movers, int first, const Slice *slice, __m512i *fractions) {
    __m512i positions = _mm512_loadu_si512(movers->positions + first);
    __m512i projection = _mm512_add_epi32(_mm512_madd_epi16(positions, pair_of(slice->cosine, slice->sine)),
                                          _mm512_set1_epi32(slice->offset));
    *fractions = _mm512_srli_epi32(projection, FRACTION_SHIFT);
    return _mm512_add_epi32(_mm512_srli_epi32(projection, BIN_SHIFT),
                            _mm512_loadu_si512(movers->row_start + first));
}

static void splat(const Movers *given, int first, int end, const Slice *given_slice, uint32_t *words) {
    const Movers movers = *given;
    const Slice slice = *given_slice;
    for (; first < end; first += POINT_BLOCK) {
        _Alignas(64) uint32_t places[POINT_BLOCK], deposits[POINT_BLOCK];
        for (int i = 0; i < POINT_BLOCK; i += 16) {
            __m512i fractions;
            _mm512_storeu_si512(places + i, locate(&movers, first + i, &slice, &fractions));
            fractions = _mm512_and_si512(fractions, _mm512_set1_epi32(FRACTION_ONE - 1));
            _mm512_storeu_si512(deposits + i,
                                _mm512_or_si512(fractions, _mm512_set1_epi32(1 << COUNT_SHIFT)));
        }
        keep_in_memory(places);
        keep_in_memory(deposits);
        add_deposits(places, deposits, words);
    }
}

static void rank(uint32_t *words, int bins, const float *before, float *ranks) {
    const __m512i zeros = _mm512_setzero_si512();
    __m512i carried = zeros, last_fractions = zeros;
    for (int bin = 0; bin < bins; bin += 16) {
        __m512i word = _mm512_loadu_si512(words + bin), count = _mm512_srli_epi32(word, COUNT_SHIFT);
        _mm512_storeu_si512(words + bin, zeros);

        __m512i sum = _mm512_add_epi32(count, _mm512_alignr_epi32(count, zeros, 15));
        sum = _mm512_add_epi32(sum, _mm512_alignr_epi32(sum, zeros, 14));
        sum = _mm512_add_epi32(sum, _mm512_alignr_epi32(sum, zeros, 12));
        sum = _mm512_add_epi32(sum, _mm512_alignr_epi32(sum, zeros, 8));
        __m512i through = _mm512_add_epi32(sum, carried);
        carried = _mm512_add_epi32(carried, _mm512_permutexvar_epi32(_mm512_set1_epi32(15), sum));

        __m512i fractions = _mm512_and_si512(word, _mm512_set1_epi32((1 << COUNT_SHIFT) - 1));
        __m512i part = _mm512_add_epi32(fractions, _mm512_alignr_epi32(fractions, last_fractions, 15));
        last_fractions = fractions;

        __m512i whole = _mm512_slli_epi32(_mm512_sub_epi32(_mm512_add_epi32(through, through), count), 8);
        __m512 own = _mm512_cvtepi32_ps(_mm512_sub_epi32(whole, part));
        _mm512_storeu_ps(ranks + bin, _mm512_add_ps(_mm512_loadu_ps(before + bin), own));
    }
}

static inline void store_forces(const float *values, int16_t *forces) {
    const __m512 most = _mm512_set1_ps(32767), least = _mm512_set1_ps(-32767);
    for (int i = 0; i < BIN_BLOCK; i += 16) {
        __m512i wholes =
            _mm512_cvttps_epi32(_mm512_max_ps(_mm512_min_ps(_mm512_loadu_ps(values + i), most), least));
        _mm256_storeu_si256((__m256i *)(forces + i), _mm512_cvtsepi32_epi16(wholes));
    }
}

/* 256 times force_between, for 16 points. */
static inline __m512i interpolate(const Movers *movers, int first, const Slice *slice,
                                  const int16_t *forces) {
    const __m512i twice =
        _mm512_broadcast_i32x4(_mm_set_epi8(-1, 12, -1, 12, -1, 8, -1, 8, -1, 4, -1, 4, -1, 0, -1, 0));
    __m512i fractions, places = locate(movers, first, slice, &fractions);
    __m512i weights =
        _mm512_xor_si512(_mm512_shuffle_epi8(fractions, twice), _mm512_set1_epi32(FRACTION_ONE - 1));
    return _mm512_madd_epi16(_mm512_i32gather_epi32(places, forces, 2), weights);
}

/* Two slices at a time, whose forces share a word and so one multiplication. */
static void gather(const Movers *given, int first, const Forces *forces, Pushes *pushes) {
    enum { VECTORS = POINT_BLOCK / 16 };
    const Movers movers = *given;
    __m512i x[VECTORS], y[VECTORS];
    for (int v = 0; v < VECTORS; v++)
        x[v] = y[v] = _mm512_setzero_si512();

    for (int s = 0; s < forces->count; s += 2) {
        const int paired = s + 1 < forces->count;
        const Slice *a = &forces->slices[s], *b = a + paired;
        const int16_t *of_a = forces->values + s * forces->stride, *of_b = of_a + paired * forces->stride;
        for (int v = 0; v < VECTORS; v++) {
            __m512i low = _mm512_srli_epi32(interpolate(&movers, first + 16 * v, a, of_a), 8);
            __m512i high = _mm512_slli_epi32(interpolate(&movers, first + 16 * v, b, of_b), 8);
            __m512i both = _mm512_mask_blend_epi16(0xaaaaaaaa, low, high);
            x[v] = _mm512_add_epi32(
                x[v], _mm512_madd_epi16(both, pair_of(a->push_x, (int16_t)(paired * b->push_x))));
            y[v] = _mm512_add_epi32(
                y[v], _mm512_madd_epi16(both, pair_of(a->push_y, (int16_t)(paired * b->push_y))));
        }
    }

    for (size_t v = 0; v < VECTORS; v++) {
        _mm512_storeu_si512(pushes->x + 16 * v, x[v]);
        _mm512_storeu_si512(pushes->y + 16 * v, y[v]);
    }
}

const CpuKernels fsot_avx512_kernels = {
    "avx512", splat, rank, mix_ranks, gather, advance_points, tabulate_slice, &polish_kernels, &mesh_kernels};
