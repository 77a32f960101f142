/* The library's trees of boxes and its parting of overlaps, on a context. */
#pragma once

#include "kernels/space/overlaps.h"
#include "pipeline/base/pool.h"

/* The tree has its count, function and subject, and must stay where it is until the pool is freed. */
bool search_tree_build(Pool *pool, BoxTree *tree);
/* The same for items whose neighbours in order are near in space, which is quicker. */
bool search_tree_fit(Pool *pool, BoxTree *tree);
bool part_overlaps(Context *context, Overlaps *overlaps);
