/* A sort that can be cancelled. */
#pragma once

#include "kernels/core/progress.h"

/* As qsort, but equal items keep their order: qsort leaves them in one of its own, which would reach the
 * output. `spare` has room for half the items. When cancelled it leaves their contents unspecified. */
void fsot_sort(Progress *progress, void *items, size_t count, size_t size,
               int (*compare)(const void *, const void *), void *spare);
