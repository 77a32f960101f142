#include "pipeline/engine/cache.h"

#include "kernels/threads/lock.h"
#include "pipeline/base/value.h"

#include <stdlib.h>
#include <string.h>

/* Searching a list of this length costs less than the quickest stage. */
enum { MOST_ENTRIES = 1024 };

typedef struct {
    Digest key;
    const void *value;
} CacheEntry;

struct dotwork_cache {
    FsotLock lock;
    size_t budget, bytes;
    int count;
    CacheEntry entries[MOST_ENTRIES]; /* the least recently used first */
};

Cache *cache_new(size_t budget) {
    Cache *cache = calloc(1, sizeof *cache);
    if (!cache)
        return NULL;
    fsot_lock_open(&cache->lock);
    cache->budget = budget;
    return cache;
}

/* The cache's hold on the value passes to the caller. */
static const void *take_out(Cache *cache, int index) {
    const void *value = cache->entries[index].value;
    cache->count--;
    cache->bytes -= value_bytes(value);
    memmove(cache->entries + index, cache->entries + index + 1, (cache->count - index) * sizeof(CacheEntry));
    return value;
}

static const void *take_out_key(Cache *cache, const Digest *key) {
    for (int i = 0; i < cache->count; i++)
        if (!memcmp(&cache->entries[i].key, key, sizeof *key))
            return take_out(cache, i);
    return NULL;
}

static void put_last(Cache *cache, const Digest *key, const void *value) {
    cache->entries[cache->count++] = (CacheEntry){*key, value_hold(value)};
    cache->bytes += value_bytes(value);
}

void cache_free(Cache *cache) {
    if (!cache)
        return;
    for (int i = 0; i < cache->count; i++)
        value_release(cache->entries[i].value);
    fsot_lock_close(&cache->lock);
    free(cache);
}

size_t cache_bytes(Cache *cache) {
    fsot_lock(&cache->lock);
    size_t bytes = cache->bytes;
    fsot_unlock(&cache->lock);
    return bytes;
}

const void *cache_find(Cache *cache, const Digest *key) {
    fsot_lock(&cache->lock);
    const void *value = take_out_key(cache, key);
    if (value)
        put_last(cache, key, value);
    fsot_unlock(&cache->lock);
    return value;
}

void cache_add(Cache *cache, const Digest *key, const void *value) {
    if (value_bytes(value) > cache->budget)
        return;

    fsot_lock(&cache->lock);
    value_release(take_out_key(cache, key));
    while (cache->count == MOST_ENTRIES || cache->bytes + value_bytes(value) > cache->budget)
        value_release(take_out(cache, 0));
    put_last(cache, key, value);
    fsot_unlock(&cache->lock);
}

void cache_forget(Cache *cache, const Digest *key) {
    fsot_lock(&cache->lock);
    value_release(take_out_key(cache, key));
    fsot_unlock(&cache->lock);
}
