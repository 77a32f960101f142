/* Seeded random numbers that depend on nothing but their arguments. */
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

/* In [0, 1). The generator is PCG's multiplier with a murmur finish. */
static inline double random_unit(Random *random) {
    uint64_t bits = random->state = random->state * 6364136223846793005U + 1442695040888963407U;
    bits = (bits ^ bits >> 33) * 0xff51afd7ed558ccdU;
    bits = (bits ^ bits >> 33) * 0xc4ceb9fe1a85ec53U;
    return (double)(bits >> 11) * 0x1p-53;
}

static inline double random_between(Random *random, double low, double high) {
    return low + (high - low) * random_unit(random);
}

static inline Random random_stream(uint64_t seed, uint64_t stream) {
    Random random = {seed};
    return (Random){(uint64_t)(random_unit(&random) * 0x1p63) + stream * 0xd1342543de82ef95U};
}
