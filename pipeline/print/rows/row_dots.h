/* Dots in rows, as in a hedcut. They are closer along a row than rows are, so they join up in the shadows.
 * Lengths are in widths of the picture. */
#pragma once

#include "pipeline/values/points.h"

/* Between dots, over that between rows. */
#define ROW_STEP 0.7

typedef struct {
    double spacing;     /* between rows, where a map of detail is mid grey */
    double plain_angle; /* radians clockwise */
    fsot_density plain; /* the background */
    Polylines barriers;
    int evenings;
    uint64_t seed;
} HedcutPlan;

/* What a map of detail makes of the spacing at a pixel. */
float row_spacing_share(const Densities *inks, size_t pixel);

/* `points` gets its count and coordinates, row after row, over the whole picture. */
bool rows_place(Pool *pool, const Densities *inks, const HedcutPlan *plan, Points *points);

/* Both size each dot for the tone of the paper that is nearest to it. The points have their dot area, scales,
 * and an origin with its inks, sizes and row spacing. The first goes by a formula, and ignores the least
 * size. The second goes on from there, by drawing them. */
bool rows_size(Context *context, Points *points);
bool rows_refine_sizes(Context *context, int rounds, Points *points);
