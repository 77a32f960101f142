/* Picture files as they are before any adjustment: kept decoded in the cache, and shown to a host. */
#pragma once

#include "pipeline/engine/stage.h"
#include "stages/load/footage.h"

enum { MASK_MAP, DODGE_MAP, DETAIL_MAP, GUIDES_MAP, MAP_COUNT };

/* picture_load, but with a cache the file is decoded only once. */
bool original_load(Pool *pool, Cache *cache, const char *path, const Adjustments *adjustments,
                   double most_pixels, Picture *picture);

/* The same, for adjustments that only turn and crop. A sketch keeps the result, since the next is likely to
 * differ only in its tone or in one map. */
bool original_frame(Pool *pool, const Call *call, const char *path, const Adjustments *framing,
                    double most_pixels, Picture *picture);

/* Fills in the call's view, if it has one. What the footage points to must be from the view's pool. `first`
 * is any frame, as the stage gave it. `maps` has a path or NULL for each, or is NULL. */
bool original_show(const Call *call, const Footage *footage, const char *const *maps,
                   const Adjustments *adjustments, const Picture *first);
