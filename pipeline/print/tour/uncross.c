/* Finds edges that cross, and exchanges them for two that do not. */
#include "pipeline/base/search.h"
#include "pipeline/print/tour/search.h"

#include <string.h>

typedef struct {
    TourSearch *search;
    const uint32_t *order; /* as it was when the tree was made */
    size_t edge;           /* that is being tried: from that place in the order to the next */
    size_t undone;
} Uncrosser;

static Bounds bounds_of_edge(const void *subject, size_t edge) {
    const Uncrosser *uncrosser = subject;
    const Vec2 a = uncrosser->search->spots[uncrosser->order[edge]],
               b = uncrosser->search->spots[uncrosser->order[edge + 1]];
    return bounds_with(bounds_around((Vec3){a.x, a.y, 0}, 0), (Vec3){b.x, b.y, 0});
}

static bool lie_apart(Vec2 from, Vec2 to, Vec2 a, Vec2 b) {
    return vec2_orientation(from, to, a) * vec2_orientation(from, to, b) < 0;
}

static void try_pair(void *user, size_t other) {
    Uncrosser *uncrosser = user;
    TourSearch *search = uncrosser->search;
    const Vec2 *spots = search->spots;
    const uint32_t a = uncrosser->order[uncrosser->edge], b = uncrosser->order[uncrosser->edge + 1];
    const uint32_t c = uncrosser->order[other], d = uncrosser->order[other + 1];
    if (!lie_apart(spots[a], spots[b], spots[c], spots[d]) ||
        !lie_apart(spots[c], spots[d], spots[a], spots[b]))
        return;

    /* An earlier exchange may have turned either edge round, or taken it away. */
    const bool is_forwards = cycle_step(&search->cycle, a, true) == b;
    const bool runs_alike = cycle_step(&search->cycle, c, is_forwards) == d;
    if (cycle_step(&search->cycle, a, is_forwards) != b ||
        (!runs_alike && cycle_step(&search->cycle, d, is_forwards) != c))
        return;

    cycle_exchange(&search->cycle, a, b, runs_alike ? c : d, runs_alike ? d : c);
    const uint32_t touched[] = {a, b, c, d};
    for (size_t i = 0; i < COUNT_OF(touched); i++)
        tour_enqueue(search, touched[i]);
    uncrosser->undone++;
}

bool tour_uncross(TourSearch *search, size_t *count) {
    Pool scratch = {.context = search->pool->context};
    uint32_t *order = pool_take(&scratch, search->count, sizeof *order);
    const bool *had_changed = pool_copy(&scratch, search->has_changed, search->count, sizeof(bool));
    Uncrosser uncrosser = {search, .order = order};
    BoxTree tree = {search->count - 1, bounds_of_edge, .subject = &uncrosser};
    if (order)
        tour_list(search, order);

    if (order && had_changed && search_tree_fit(&scratch, &tree)) {
        memset(search->has_changed, 0, search->count * sizeof(bool));
        for (size_t edge = 0; edge < tree.count && context_continues(scratch.context); edge++) {
            uncrosser.edge = edge;
            if (had_changed[order[edge]] && had_changed[order[edge + 1]])
                fsot_boxes_visit(&tree, bounds_of_edge(&uncrosser, edge), try_pair, &uncrosser);
        }
    }
    *count = uncrosser.undone;
    pool_free(&scratch);
    return context_continues(scratch.context);
}
