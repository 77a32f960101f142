/* SplitMix64. A stream is named by a seed and a number, so results never depend on who draws first. */
#pragma once

#include <math.h>
#include <stdint.h>

#include "kernels/maths/elementary.h"

#define FSOT_PI 3.14159265358979323846
#define FSOT_GOLDEN 0.61803398874989484820

typedef struct {
    uint64_t state;
} FsotRandom;

static inline uint64_t fsot_random_bits(FsotRandom *random) {
    uint64_t bits = random->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static inline FsotRandom fsot_random_stream(uint64_t seed, uint64_t stream) {
    FsotRandom random = {seed};
    random.state = fsot_random_bits(&random) + stream;
    random.state = fsot_random_bits(&random);
    return random;
}

/* In [0, 1). */
static inline double fsot_random_unit(FsotRandom *random) {
    return (double)(fsot_random_bits(random) >> 11) * 0x1p-53;
}

static inline double fsot_random_between(FsotRandom *random, double low, double high) {
    return low + (high - low) * fsot_random_unit(random);
}

static inline uint32_t fsot_random_below(FsotRandom *random, uint32_t limit) {
    return (uint32_t)(((fsot_random_bits(random) >> 32) * limit) >> 32);
}

static inline void fsot_random_direction(FsotRandom *random, int dimensions, double *direction) {
    double length = 0;
    while (length < 1e-9) {
        for (int axis = 0; axis < dimensions; axis++) {
            double radius = sqrt(-2 * fsot_log(1 - fsot_random_unit(random)));
            direction[axis] = radius * fsot_cos(2 * FSOT_PI * fsot_random_unit(random));
            length += direction[axis] * direction[axis];
        }
    }
    for (int axis = 0; axis < dimensions; axis++)
        direction[axis] /= sqrt(length);
}
