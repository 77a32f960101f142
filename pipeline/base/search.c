#include "pipeline/base/search.h"

static void free_tree(void *tree) {
    fsot_boxes_free(tree);
}

static bool goes_on(void *context, double done) {
    (void)done;
    return context_continues(context);
}

static bool make_tree(Pool *pool, BoxTree *tree, bool (*make)(BoxTree *, Progress *)) {
    Progress progress;
    fsot_progress_begin(&progress, &(fsot_options){.progress = goes_on, .user = pool->context});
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
