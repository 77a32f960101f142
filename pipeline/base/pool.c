#include "pipeline/base/pool.h"

#include <assert.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

typedef struct Allocation {
    struct Allocation *older, *newer;
    size_t size;
    void (*clean_up)(void *); /* of the object whose address is the data */
    max_align_t data[];
} Allocation;

static Allocation *block_of(void *data) {
    return (Allocation *)((char *)data - offsetof(Allocation, data));
}

static bool fits(size_t count, size_t size) {
    return !size || count <= (PTRDIFF_MAX - sizeof(Allocation)) / size;
}

/* Points the neighbours of a block that is new, or has moved, at it. */
static void *link_block(Pool *pool, Allocation *block, size_t size) {
    if (block->older)
        block->older->newer = block;
    if (block->newer)
        block->newer->older = block;
    else
        pool->newest = block;

    pool->bytes += size - block->size;
    block->size = size;
    return block->data;
}

void *pool_take(Pool *pool, size_t count, size_t size) {
    assert(pool->context && "a finished value cannot change");
    Allocation *block = fits(count, size) ? calloc(1, sizeof(Allocation) + count * size) : NULL;
    if (!block) {
        no_memory(pool->context);
        return NULL;
    }
    block->older = pool->newest;
    return link_block(pool, block, sizeof(Allocation) + count * size);
}

void *pool_copy(Pool *pool, const void *items, size_t count, size_t size) {
    /* In pieces, since touching fresh pages is slow enough to delay a cancellation. */
    enum { PIECE = 1 << 24 };
    char *copy = pool_take(pool, count, size);
    size_t total = count * size;
    for (size_t at = 0; copy && at < total; at += PIECE) {
        if (at && !context_continues(pool->context))
            return NULL;
        memcpy(copy + at, (const char *)items + at, total - at < PIECE ? total - at : PIECE);
    }
    return copy;
}

void *pool_resize(Pool *pool, void *block, size_t count, size_t size) {
    if (!block)
        return pool_take(pool, count, size);

    Allocation *moved =
        fits(count, size) ? realloc(block_of(block), sizeof(Allocation) + count * size) : NULL;
    if (!moved) {
        no_memory(pool->context);
        return NULL;
    }
    return link_block(pool, moved, sizeof(Allocation) + count * size);
}

void *pool_grow(Pool *pool, void *block, size_t count, size_t size) {
    bool is_full = (count & (count - 1)) == 0;
    return is_full ? pool_resize(pool, block, count ? 2 * count : 1, size) : block;
}

void pool_drop(Pool *pool, void *block) {
    if (!block)
        return;

    Allocation *dropped = block_of(block);
    if (dropped->older)
        dropped->older->newer = dropped->newer;
    if (dropped->newer)
        dropped->newer->older = dropped->older;
    else
        pool->newest = dropped->older;
    pool->bytes -= dropped->size;
    free(dropped);
}

const char *pool_print(Pool *pool, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);

    char *text = pool_take(pool, size, 1);
    if (!text)
        return "";
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

bool pool_defer(Pool *pool, void (*clean_up)(void *), void *object) {
    void **slot = pool_take(pool, 1, sizeof object);
    if (!slot) {
        clean_up(object);
        return false;
    }
    *slot = object;
    block_of(slot)->clean_up = clean_up;
    return true;
}

void pool_take_over(Pool *pool, Pool *from) {
    Allocation *oldest = from->newest;
    if (!oldest)
        return;
    while (oldest->older)
        oldest = oldest->older;

    oldest->older = pool->newest;
    if (pool->newest)
        pool->newest->newer = oldest;
    pool->newest = from->newest;
    pool->bytes += from->bytes;
    *from = (Pool){.context = from->context};
}

void pool_free(Pool *pool) {
    while (pool->newest) {
        Allocation *block = pool->newest;
        pool->newest = block->older;
        void **slot = (void *)block->data;
        if (block->clean_up)
            block->clean_up(*slot);
        free(block);
    }
    pool->bytes = 0;
}
