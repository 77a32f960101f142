/* One ink's dots on a grid, beside how many the frame wants there. Lengths are in cells, from the grid's
 * corner. */
#pragma once

#include "kernels/core/random.h"
#include "pipeline/motion/plane.h"
#include "stages/optimize/motion/crowd.h"

#include "kernels/fsot.h"

#define CELLS_A_SPACING 1.4F

typedef struct {
    Crowd *crowd;
    int ink;
    const fsot_density *density;
    Plane wanted; /* dots a cell */
    size_t count;

    Pool *pool;
    int32_t *firsts, *nexts; /* lists of each cell's dots, which end with -1 */
    size_t room;             /* of `nexts` */
} Tally;

/* The density is scaled to `wanted` dots. */
bool tally_open(Pool *pool, Tally *tally, Crowd *crowd, int ink, const fsot_density *density, const int *size,
                size_t wanted);
/* Dots less those wanted, in each cell. */
Plane tally_surplus(Pool *pool, const Tally *tally);
/* The usual distance between the ink's dots at a place. */
float tally_spacing(const Tally *tally, Vec2 at);

/* The distance from a dot to the nearest other, against the usual there; at most 1. */
float tally_clearance(const Tally *tally, size_t index);
Vec2 tally_place(const Tally *tally, const Dot *dot);

/* Adds a dot in the widest gap near a place, or takes away the most crowded. Each moves `at` to where it did,
 * and is false if it could not. */
bool tally_add_near(Tally *tally, FsotRandom *random, float reach, Vec2 *at);
bool tally_take_near(Tally *tally, float reach, Vec2 *at);
