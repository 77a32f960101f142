/* Daylight on a set. The sun, and each of several parts of the sky, has a depth map that tells what it
 * reaches.
 */
#pragma once

#include "stages/render/solid/depth.h"

enum { SKY_PARTS = 12 };

typedef struct {
    DepthMap sun, sky[SKY_PARTS];
    float shadow; /* how much of the sun a shadow loses */
} Daylight;

/* `detail` is the side of the sun's map. */
bool daylight_cast(Pool *pool, const Set *set, Vec3 to_sun, int detail, Daylight *daylight);

typedef struct {
    Vec3 at;
    Vec3 facet, normal; /* the triangle's own, and the one to shade by. Both face the viewer */
    Vec3 colour;
    float roughness;
} SurfacePoint;

/* The linear light that leaves towards the viewer. */
Vec3 daylight_shade(const Daylight *daylight, const SurfacePoint *point, Vec3 to_viewer);
