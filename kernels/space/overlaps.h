/* Pushes balls apart, pair by pair, until none overlap: footprints on a mesh or a map, and marks that keep a
 * gap. */
#pragma once

#include "kernels/space/boxes.h"

typedef struct {
    Vec3 at;
    float radius;
} Ball;

/* A pair is pushed apart by `overshoot` times its overlap, and by the share `room` of its radii. More parts a
 * crowd sooner, and leaves it less even. */
typedef struct {
    float overshoot, room;
    int most_rounds;
} PartingRule;

typedef struct {
    size_t count;
    Ball *balls;
    /* Moves a ball, as far as its ground lets it. The direction is a unit vector. */
    void (*push)(void *user, size_t ball, Vec3 direction, float distance);
    void *user;
    Vec2 period; /* of x and y, where opposite edges meet; else zeros */
    PartingRule rule;
    bool *is_left_out; /* if given, it gets the balls that still overlap an earlier one that is kept */

    /* What the last round met. */
    size_t pairs;
    float worst_depth, worst_ratio; /* the second is a distance over what it should be */
} Overlaps;

/* False when out of memory or cancelled. */
bool fsot_part_overlaps(Overlaps *overlaps, Progress *progress);

#define FOOTPRINT_RULE ((PartingRule){1, 0.013F, 600})

/* A little larger, so that rounding coordinates of this size cannot make footprints touch. */
static inline float safe_radius(double footprint, double coordinates) {
    return footprint > 0 ? (float)(1.002 * footprint + 3e-7 * coordinates) : 0;
}
