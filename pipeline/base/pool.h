/* Memory, and anything else that needs freeing, with one clean-up for all of it.
 *
 * When memory runs out, the pool tells its context and returns NULL. So after taking several blocks, one call
 * of context_continues checks them all. A pool belongs to one thread. */
#pragma once

#include "pipeline/base/context.h"

#include <stdlib.h>

/* Starts as {.context = context}. */
typedef struct {
    Context *context;
    struct Allocation *newest;
    size_t bytes;
} Pool;

/* Zeroed. */
void *pool_take(Pool *pool, size_t count, size_t size);
void *pool_copy(Pool *pool, const void *items, size_t count, size_t size);
/* `block` is from this pool, or NULL. What is added is not zeroed. After a failure the pool still frees it.
 */
void *pool_resize(Pool *pool, void *block, size_t count, size_t size);
/* Makes room for item number `count` of an array that only ever grows by one. */
void *pool_grow(Pool *pool, void *block, size_t count, size_t size);
/* Frees one block early. It may be NULL. */
void pool_drop(Pool *pool, void *block);
/* Never NULL: empty when memory runs out. */
const char *pool_print(Pool *pool, const char *format, ...) PRINTF_LIKE(2);

/* Has pool_free call `clean_up`. If that cannot be arranged, calls it now and returns false. */
bool pool_defer(Pool *pool, void (*clean_up)(void *), void *object);
/* Leaves `from` empty. */
void pool_take_over(Pool *pool, Pool *from);
/* Newest first. The pool can be used again. */
void pool_free(Pool *pool);
