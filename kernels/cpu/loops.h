/* Loops that need no intrinsics. Each kernel file compiles them for its own instruction set. */
#pragma once

#include "kernels/cpu/kernels.h"

#include <string.h>

#if defined(__AVX512F__)
enum { LANES = 16 };
#elif defined(__AVX2__)
enum { LANES = 8 };
#else
enum { LANES = 4 };
#endif
typedef float Lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float)), may_alias));

/* Each kernel file has its own: to_short of BIN_BLOCK values. */
static inline void store_forces(const float *values, int16_t *forces);

/* Keeps the compiler from extracting a vector's lanes one by one, which is slower than reloading them. */
static inline void keep_in_memory(const void *values) {
    __asm__("" : : "r"(values) : "memory");
}

/* Loads are scarcer than shifts. */
static inline uint64_t two_words(const uint32_t *words) {
    uint64_t both;
    memcpy(&both, words, sizeof both);
    return both;
}

/* For little-endian processors. Plain adds: a vector scatter would lose the points that share a bin. */
static inline void add_deposits(const uint32_t *places, const uint32_t *deposits, uint32_t *words) {
#pragma GCC unroll 16
    for (int i = 0; i < POINT_BLOCK; i += 2) {
        uint64_t both = two_words(places + i);
        words[(uint32_t)both] += deposits[i];
        words[both >> 32] += deposits[i + 1];
    }
}

static void advance_points(const Movers *movers, int first, const Pushes *pushes, const Step *given) {
    const Step step = *given;
    const float *pace = movers->pace + first;
    float *x = movers->x + first, *y = movers->y + first, *square = movers->square + first;
    float *mean_x = movers->mean_x + first, *mean_y = movers->mean_y + first;
    Position *positions = movers->positions + first;
#pragma omp simd
    for (int i = 0; i < POINT_BLOCK; i++) {
        Momentum motion = advance((Momentum){x[i], y[i], mean_x[i], mean_y[i], square[i]}, pushes->x[i],
                                  pushes->y[i], pace[i], step);
        x[i] = motion.x;
        y[i] = motion.y;
        mean_x[i] = motion.mean_x;
        mean_y[i] = motion.mean_y;
        square[i] = motion.square;
    }

    for (int i = 0; i < POINT_BLOCK; i++) {
        positions[i].x = quantise(x[i], step.quantum);
        positions[i].y = quantise(y[i], step.quantum);
    }
}

/* blend_row for a block of bins. `sums` holds the row before, and then this one. */
static inline __attribute__((always_inline)) void blend_block(const Blend *blend, int row,
                                                              const float *inputs, Lanes *sums) {
    const float carry = blend->carries[row];
    if (carry != 0) {
        for (int i = 0; i < BIN_BLOCK / LANES; i++)
            sums[i] *= carry;
    } else {
        for (int i = 0; i < BIN_BLOCK / LANES; i++)
            sums[i] = (Lanes){0};
    }

    for (int t = blend->starts[row]; t < blend->starts[row + 1]; t++) {
        const Lanes *input = (const Lanes *)(inputs + blend->terms[t].input);
        for (int i = 0; i < BIN_BLOCK / LANES; i++)
            sums[i] += blend->terms[t].weight * input[i];
    }
}

static void mix_ranks(const Blend *given, const float *ranks, const float *table, int row_length, int bins,
                      int16_t *forces) {
    const Blend coupling = *given;
    for (int first = 0; first < bins; first += BIN_BLOCK) {
        Lanes sums[BIN_BLOCK / LANES] = {{0}};
        for (int row = 0; row < coupling.rows; row++) {
            const size_t at = (size_t)row * row_length + first;
            blend_block(&coupling, row, ranks + first, sums);

            Lanes values[BIN_BLOCK / LANES];
            for (int i = 0; i < BIN_BLOCK / LANES; i++)
                values[i] = ((const Lanes *)(table + at))[i] + sums[i];
            store_forces((const float *)values, forces + at);
        }
    }
}

/* A word holds what a bin's points give to it, and above that what they give to the next. One add then does
 * for both. */
static void splat_fixed_points(const Tile *tile, Slice slice, uint64_t *words) {
    enum { BLOCK = 64 };
    for (int first = 0; first < tile->fixed_count; first += BLOCK) {
        const Position *positions = tile->fixed + first;
        const int32_t *row_start = tile->fixed_row_start + first, *weights = tile->fixed_weight + first;
        const int count = tile->fixed_count - first < BLOCK ? tile->fixed_count - first : BLOCK;
        uint32_t places[BLOCK];
        uint64_t deposits[BLOCK];
        for (int i = 0; i < count; i++) {
            int32_t projection = project_fixed(positions[i], &slice);
            uint32_t far = weights[i] * fraction_of(projection);
            places[i] = row_start[i] + bin_of(projection);
            deposits[i] = (uint64_t)far << 32 | (weights[i] * FRACTION_ONE - far);
        }

#pragma GCC unroll 4
        for (int i = 0; i < count; i++)
            words[places[i]] += deposits[i];
    }
}

