/* A quick stand-in for solving and polishing. Error diffusion deals the dots out over a grid, and each then
 * steps away from its neighbours a few times. Their number is near the real one, but not the same. */
#pragma once

#include "pipeline/values/points.h"

/* False where dots are so few that solving is as quick. */
bool sketch_suits(const Densities *inks, size_t point_count);

/* `numbers` has each ink's density of dots, as a load. `points` has its dot area and domain, and gets a
 * count, coordinates, groups and tones. `mask` may be NULL. Cost: about half a microsecond a dot. */
bool sketch_points(Pool *pool, const Densities *inks, const fsot_density *numbers, const fsot_density *mask,
                   Points *points);
