/* Paths over a world, and the rows of objects along them. */
#pragma once

#include "pipeline/values/world.h"

/* Lays the path through the places, by straight lines or a curve. It must then stay where it is. */
bool path_lay(Pool *pool, const Vec3 *through, size_t count, bool is_smooth, Path *path);
/* Seen from above. At most `limit`. */
float path_distance(const Path *path, Vec3 at, float limit);

/* Sets the world's row_anchors. On a map, `densities` has each kind's. A place is left empty where its kind
 * may not stand, or where its footprint would overlap an earlier one. */
bool world_lay_rows(Pool *pool, Pool *scratch, World *world, const fsot_density *densities);
