/* One ink's strokes along a grain, spaced for its tone with a pen of one width, and crossed in the shadows.
 * Lengths are in widths of the picture. */
#pragma once

#include "pipeline/print/marks/grain.h"

enum { HATCHING_LAYERS = 3 };

typedef struct {
    const Grain *grain;
    const fsot_density *coverage;
    double pen;
    double turn; /* of the first layer from the grain, in radians clockwise */
    int evenings;

    uint64_t seed;
} HatchingPlan;

/* Fills in the strokes of each layer. */
bool hatching_lay(Pool *pool, const HatchingPlan *plan, Polylines *layers);
