/* Short lists go to qsort, and are then merged. */
#include "pipeline/base/sort.h"

#include "pipeline/base/pool.h"

#include <string.h>

enum { SHORT_LIST = 1 << 16 };

bool sort_items(Context *context, void *items, size_t count, size_t size,
                int (*compare)(const void *, const void *)) {
    if (count <= SHORT_LIST) {
        if (count)
            qsort(items, count, size, compare);
        return context_continues(context);
    }

    size_t half = count / 2;
    char *to = items, *right = to + half * size, *end = to + count * size;
    if (!sort_items(context, to, half, size, compare) ||
        !sort_items(context, right, count - half, size, compare))
        return false;

    /* Only the left half needs moving aside: what is written never overtakes the right. */
    Pool scratch = {.context = context};
    const char *left = pool_copy(&scratch, items, half, size);
    for (; left && to < right && context_continues(context); to += size) {
        if (right < end && compare(right, left) < 0) {
            memcpy(to, right, size);
            right += size;
        } else {
            memcpy(to, left, size);
            left += size;
        }
    }
    pool_free(&scratch);
    return context_continues(context);
}

static int compare_floats(const void *left, const void *right) {
    const float a = *(const float *)left, b = *(const float *)right;
    return (a > b) - (a < b);
}

float quantile_of(float *values, size_t count, double share) {
    qsort(values, count, sizeof *values, compare_floats);
    return values[(size_t)(share * (double)count)];
}
