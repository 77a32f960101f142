/* The Delaunay triangles of points, by Qhull. */
#pragma once

#include "pipeline/values/trace.h"

/* Qhull takes about 600 bytes a point, and cannot be interrupted. */
enum { MOST_CELLS = 2000000 };
#define NO_TRIANGLE UINT32_MAX

typedef struct {
    uint32_t corners[3];
    uint32_t beyond[3]; /* the triangle across from each corner */
    double centre[2];   /* of the circle through its corners */
} Triangle;

typedef struct {
    Triangle *triangles;
    size_t count;
} Delaunay;

/* Four more points far around the picture close every cell, and have the numbers from `count` on. Of points
 * in one place, only one takes part. */
bool delaunay_make(Pool *pool, const Vec2 *spots, size_t count, Rectangle picture, Delaunay *delaunay);
