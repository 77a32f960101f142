/* A long list is split about pivots, as Hoare does, until its parts are short enough for qsort. */
#include "kernels/core/sort.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { SHORT_LIST = 1 << 16 };

typedef struct {
    _Alignas(max_align_t) char bytes[16];
} Item;

/* Returns how many items it left in the lower part: at least one, and not all. */
static size_t partition(char *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    Item pivot, held;
    memcpy(&pivot, items + (count - 1) / 2 * size, size);
    char *low = items, *high = items + (count - 1) * size;
    while (true) {
        while (compare(low, &pivot) < 0)
            low += size;
        while (compare(high, &pivot) > 0)
            high -= size;
        if (low >= high)
            return (size_t)(high - items) / size + 1;

        memcpy(&held, low, size);
        memcpy(low, high, size);
        memcpy(high, &held, size);
        low += size;
        high -= size;
    }
}

void fsot_sort(Progress *progress, void *items, size_t count, size_t size,
               int (*compare)(const void *, const void *)) {
    assert(size <= sizeof(Item));
    char *rest = items;
    while (count > SHORT_LIST && fsot_progress_poll(progress)) {
        size_t lower = partition(rest, count, size, compare);
        fsot_sort(progress, rest, lower, size, compare);
        rest += lower * size;
        count -= lower;
    }
    if (fsot_progress_poll(progress))
        qsort(rest, count, size, compare);
}
