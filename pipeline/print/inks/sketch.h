/* A quick stand-in for solving and polishing: dots on a honeycomb, chosen by error diffusion. They have the
 * size of the real ones, and average to the same colours, but their number is not the same. */
#pragma once

#include "pipeline/values/points.h"

/* False where dots are so few that solving is as quick, or so sparse that the honeycomb would be slow. */
bool sketch_suits(const Densities *inks, size_t point_count);
/* `points` has its dot area and domain, and gets a count, coordinates, groups and tones. `mask` may be NULL.
 * Cost: about a microsecond a dot with four inks, doubling with each more. */
bool sketch_points(Pool *pool, const Densities *inks, const fsot_density *mask, Points *points);
