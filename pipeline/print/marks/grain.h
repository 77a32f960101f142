/* A picture's grain: the direction along its edges, carried smoothly into its plain parts. */
#pragma once

#include "pipeline/values/points.h"

typedef struct {
    Rectangle picture;
    fsot_density cosines, sines; /* of twice the angle, and weighted */
} Grain;

/* From the points' picture; if they have none, from where they crowd. `size` is a mark's, in mm. */
bool grain_find(Pool *pool, const Points *points, Rectangle picture, double size, Grain *grain);
/* Radians clockwise from the right, at a place on the page. */
double grain_at(const Grain *grain, double x, double y);
