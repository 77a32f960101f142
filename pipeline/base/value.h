/* Values: what stages hand on. A value is a plain struct with a pool for all that it points to.
 *
 * One stage fills it in. Once sealed it never changes, so any number of stages and threads may hold it, and
 * the last to let go frees it. */
#pragma once

#include "pipeline/base/pool.h"

/* Zeroed, and held once. */
void *value_new(Context *context, size_t size);
/* Until the value is sealed. */
Pool *value_pool(void *value);
void value_seal(void *value);

const void *value_hold(const void *value);
/* `value` may be NULL. */
void value_release(const void *value);
/* Holds it until the pool is freed, and counts its bytes in the pool's. */
bool pool_hold(Pool *pool, const void *value);
/* With all that it holds. */
size_t value_bytes(const void *value);
