/* A picture's plain background: what is smooth, nearly of one tone, large, and runs from its edge to a
 * subject. */
#pragma once

#include "pipeline/values/densities.h"
#include "pipeline/values/picture.h"

/* From 0 to 1, with a soft border. */
bool background_find(Pool *pool, const Picture *picture, Colour paper, fsot_density *plain);
/* The densities' values are their own to change. */
bool background_remove(Pool *scratch, const fsot_density *plain, Densities *inks);
