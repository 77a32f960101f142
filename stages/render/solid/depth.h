/* A set as seen along one direction, with no perspective: what is nearest at each sample of a grid. */
#pragma once

#include "stages/render/solid/set.h"

/* Unit vectors. */
typedef struct {
    Vec3 right, down, towards; /* the last is towards the viewer */
} Sight;

typedef struct {
    uint32_t actor, triangle;
} Hit;

typedef struct {
    Sight sight;
    float left, top;  /* of the grid, along the sight's axes */
    float density[2]; /* samples a unit */
    int columns, rows;
    float *nearness; /* -INFINITY where there is nothing */
    Hit *hits;       /* may be NULL */
} DepthMap;

/* `towards` is not straight up or down. */
Sight sight_from(Vec3 towards);
/* Of all that is in the set, along the sight's three axes. */
Bounds set_bounds_along(const Set *set, Sight sight);
/* Fills in the map, unless the run stops. `scratch` has room for the set's most vertices. */
void depth_map_draw(const Context *context, const Set *set, const DepthMap *map, Vec3 *scratch);
/* Takes places into the map's samples, and their nearness. */
Pose pose_in_map(const DepthMap *map, Pose pose);
/* Of a sample, against three corners that are in the map's samples. */
void weights_in_triangle(const Vec3 *corners, float x, float y, float *weights);
