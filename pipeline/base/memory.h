/* Allocation that never returns NULL: when memory runs out, the program says so and exits with status 1. */
#ifndef DOTWORK_MEMORY_H
#define DOTWORK_MEMORY_H

#include "pipeline/base/error.h"

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define NEVER_NULL __attribute__((returns_nonnull))

_Noreturn void out_of_memory(void);
/* Zeroed. */
NEVER_NULL void *allocate(size_t count, size_t size);
NEVER_NULL void *reallocate(void *block, size_t count, size_t size);
NEVER_NULL void *duplicate(const void *block, size_t count, size_t size);
/* Makes room for item number `count` of an array that only ever grows by one. */
NEVER_NULL void *grow(void *block, size_t count, size_t size);

/* Blocks that are all freed together. */
typedef struct {
    void **blocks;
    size_t count;
} Pool;

NEVER_NULL void *pool_adopt(Pool *pool, void *block);
NEVER_NULL void *pool_take(Pool *pool, size_t count, size_t size);
NEVER_NULL char *pool_print(Pool *pool, const char *format, ...) PRINTF_LIKE(2);
void pool_free(Pool *pool);

#endif
