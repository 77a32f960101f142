/* A merge sort. The C library's qsort leaves equal items in an order of its own, which would reach the
 * output. */
#include "pipeline/base/sort.h"

#include "pipeline/base/pool.h"

#include <string.h>

typedef struct {
    const Context *context;
    size_t size;
    int (*compare)(const void *, const void *);
    char *spare; /* for half the items */
} Merging;

static void merge_sort(const Merging *merging, char *items, size_t count) {
    if (count < 2 || !context_continues(merging->context))
        return;

    const size_t size = merging->size, half = count / 2;
    char *right = items + half * size, *end = items + count * size;
    merge_sort(merging, items, half);
    merge_sort(merging, right, count - half);

    /* Only the left half needs moving aside: what is written never overtakes the right. */
    char *left = memcpy(merging->spare, items, half * size);
    for (char *to = items; to < right && context_continues(merging->context); to += size) {
        char **next = right < end && merging->compare(right, left) < 0 ? &right : &left;
        memcpy(to, *next, size);
        *next += size;
    }
}

bool sort_items(Context *context, void *items, size_t count, size_t size,
                int (*compare)(const void *, const void *)) {
    Pool scratch = {.context = context};
    const Merging merging = {context, size, compare, pool_take(&scratch, count / 2 + 1, size)};
    if (merging.spare)
        merge_sort(&merging, items, count);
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
