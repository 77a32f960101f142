/* The arithmetic of the binned solver, shared by the CPU and CUDA kernels.
 *
 * Whatever is summed in an order that threads could change is an integer, and floating-point expressions are
 * compiled without contraction, so every back end computes the same bits. Lengths are in bins. */
#pragma once

#include "kernels/core/step.h"

#include <assert.h>
#include <math.h>
#include <stdint.h>

#ifdef __CUDACC__
#define FSOT_SHARED static inline __host__ __device__
#else
#define FSOT_SHARED static inline
#endif

enum {
    BIN_SHIFT = 20,      /* a projection is a bin number with this many binary places */
    FRACTION_SHIFT = 12, /* of which the top 8 are kept */
    FRACTION_ONE = 256,
    COUNT_SHIFT = 20, /* a bin's word: its points above this bit, the sum of their fractions below */
    /* Points are binned and ranked this many at a time, and the ranks added as floats. So neither part of a
     * word can overflow, even if they all share a bin, and nor can a rank. */
    POINT_CHUNK = 4064,
    RANK_ONE = 512,  /* one point, in ranks */
    FORCE_ONE = 256, /* one point out of place, in forces */
    WEIGHT_ONE = 64, /* of a fixed point where the window is fully open */
    PUSH_ONE = 127,
    MAX_SLICES = 512, /* in a step: more could overflow a point's summed push */
    MAX_REACH = 640   /* bins from a tile's centre to its window's edge: more could overflow a projection */
};

static_assert(POINT_CHUNK * (FRACTION_ONE - 1) < 1 << COUNT_SHIFT, "fractions would carry into the count");
static_assert(POINT_CHUNK < 1 << (32 - COUNT_SHIFT), "the count would overflow");
static_assert(INT64_C(32767) * PUSH_ONE * MAX_SLICES <= INT32_MAX, "a push would overflow");

typedef struct {
    int16_t x, y;
} Position;

/* A direction, and what projecting points and the raster on it takes. */
typedef struct {
    int16_t cosine, sine; /* Position to projection */
    int32_t offset;
    int16_t push_x, push_y; /* the unit vector */
    int32_t bins;           /* a multiple of 16 */
    /* The raster is projected by adding up its strips, each shifted by `shear` cells more than the last. */
    int32_t transposed; /* the strips are of columns */
    int32_t slant;      /* which of their versions is nearest to this direction */
    int32_t length;     /* of their sum */
    float first_shift, shear;
    float origin, pitch; /* bin b lies at origin + pitch x b on that sum */
    float blur;          /* side tap that makes the target as soft as binned points are */
} Slice;

typedef struct {
    int32_t input; /* where its row starts */
    float weight;
} Term;

/* A matrix that turns rows of bins into others. Row r is carries[r] x row r - 1, plus the terms from
 * starts[r] to starts[r + 1] - 1. Most inputs are running sums over the groups, so a class that is a run of
 * groups takes two terms, however long it is. */
typedef struct {
    int32_t rows;
    int32_t *starts;
    float *carries;
    Term *terms;
} Blend;

/* A point that moves, with Adam's moments. */
typedef struct {
    float x, y, mean_x, mean_y, square;
} Momentum;

FSOT_SHARED int32_t project(Position position, const Slice *slice) {
    return position.x * slice->cosine + position.y * slice->sine + slice->offset;
}

FSOT_SHARED int32_t bin_of(int32_t projection) {
    return projection >> BIN_SHIFT;
}

FSOT_SHARED int32_t fraction_of(int32_t projection) {
    return projection >> FRACTION_SHIFT & (FRACTION_ONE - 1);
}

FSOT_SHARED uint32_t deposit_of(int32_t projection) {
    return 1U << COUNT_SHIFT | (uint32_t)fraction_of(projection);
}

FSOT_SHARED int32_t count_in(uint32_t word) {
    return (int32_t)(word >> COUNT_SHIFT);
}

/* The rank at a bin's centre: the points before it, and half of what linear splatting gives the bin.
 * `through` counts the points up to and including this bin. */
FSOT_SHARED float rank_at(int32_t through, uint32_t word, uint32_t previous_word) {
    const uint32_t fractions = (1U << COUNT_SHIFT) - 1;
    return (float)(RANK_ONE * through - FRACTION_ONE * count_in(word) - (int32_t)(word & fractions) -
                   (int32_t)(previous_word & fractions));
}

