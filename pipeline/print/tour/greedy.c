/* The first path. The shortest edges that fit are taken first, which leaves many pieces. Those of each island
 * of spots are chained into one, and only then the islands, so that empty ground is crossed once for each. */
#include "pipeline/base/sort.h"
#include "pipeline/print/tour/search.h"

#define NO_SPOT UINT32_MAX

typedef struct {
    uint32_t a, b;
    float length;
} Edge;

typedef struct {
    const TourSearch *search;
    uint32_t (*links)[2]; /* each spot's neighbours on its piece; the first is filled first */
    uint32_t *far_ends;   /* of each end's piece */
    uint32_t *islands;    /* a spot's parent, up to its island's root */
} Joiner;

typedef struct {
    uint32_t island, spot;
} End;

static int compare_edges(const void *left, const void *right) {
    const Edge *a = left, *b = right;
    return (a->length > b->length) - (a->length < b->length);
}

static int compare_ends(const void *left, const void *right) {
    const End *a = left, *b = right;
    if (a->island != b->island)
        return a->island > b->island ? 1 : -1;
    return (a->spot > b->spot) - (a->spot < b->spot);
}

static uint32_t island_of(const Joiner *joiner, uint32_t spot) {
    while (joiner->islands[spot] != spot) {
        joiner->islands[spot] = joiner->islands[joiner->islands[spot]];
        spot = joiner->islands[spot];
    }
    return spot;
}

static bool is_end(const Joiner *joiner, uint32_t spot) {
    return joiner->links[spot][1] == NO_SPOT;
}

static void link_ends(const Joiner *joiner, uint32_t a, uint32_t b) {
    const uint32_t far_of_a = joiner->far_ends[a], far_of_b = joiner->far_ends[b];
    joiner->links[a][joiner->links[a][0] != NO_SPOT] = b;
    joiner->links[b][joiner->links[b][0] != NO_SPOT] = a;
    joiner->far_ends[far_of_a] = far_of_b;
    joiner->far_ends[far_of_b] = far_of_a;
}

static bool has_candidate(const TourSearch *search, uint32_t spot, uint32_t other, int among) {
    for (int i = 0; i < among; i++)
        if (search->candidates[(size_t)spot * CANDIDATES + i] == other)
            return true;
    return false;
}

static bool take_short_edges(const Joiner *joiner, Pool *scratch) {
    const TourSearch *search = joiner->search;
    const int among = search->candidate_count < 5 ? search->candidate_count : 5;
    Edge *edges = pool_take(scratch, search->count, among * sizeof *edges);
    if (!edges)
        return false;

    size_t count = 0;
    for (uint32_t a = 0; a < search->count && context_continues(scratch->context); a++)
        for (int i = 0; i < among; i++) {
            const uint32_t b = search->candidates[(size_t)a * CANDIDATES + i];
            if (a < b || !has_candidate(search, b, a, among))
                edges[count++] = (Edge){a, b, (float)vec2_distance(search->spots[a], search->spots[b])};
        }
    if (!sort_items(scratch->context, edges, count, sizeof *edges, compare_edges))
        return false;

    for (const Edge *edge = edges; edge < edges + count && context_continues(scratch->context); edge++) {
        const uint32_t a = edge->a, b = edge->b;
        /* A stray spot between two islands does not make them one. */
        if (search->usual && edge->length > fminf(search->usual[a], search->usual[b]))
            continue;
        joiner->islands[island_of(joiner, a)] = island_of(joiner, b);
        if (is_end(joiner, a) && is_end(joiner, b) && joiner->far_ends[a] != b)
            link_ends(joiner, a, b);
    }
    return true;
}

/* From the first end on, each piece leads to the nearest end of another. `places` is scratch, one a spot. */
static bool chain_pieces(const Joiner *joiner, const End *ends, size_t count, uint32_t *places) {
    Pool scratch = {.context = joiner->search->pool->context};
    Vec2 *spots = pool_take(&scratch, count, sizeof *spots);
    for (size_t i = 0; spots && i < count; i++) {
        spots[i] = joiner->search->spots[ends[i].spot];
        places[ends[i].spot] = (uint32_t)i;
    }

    Neighbours tree;
    const bool has_tree = spots && neighbours_build(&scratch, &tree, spots, count);
    uint32_t tip = NO_SPOT;
    Found nearest = {0};
    for (bool goes_on = has_tree; goes_on && context_continues(scratch.context);) {
        const uint32_t start = ends[nearest.index].spot, far = joiner->far_ends[start];
        neighbours_take(&tree, places[start]);
        if (far != start)
            neighbours_take(&tree, places[far]);
        if (tip != NO_SPOT)
            link_ends(joiner, tip, start);
        tip = far;
        goes_on = neighbours_find(&tree, joiner->search->spots[tip], 1, &nearest);
    }
    pool_free(&scratch);
    return context_continues(scratch.context);
}

static size_t list_ends(const Joiner *joiner, End *ends) {
    size_t count = 0;
    for (uint32_t spot = 0; spot < joiner->search->count; spot++)
        if (is_end(joiner, spot))
            ends[count++] = (End){island_of(joiner, spot), spot};
    return count;
}

/* Leaves the path's ends in `ends`. */
static bool chain_all(const Joiner *joiner, End *ends, uint32_t *places) {
    const size_t count = list_ends(joiner, ends);
    if (!sort_items(joiner->search->pool->context, ends, count, sizeof *ends, compare_ends))
        return false;

    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && ends[end].island == ends[first].island)
            end++;
        if (end - first > 1 && !chain_pieces(joiner, ends + first, end - first, places))
            return false;
    }
    return chain_pieces(joiner, ends, list_ends(joiner, ends), places) && list_ends(joiner, ends);
}

uint32_t *tour_join_greedily(const TourSearch *search) {
    const size_t count = search->count;
    Pool scratch = {.context = search->pool->context};
    const Joiner joiner = {search, pool_take(&scratch, count, 2 * sizeof(uint32_t)),
                           pool_take(&scratch, count, sizeof(uint32_t)),
                           pool_take(&scratch, count, sizeof(uint32_t))};
    End *ends = pool_take(&scratch, count, sizeof *ends);
    uint32_t *order = pool_take(search->pool, count + 1, sizeof *order);
    const bool has_memory = context_continues(scratch.context);
    for (uint32_t spot = 0; has_memory && spot < count; spot++) {
        joiner.links[spot][0] = joiner.links[spot][1] = NO_SPOT;
        joiner.far_ends[spot] = joiner.islands[spot] = spot;
    }

    const bool is_joined =
        has_memory && take_short_edges(&joiner, &scratch) && chain_all(&joiner, ends, order);
    for (size_t i = 0; is_joined && i < count; i++) {
        const uint32_t *links = i ? joiner.links[order[i - 1]] : &ends->spot;
        order[i] = links[i > 1 && links[0] == order[i - 2]];
    }
    pool_free(&scratch);
    return is_joined ? order : NULL;
}
