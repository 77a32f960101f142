/* Maps that belong to a picture. Each is stretched over the whole of it, and follows its turn, mirror and
 * crop. */
#pragma once

#include "stages/load/original.h"

typedef enum { VIGNETTE_NONE, VIGNETTE_OVAL, VIGNETTE_ROUND } Vignette;

/* `paths` has one, or NULL, for each map. The mask goes into the picture's alpha, and the detail into its own
 * plane. `dodge` gets a plane from the call's scratch, or NULL. A picture far coarser than its maps is first
 * enlarged, to at most `most_pixels`.
 */
bool maps_apply(const Call *call, const char *const *paths, const Adjustments *framing, double most_pixels,
                Picture *picture, const float **dodge);

/* `softness` is the share of its radius over which it fades. */
bool vignette_apply(Pool *pool, Vignette vignette, double softness, Picture *picture);
