#include "pipeline/base/sort.h"

#include "kernels/core/sort.h"
#include "pipeline/base/pool.h"
#include "pipeline/base/solve.h"

bool sort_items(Context *context, void *items, size_t count, size_t size,
                int (*compare)(const void *, const void *)) {
    Progress progress;
    progress_of_context(context, &progress);
    void *spare = malloc((count / 2 + 1) * size);
    if (!spare)
        return no_memory(context);
    fsot_sort(&progress, items, count, size, compare, spare);
    free(spare);
    return context_continues(context);
}

int compare_floats(const void *left, const void *right) {
    const float a = *(const float *)left, b = *(const float *)right;
    return (a > b) - (a < b);
}

float quantile_of(float *values, size_t count, double share) {
    qsort(values, count, sizeof *values, compare_floats);
    return values[(size_t)(share * (double)count)];
}
