#include "kernels/core/sort.h"

#include <string.h>

void fsot_sort(Progress *progress, void *items, size_t count, size_t size,
               int (*compare)(const void *, const void *), void *spare) {
    if (count < 2 || (count > POLL_INTERVAL && !fsot_progress_poll(progress)))
        return;

    const size_t half = count / 2;
    char *to = items, *right = to + half * size, *end = to + count * size;
    fsot_sort(progress, items, half, size, compare, spare);
    fsot_sort(progress, right, count - half, size, compare, spare);

    /* Only the left half needs moving aside: what is written never overtakes the right. */
    char *left = memcpy(spare, items, half * size);
    for (size_t merged = 0; to < right && fsot_progress_lasts(progress, merged); merged++, to += size) {
        char **next = right < end && compare(right, left) < 0 ? &right : &left;
        memcpy(to, *next, size);
        *next += size;
    }
}
