/* Chooses the size of dots together with their number.
 *
 * With one size, light tones are noisy, since their few dots stand far apart, and shadows take most of the
 * dots. Here a dot's area grows with its ink's load, and the number makes up the rest. The count and the tone
 * stay. A map of detail scales the areas further.
 */
#pragma once

#include "pipeline/values/points.h"

typedef struct {
    SizeRange range;
    bool has_one_size_a_place; /* for all the inks */
    double gap;                /* that must stay between marks, in usual diameters */
    const fsot_density *mask;  /* or NULL */
} SizePlan;

/* `numbers` gets each ink's density of dots, as the load that they would have at the usual size. */
bool sizing_shape(Pool *pool, const Densities *inks, const SizePlan *plan, Densities *numbers);

/* Gives scales to points that were placed by such densities, and makes their tones those of the inks again.
 */
bool sizing_apply(Pool *pool, Points *points);

/* How far each dot may grow before the inks pass their limit there. From the pool. */
float *sizing_ceilings(Pool *pool, const Points *points);

/* Makes the tiles of a mosaic follow the map of detail too. */
void sizing_refine_tiles(float *tiles, const float *fineness, size_t pixels);
