/* A proof: marks drawn on a grid over their picture, and what more ink at each place would cost. */
#pragma once

#include "pipeline/print/pixels/trace_pixels.h"
#include "pipeline/values/densities.h"

/* Lightness, green to red, blue to yellow. */
enum { PROOF_AXES = 3 };

typedef struct {
    Pool *pool;
    Rectangle picture;
    int columns, rows, inks;
    size_t pixels;
    double pixel_size, spacing; /* mm */

    float overprints[1 << MAX_INKS][PROOF_AXES];
    float *wanted[PROOF_AXES];
    float *weights; /* the eye's, of an error in each pixel */

    /* From the last drawing. */
    const Sheet *sheet;
    uint32_t *stencils; /* ink after ink */
    float *slopes[PROOF_AXES];
} Proof;

/* The densities have their picture. Lengths are in mm. */
bool proof_open(Pool *pool, const Densities *inks, Rectangle picture, double spacing, double diameter,
                Proof *proof);
bool proof_draw(Proof *proof, const Sheet *sheet);
/* How the cost would change if an ink's edge at this place moved along `across`, a unit vector. It is 0 where
 * the ink has no edge, as under another mark. */
float proof_edge_slope(const Proof *proof, int ink, Vec2 at, Vec2 across);
