#include "pipeline/print/tour/tour.h"

#include "pipeline/base/threads.h"
#include "pipeline/print/tour/search.h"

/* An edge is usual up to so many times the distance to a spot's fourth neighbour. */
#define USUAL_REACH 2.0F

typedef struct {
    TourSearch *search;
    Neighbours tree;
} Finding;

static void find_candidates(void *user, size_t spot, int thread) {
    const Finding *finding = user;
    const TourSearch *search = finding->search;
    Found found[CANDIDATES + 1];
    const int count =
        neighbours_find(&finding->tree, search->spots[spot], search->candidate_count + 1, found);
    (void)thread;

    int kept = 0;
    for (int i = 0; i < count && kept < search->candidate_count; i++)
        if (found[i].index != spot)
            search->candidates[spot * CANDIDATES + kept++] = found[i].index;
    if (search->usual)
        search->usual[spot] = USUAL_REACH * found[count > 4 ? 4 : count - 1].distance;
}

void tour_list(const TourSearch *search, uint32_t *order) {
    uint32_t spot = search->count;
    for (uint32_t i = 0; i < search->count; i++) {
        spot = cycle_step(&search->cycle, spot, true);
        order[i] = spot;
    }
}

static bool begin(TourSearch *search, TourUse use) {
    Pool *pool = search->pool;
    const size_t count = search->count;
    search->candidate_count = count > CANDIDATES ? CANDIDATES : (int)count - 1;
    search->candidates = pool_take(pool, count, CANDIDATES * sizeof(uint32_t));
    search->usual = use == TOUR_TO_DRAW ? pool_take(pool, count, sizeof(float)) : NULL;
    search->queue = pool_take(pool, count, sizeof(uint32_t));
    search->is_queued = pool_take(pool, count, sizeof(bool));
    search->has_changed = pool_take(pool, count, sizeof(bool));

    Finding finding = {.search = search};
    if (!neighbours_build(pool, &finding.tree, search->spots, count) ||
        !context_share(pool->context, count, 512, find_candidates, &finding))
        return false;

    uint32_t *order = tour_join_greedily(search);
    if (!order)
        return false;
    order[count] = search->count;
    for (size_t i = 0; i < count; i++)
        tour_enqueue(search, order[i]);
    return cycle_begin(pool, &search->cycle, order, search->count + 1);
}

/* Undoing a crossing always shortens the path, so that alone must end. Improving may cross it again, so that
 * is given only a few rounds. */
static bool search_tour(TourSearch *search, TourUse use) {
    enum { IMPROVING_ROUNDS = 8 };
    size_t crossings = 1;
    for (int round = 0; crossings && context_continues(search->pool->context); round++) {
        if (round < IMPROVING_ROUNDS)
            tour_improve(search);
        if (use == TOUR_TO_TRAVEL)
            break;
        if (!tour_uncross(search, &crossings))
            return false;
    }
    return context_continues(search->pool->context);
}

/* In the order of the tree's nodes, where those near in space are near in memory. */
static uint32_t *order_by_place(Pool *pool, Pool *scratch, const Vec2 *spots, size_t count, TourUse use) {
    Neighbours tree;
    Vec2 *sorted = pool_take(scratch, count, sizeof *sorted);
    uint32_t *order = pool_take(pool, count, sizeof *order);
    if (!sorted || !order || !neighbours_build(scratch, &tree, spots, count))
        return NULL;
    for (size_t i = 0; i < count; i++)
        sorted[i] = tree.nodes[i].spot;

    TourSearch search = {scratch, sorted, .count = (uint32_t)count};
    if (!begin(&search, use) || !search_tour(&search, use))
        return NULL;
    tour_list(&search, order);
    for (size_t i = 0; i < count; i++)
        order[i] = tree.nodes[order[i]].index;
    return order;
}

uint32_t *tour_through(Pool *pool, const Vec2 *spots, size_t count, TourUse use) {
    if (count <= 2)
        return pool_copy(pool, (const uint32_t[]){0, 1}, 2, sizeof(uint32_t));

    Pool scratch = {.context = pool->context};
    uint32_t *order = order_by_place(pool, &scratch, spots, count, use);
    pool_free(&scratch);
    return order;
}
