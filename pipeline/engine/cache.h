/* Results of stages, kept within a budget for later runs. Any threads may share one cache. */
#pragma once

#include "pipeline/base/hash.h"

#include <stddef.h>

typedef struct dotwork_cache Cache;

/* NULL when out of memory. */
Cache *cache_new(size_t budget);
/* No run may still be using it. It may be NULL. */
void cache_free(Cache *cache);
/* Never above the budget. A value that several results share counts once for each, and so does a clip's work
 * on disk. */
size_t cache_bytes(Cache *cache);

/* For the engine. Returns the value, held for the caller, or NULL. */
const void *cache_find(Cache *cache, const Digest *key);
/* Holds a sealed value, dropping those least recently used to make room. One over the budget is not kept. */
void cache_add(Cache *cache, const Digest *key, const void *value);
void cache_forget(Cache *cache, const Digest *key);
