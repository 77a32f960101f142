#include "pipeline/base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

_Noreturn void out_of_memory(void) {
    fputs("dotwork: out of memory; try fewer points, a smaller picture or a lower dpi\n", stderr);
    /* Unlike exit, this is safe while other threads run. Unfinished files are removed by its handler. */
    quick_exit(STATUS_FAILED);
}

static void *checked(void *block) {
    if (!block)
        out_of_memory();
    return block;
}

void *allocate(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *reallocate(void *block, size_t count, size_t size) {
    return checked(reallocarray(block, count ? count : 1, size));
}

void *duplicate(const void *block, size_t count, size_t size) {
    void *copy = allocate(count, size);
    return count ? memcpy(copy, block, count * size) : copy;
}

void *grow(void *block, size_t count, size_t size) {
    bool is_full = (count & (count - 1)) == 0;
    return is_full ? reallocate(block, 2 * count, size) : block;
}

void *pool_adopt(Pool *pool, void *block) {
    pool->blocks = grow(pool->blocks, pool->count, sizeof(void *));
    return pool->blocks[pool->count++] = checked(block);
}

void *pool_take(Pool *pool, size_t count, size_t size) {
    return pool_adopt(pool, allocate(count, size));
}

char *pool_print(Pool *pool, const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return pool_adopt(pool, length < 0 ? NULL : text);
}

void pool_free(Pool *pool) {
    while (pool->count)
        free(pool->blocks[--pool->count]);
    free(pool->blocks);
    pool->blocks = NULL;
}
