/* Pairs points of one set with near ones of another. */
#pragma once

#include "pipeline/base/neighbours.h"

typedef struct {
    uint32_t from, to;
    float distance;
} Pair;

typedef struct {
    Vec2 *spots;
    size_t count;
} SpotList;

/* Makes up to `wanted` pairs, closest first, and says how many. NULL on failure. */
Pair *pair_closest(Pool *pool, SpotList from, SpotList to, size_t wanted, size_t *paired);

static inline Vec2 spot_of(const float *point, double aspect) {
    return (Vec2){(float)(point[0] * aspect), point[1]};
}
