/* Nearest neighbour first, then 2-opt among close pairs. */
#include "stages/export/tour.h"

#include "pipeline/base/threads.h"
#include "pipeline/values/neighbours.h"

#include <math.h>

/* Turning a longer stretch round costs more time than it is likely to save. */
enum { CANDIDATES = 8, LONGEST_REVERSAL = 30000, MOST_PASSES = 12 };

typedef struct {
    const Context *context;
    Spot *spots;
    size_t count;
    uint32_t *order, *places;
} Tour;

/* Between two places on the tour. The end is open, so leaving it is free. */
static double gap(const Tour *tour, size_t a, size_t b) {
    if (a >= tour->count || b >= tour->count)
        return 0;
    Spot from = tour->spots[tour->order[a]], to = tour->spots[tour->order[b]];
    return sqrtf((from.x - to.x) * (from.x - to.x) + (from.y - to.y) * (from.y - to.y));
}

/* Reverses the places after `a` up to `b`, if that shortens the tour. */
static bool try_reversal(const Tour *tour, size_t a, size_t b) {
    if (b - a < 2 || b - a > LONGEST_REVERSAL ||
        gap(tour, a, b) + gap(tour, a + 1, b + 1) > gap(tour, a, a + 1) + gap(tour, b, b + 1) - 1e-5)
        return false;
    for (a++; a < b; a++, b--) {
        uint32_t first = tour->order[a], last = tour->order[b];
        tour->order[a] = last;
        tour->order[b] = first;
        tour->places[last] = (uint32_t)a;
        tour->places[first] = (uint32_t)b;
    }
    return true;
}

static bool improve(const Tour *tour, const Found *candidates, int found) {
    bool improved = false;
    for (size_t dot = 0; dot < tour->count && context_continues(tour->context); dot++)
        for (int c = 0; c < found; c++) {
            size_t own = tour->places[dot], other = tour->places[candidates[dot * CANDIDATES + c].index];
            size_t a = own < other ? own : other, b = own + other - a;
            improved |= try_reversal(tour, a, b) || (a && try_reversal(tour, a - 1, b - 1));
        }
    return improved;
}

/* Empties the tree. */
static void visit_nearest(const Tour *tour, Neighbours *tree) {
    Spot at = {0, 0};
    for (size_t i = 0; i < tour->count && context_continues(tour->context); i++) {
        Found nearest;
        neighbours_find(tree, at, 1, &nearest);
        neighbours_take(tree, nearest.index);
        tour->order[i] = nearest.index;
        tour->places[nearest.index] = (uint32_t)i;
        at = tour->spots[nearest.index];
    }
}

typedef struct {
    const Neighbours *tree;
    const Spot *spots;
    Found *candidates;
} CandidateSearch;

static void find_candidates(void *user, size_t spot, int thread) {
    const CandidateSearch *search = user;
    (void)thread;
    neighbours_find(search->tree, search->spots[spot], CANDIDATES, search->candidates + spot * CANDIDATES);
}

static bool order_marks(Pool *scratch, Mark *marks, size_t count) {
    Context *context = scratch->context;
    const Tour tour = {.context = context,
                       .spots = pool_take(scratch, count, sizeof(Spot)),
                       .count = count,
                       .order = pool_take(scratch, count, sizeof(uint32_t)),
                       .places = pool_take(scratch, count, sizeof(uint32_t))};
    Found *candidates = pool_take(scratch, count, CANDIDATES * sizeof *candidates);
    if (!context_continues(context))
        return false;
    for (size_t i = 0; i < count; i++)
        tour.spots[i] = (Spot){marks[i].x, marks[i].y};

    Neighbours tree;
    if (!neighbours_build(scratch, &tree, tour.spots, count))
        return false;
    context_share(context, count, 256, find_candidates, &(CandidateSearch){&tree, tour.spots, candidates});

    visit_nearest(&tour, &tree);
    for (int pass = 0; pass < MOST_PASSES; pass++)
        if (!improve(&tour, candidates, count < CANDIDATES ? (int)count : CANDIDATES))
            break;

    const Mark *unordered = pool_copy(scratch, marks, count, sizeof *marks);
    if (!context_continues(context))
        return false;
    for (size_t i = 0; i < count; i++)
        marks[i] = unordered[tour.order[i]];
    return true;
}

bool tour_order(Context *context, Mark *marks, size_t count) {
    Pool scratch = {.context = context};
    bool ordered = order_marks(&scratch, marks, count);
    pool_free(&scratch);
    return ordered;
}
