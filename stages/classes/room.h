/* Where objects may stand. */
#pragma once

#include "pipeline/values/world.h"

/* For each cell of a grid over the world: how many metres, at least, all of it lies from excluded or steep
 * ground; negative on such ground. `excluded` may have no values, and `max_slope` (degrees) may be NAN. */
float *measure_room(Pool *pool, const World *world, const fsot_density *excluded, double max_slope, int width,
                    int height);
