#include "stages/optimize/motion/pairs.h"

static void sift_down(Pair *heap, size_t count) {
    size_t at = 0;
    while (2 * at + 1 < count) {
        size_t child = 2 * at + 1;
        if (child + 1 < count && heap[child + 1].distance < heap[child].distance)
            child++;
        if (heap[at].distance <= heap[child].distance)
            return;

        Pair held = heap[at];
        heap[at] = heap[child];
        heap[child] = held;
        at = child;
    }
}

/* The heap holds each point's last known distance to a free partner. Those only grow, so the top is the
 * closest pair once it is up to date. A point that was outbid often takes the nearest that is left. */
Pair *pair_closest(Pool *pool, SpotList from, SpotList to, size_t wanted, size_t *paired) {
    enum { PATIENCE = 24 };
    Neighbours tree;
    Pair *pairs = pool_take(pool, wanted, sizeof *pairs), *heap = pool_take(pool, from.count, sizeof *heap);
    uint8_t *tries = pool_take(pool, from.count, 1);
    if (!neighbours_build(pool, &tree, to.spots, to.count))
        return NULL;
    for (size_t i = 0; i < from.count; i++)
        heap[i] = (Pair){(uint32_t)i, UINT32_MAX, -1};

    size_t waiting = from.count;
    *paired = 0;
    while (*paired < wanted && waiting) {
        Found found;
        if (!context_continues(pool->context))
            return NULL;
        if (!neighbours_find(&tree, from.spots[heap->from], 1, &found))
            break;

        bool is_current = found.index == heap->to || ++tries[heap->from] > PATIENCE;
        *heap = (Pair){heap->from, found.index, found.distance};
        if (is_current) {
            pairs[(*paired)++] = *heap;
            neighbours_take(&tree, found.index);
            *heap = heap[--waiting];
        }
        sift_down(heap, waiting);
    }
    return pairs;
}
