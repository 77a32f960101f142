#include "pipeline/base/value.h"

#include <assert.h>

typedef struct {
    atomic_int holders;
    Pool pool;
    max_align_t data[];
} ValueHeader;

static ValueHeader *header_of(const void *value) {
    return (ValueHeader *)((char *)value - offsetof(ValueHeader, data));
}

void *value_new(Context *context, size_t size) {
    ValueHeader *header = calloc(1, sizeof *header + size);
    if (!header) {
        no_memory(context);
        return NULL;
    }
    header->holders = 1;
    header->pool = (Pool){.context = context, .bytes = sizeof *header + size};
    return header->data;
}

Pool *value_pool(void *value) {
    Pool *pool = &header_of(value)->pool;
    assert(pool->context && "a sealed value cannot change");
    return pool;
}

void value_seal(void *value) {
    value_pool(value)->context = NULL;
}

const void *value_hold(const void *value) {
    header_of(value)->holders++;
    return value;
}

void value_release(const void *value) {
    if (!value)
        return;
    ValueHeader *header = header_of(value);
    if (--header->holders)
        return;
    pool_free(&header->pool);
    free(header);
}

static void let_go(void *value) {
    value_release(value);
}

bool pool_hold(Pool *pool, const void *value) {
    pool->bytes += value_bytes(value);
    return pool_defer(pool, let_go, (void *)value_hold(value));
}

size_t value_bytes(const void *value) {
    return header_of(value)->pool.bytes;
}
