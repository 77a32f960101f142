#include "pipeline/base/search.h"
#include "pipeline/base/solve.h"

static void free_tree(void *tree) {
    fsot_boxes_free(tree);
}

static bool make_tree(Pool *pool, BoxTree *tree, bool (*make)(BoxTree *, Progress *)) {
    Progress progress;
    progress_of_context(pool->context, &progress);
    if (!pool_defer(pool, free_tree, tree))
        return false;
    return make(tree, &progress) || (!progress.cancelled && no_memory(pool->context));
}

bool search_tree_build(Pool *pool, BoxTree *tree) {
    return make_tree(pool, tree, fsot_boxes_build);
}

bool search_tree_fit(Pool *pool, BoxTree *tree) {
    return make_tree(pool, tree, fsot_boxes_fit);
}

bool part_overlaps(Context *context, Overlaps *overlaps) {
    Progress progress;
    progress_of_context(context, &progress);
    return fsot_part_overlaps(overlaps, &progress) || (!progress.cancelled && no_memory(context));
}