/* ranks = before + those of a row of such words, which it clears. */
static void rank_fixed_points(uint64_t *restrict words, int bins, const float *restrict before,
                              float *restrict ranks) {
    /* Low halves, high halves and sums of either stay under 2^31, so whole words can be added. */
    uint64_t running = 0;
    for (int bin = 0; bin < bins; bin++) {
        running += words[bin];
        words[bin] = running;
    }

    const int32_t total = (int32_t)((uint32_t)running + (running >> 32));
    int32_t throughs[MAX_BINS + 1];
    throughs[0] = 0;
    throughs[1] = (int32_t)(uint32_t)words[0];
    for (int bin = 1; bin < bins; bin++)
        throughs[bin + 1] = (int32_t)((uint32_t)words[bin] + (uint32_t)(words[bin - 1] >> 32));
    for (int bin = 0; bin < bins; bin++)
        ranks[bin] = before[bin] + fixed_rank(throughs[bin + 1], throughs[bin + 1] - throughs[bin], total);
    memset(words, 0, bins * sizeof *words);
}

/* The running sum of a plane's sheared strips. Each run of entries stays in registers while the strips pass:
 * adding strip after strip to memory, at shifting offsets, would stall on every load. */
static void sum_strips(const Tile *tile, const Slice *slice, int plane, float *restrict sum,
                       float *restrict spilt) {
    enum { RUN = STRIP_PAD };
    const float *cells = tile->strips + strips_start(tile, plane, slice->slant, slice->transposed);
    const int length = strip_length(tile, slice->transposed), strips = strip_count(tile, slice->transposed);
    const ptrdiff_t stride = length + STRIP_PAD;
    int32_t shifts[MAX_STRIPS];
    float spills[MAX_STRIPS];
    for (int strip = 0; strip < strips; strip++)
        shifts[strip] = strip_shift(slice, strip, &spills[strip]);

    for (int first = 0; first < slice->length; first += RUN) {
        Lanes run[RUN / LANES] = {{0}}, run_spilt[RUN / LANES] = {{0}};
        for (int strip = 0; strip < strips; strip++) {
            int cell = first - shifts[strip];
            if (cell <= -RUN || cell >= length)
                continue;
#pragma GCC unroll 8
            for (ptrdiff_t i = 0; i < RUN / LANES; i++) {
                Lanes masses = *(const Lanes *)(cells + strip * stride + cell + i * LANES);
                run[i] += masses;
                run_spilt[i] += spills[strip] * masses;
            }
        }
#pragma GCC unroll 8
        for (ptrdiff_t i = 0; i < RUN / LANES; i++) {
            *(Lanes *)(sum + first + i * LANES) = run[i];
            *(Lanes *)(spilt + first + i * LANES) = run_spilt[i];
        }
    }
    accumulate_strips(sum, spilt, slice->length);
}

static void rank_plane(const Tile *tile, Slice slice, int plane, float *scratch, float *restrict ranks) {
    enum { BLOCK = 16 };
    float *restrict sum = scratch;
    float *restrict spilt = sum + tile->longest_sum + STRIP_PAD;
    float *restrict masses = spilt + tile->longest_sum + STRIP_PAD;
    sum_strips(tile, &slice, plane, sum, spilt);
    for (int first = 0; first < slice.bins + 2; first += BLOCK) {
        float places[BLOCK], entries[BLOCK][4];
        int32_t starts[BLOCK];
#pragma omp simd
        for (int i = 0; i < BLOCK; i++) {
            places[i] = place_on_sum(&slice, first + i - 1);
            starts[i] = (int32_t)places[i] - 1;
        }

        keep_in_memory(starts);
        for (int i = 0; i < BLOCK; i++)
            memcpy(entries[i], sum + starts[i], sizeof *entries);
#pragma omp simd
        for (int i = 0; i < BLOCK; i++)
            masses[first + i] = mass_before(entries[i], places[i]);
    }

    for (int bin = 0; bin < slice.bins; bin++)
        ranks[bin] =
            target_rank(masses[bin], masses[bin + 1], masses[bin + 2], sum[slice.length - 1], &slice);
}

/* `scratch` starts as zeros. */
static void tabulate_slice(const Tile *tile, const Slice *slice, void *scratch, float *table) {
    const size_t length = tile->row_length, groups = tile->group_count;
    uint64_t *words = scratch;
    float *ranks = (float *)(words + groups * length) + length; /* after a row of zeros */
    splat_fixed_points(tile, *slice, words);
    for (size_t group = 0; group < groups; group++)
        rank_fixed_points(words + group * length, slice->bins, ranks + group * length - length,
                          ranks + group * length);
    for (int plane = 0; plane < tile->plane_count; plane++)
        rank_plane(tile, *slice, plane, ranks + (groups + tile->plane_count) * length,
                   ranks + (groups + plane) * length);

    for (int first = 0; first < slice->bins; first += BIN_BLOCK) {
        Lanes sums[BIN_BLOCK / LANES] = {{0}};
        for (int row = 0; row < tile->row_count; row++) {
            blend_block(&tile->sources, row, ranks + first, sums);
            for (int i = 0; i < BIN_BLOCK / LANES; i++)
                ((Lanes *)(table + row * length + first))[i] = tile->bias[row] + sums[i];
        }
    }
}
