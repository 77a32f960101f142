#include "pipeline/scene/search.h"

#include "pipeline/values/solve.h"

static void free_tree(void *tree) {
    fsot_boxes_free(tree);
}

bool search_tree_build(Pool *pool, BoxTree *tree) {
    const fsot_options options = solver_options(pool->context, (fsot_options){0}, SOLVE_QUIETLY);
    Progress progress;
    fsot_progress_begin(&progress, &options);
    if (!pool_defer(pool, free_tree, tree))
        return false;
    return fsot_boxes_build(tree, &progress) || (!progress.cancelled && no_memory(pool->context));
}
