/* The library's sort, on a context. */
#pragma once

#include "pipeline/base/context.h"

/* As qsort, but equal items keep their order. When it returns false, the items' contents are unspecified. Any
 * thread may call it. */
bool sort_items(Context *context, void *items, size_t count, size_t size,
                int (*compare)(const void *, const void *));
int compare_floats(const void *left, const void *right);
/* Of a few values, which it reorders. `share` is under 1. */
float quantile_of(float *values, size_t count, double share);
