/* A picture's grain: the direction along its edges, carried smoothly into its plain parts. */
#pragma once

#include "pipeline/values/points.h"

typedef struct {
    Rectangle picture;
    fsot_density cosines, sines; /* of twice the angle, and weighted */
} Grain;

/* Where a picture has no grain, strokes rise to the right, as a right hand hatches. */
#define PLAIN_ANGLE (-0.6)

typedef struct {
    Rectangle picture;
    double size;        /* of a mark, in the same units */
    double plain_angle; /* radians clockwise */
    double plain_slope; /* a change of tone, over the picture's size, that counts for as much as that angle */
    fsot_density plain; /* where that angle is to hold, from 0 to 1; or without values */
} GrainPlan;

/* It follows their guides where it can. */
bool grain_of_inks(Pool *pool, const Densities *inks, const GrainPlan *plan, Grain *grain);

/* From the points' picture; if they have none, from where they crowd. `size` is a mark's, in mm. */
bool grain_find(Pool *pool, const Points *points, Rectangle picture, double size, Grain *grain);
/* Radians clockwise from the right, at a place on the page. */
double grain_at(const Grain *grain, double x, double y);
/* The same as a unit vector, of the two that which is nearer to `near`. */
Vec2 grain_heading(const Grain *grain, Vec2 at, Vec2 near);
