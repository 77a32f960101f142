/* Adds dots where an ink is short and takes them away where it is over, and nowhere that the eye would not
 * see it. */
#pragma once

#include "stages/optimize/motion/tally.h"

/* Dots so near a birth or a death must make room. */
#define STIR_SPACINGS 1.4F

/* Ends within `slack` of `wanted` dots. `stirred`, on the tally's grid, is raised about each
 * change. */
bool census_take(Tally *tally, size_t wanted, size_t slack, FsotRandom *random, Plane stirred);
/* Raises it to 1 at a place, falling to a half at a radius. Both are in its cells. */
void stir_around(Plane stirred, Vec2 at, float radius);
