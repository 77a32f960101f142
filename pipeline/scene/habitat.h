/* How much a kind likes a place, from 0 to 1: for the ground there, and for the objects already placed. */
#pragma once

#include "pipeline/values/world.h"

/* Whether bands, clumps, paths or other objects make it like any place less than another. */
bool kind_is_choosy(const World *world, int kind);
/* For its bands, its clumps and the paths. Limits are widened by `margin`, so that they hold that far around.
 */
float habitat_of_ground(const World *world, int kind, Vec3 at, Vec3 normal, float margin);
/* That, with its paint and the world's mask and slope limit. */
float habitat_on_mesh(const World *world, int kind, const fsot_mesh_point *place);

typedef struct {
    Vec3 at; /* on a map, with no height */
    float radius;
} Landmark;

/* Objects that are placed. */
typedef struct {
    const World *world;
    Landmark *landmarks; /* in the order of their stands; after them, any copies beyond a world that tiles */
    BoxTree footprints;
    BoxTree of_kind[MOST_KINDS]; /* of those that some kind is tied to */
} Others;

/* NULL on failure. */
const Others *others_gather(Pool *pool, const World *world, const Anchor *anchors, size_t count);
/* For its ties to other kinds, and to keep off their footprints. */
float habitat_among(const Others *others, int kind, Vec3 at, float margin);

/* Each multiplies a kind's grid over a map by its habitat. */
bool grid_fit_to_ground(Context *context, const World *world, int kind, const fsot_density *grid);
bool grid_fit_among(Context *context, const Others *others, int kind, const fsot_density *grid);