FSOT_SHARED float clamp_to(float value, float limit) {
    value = value < limit ? value : limit;
    return value > -limit ? value : -limit;
}

FSOT_SHARED int16_t to_short(float value) {
    return (int16_t)(int32_t)clamp_to(value, 32767);
}

/* The weights add up to 255, not 256: each is then the other with its bits flipped. */
FSOT_SHARED int32_t force_between(int16_t here, int16_t next, int32_t fraction) {
    return (here * (FRACTION_ONE - 1 - fraction) + next * fraction) >> 8;
}

FSOT_SHARED int16_t smoothed_force(int16_t before, int16_t here, int16_t after) {
    return (int16_t)((before + 2 * here + after + 2) >> 2);
}

/* One bin of a blend's row. `before` is that of the row before. */
FSOT_SHARED float blend_row(const Blend *blend, int32_t row, const float *inputs, float before) {
    float sum = blend->carries[row] != 0 ? blend->carries[row] * before : 0;
    for (int32_t t = blend->starts[row]; t < blend->starts[row + 1]; t++)
        sum += blend->terms[t].weight * inputs[blend->terms[t].input];
    return sum;
}

/* A fixed point may lie beyond the bins; there it only counts as before, or after, all the others. */
FSOT_SHARED int32_t project_fixed(Position position, const Slice *slice) {
    int32_t projection = project(position, slice), last = ((slice->bins - 1) << BIN_SHIFT) - 1;
    return projection < 0 ? 0 : projection > last ? last : projection;
}

/* Points before a bin's centre, less half of them all, from the fixed points' splatted weights. */
FSOT_SHARED float fixed_rank(int32_t through, int32_t own, int32_t total) {
    return (float)((through - own) - (total - through)) * (0.5F / (WEIGHT_ONE * FRACTION_ONE));
}

/* Where a strip starts on the sum of strips, and the share of each cell that goes one place further. */
FSOT_SHARED int32_t strip_shift(const Slice *slice, int32_t strip, float *spill) {
    float shift = slice->first_shift + slice->shear * (float)strip;
    int32_t whole = (int32_t)shift;
    *spill = shift - (float)whole;
    return whole;
}

/* Makes the strips' sum a running one. `spilt` is what each entry passes on to the next. */
FSOT_SHARED void accumulate_strips(float *sum, const float *spilt, int32_t length) {
    float through = 0;
    for (int32_t i = 0; i < length; i++) {
        through += sum[i];
        sum[i] = through - spilt[i];
    }
}

/* Where a bin lies on the running sum of strips, with an entry before it and two after. */
FSOT_SHARED float place_on_sum(const Slice *slice, int32_t bin) {
    float at = slice->origin + slice->pitch * (float)bin, last = (float)(slice->length - 3);
    at = at > 1 ? at : 1;
    return at < last ? at : last;
}

/* Catmull-Rom interpolation of those four entries: unlike a linear one, it adds no blur. */
FSOT_SHARED float mass_before(const float *entries, float place) {
    float t = place - (float)(int32_t)place, base = entries[1];
    float before = entries[0] - base, next = entries[2] - base, after = entries[3] - base;
    return base +
           0.5F * t * (next - before + t * (2 * before + 4 * next - after + t * (after - before - 3 * next)));
}

/* The target's mass before a bin, less half of it all, from mass_before at the bin and its neighbours. */
FSOT_SHARED float target_rank(float before, float here, float after, float total, const Slice *slice) {
    float rank = here + slice->blur * ((before - here) + (after - here)) - 0.5F * total;
    return slice->pitch > 0 ? rank : -rank;
}

/* Adam with one second moment a point, so that the step has no preferred axis. */
FSOT_SHARED Momentum advance(Momentum motion, int32_t push_x, int32_t push_y, float pace, Step step) {
    float x = (float)push_x, y = (float)push_y;
    motion.mean_x = x + step.momentum * (motion.mean_x - x);
    motion.mean_y = y + step.momentum * (motion.mean_y - y);
    motion.square = step.memory * motion.square + (1 - step.memory) * (x * x + y * y);
    float scale = step.rate * pace / sqrtf(motion.square + 1);
    motion.x = clamp_to(motion.x + scale * motion.mean_x, step.limit_x);
    motion.y = clamp_to(motion.y + scale * motion.mean_y, step.limit_y);
    return motion;
}

FSOT_SHARED int16_t quantise(float coordinate, float quantum) {
    return (int16_t)((int32_t)(coordinate * quantum + 32768.5F) - 32768);
}
