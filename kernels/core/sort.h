/* A sort that can be cancelled, and needs no memory of its own. */
#pragma once

#include "kernels/core/progress.h"

/* As qsort, for items of at most 16 bytes. When cancelled it leaves them in some other order. */
void fsot_sort(Progress *progress, void *items, size_t count, size_t size,
               int (*compare)(const void *, const void *));
