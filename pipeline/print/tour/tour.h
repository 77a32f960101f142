/* A short open path through points: pieces joined greedily, and then improved three edges at a time. */
#pragma once

#include "pipeline/base/neighbours.h"

typedef enum {
    TOUR_TO_TRAVEL,
    TOUR_TO_DRAW /* it never crosses itself, and goes out of its way to keep off empty ground */
} TourUse;

/* Returns the spots' indices in order, from `pool`; or NULL. Cost: nearly linear, at about 150 bytes a spot.
 */
uint32_t *tour_through(Pool *pool, const Vec2 *spots, size_t count, TourUse use);
