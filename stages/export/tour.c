/* Nearest neighbour first, then 2-opt among close pairs. */
#include "stages/export/tour.h"

#include "pipeline/values/neighbours.h"

#include <math.h>

/* Turning a longer stretch round costs more time than it is likely to save. */
enum { CANDIDATES = 8, LONGEST_REVERSAL = 30000, MOST_PASSES = 12 };

typedef struct {
    const Spot *spots;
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
        tour->order[tour->places[last] = (uint32_t)a] = last;
        tour->order[tour->places[first] = (uint32_t)b] = first;
    }
    return true;
}

static bool improve(const Tour *tour, const Found *candidates, int found) {
    bool improved = false;
    for (size_t dot = 0; dot < tour->count; dot++)
        for (int c = 0; c < found; c++) {
            size_t own = tour->places[dot], other = tour->places[candidates[dot * CANDIDATES + c].index];
            size_t a = own < other ? own : other, b = own + other - a;
            improved |= try_reversal(tour, a, b) || (a && try_reversal(tour, a - 1, b - 1));
        }
    return improved;
}

void tour_order(Dot *dots, size_t count) {
    Spot *spots = allocate(count, sizeof *spots);
    Tour tour = {spots, count, allocate(count, sizeof(uint32_t)), allocate(count, sizeof(uint32_t))};
    Found *candidates = allocate(count, CANDIDATES * sizeof *candidates), nearest;
    for (size_t i = 0; i < count; i++)
        spots[i] = (Spot){dots[i].x, dots[i].y};
    Neighbours tree;
    neighbours_build(&tree, spots, count);
#pragma omp parallel for
    for (size_t i = 0; i < count; i++)
        neighbours_find(&tree, spots[i], CANDIDATES, candidates + i * CANDIDATES);
    for (size_t i = 0; i < count; i++) {
        neighbours_find(&tree, i ? spots[tour.order[i - 1]] : (Spot){0, 0}, 1, &nearest);
        neighbours_take(&tree, nearest.index);
        tour.order[i] = nearest.index;
        tour.places[nearest.index] = (uint32_t)i;
    }
    int pass = 0;
    while (pass < MOST_PASSES && improve(&tour, candidates, count < CANDIDATES ? (int)count : CANDIDATES))
        pass++;
    Dot *unordered = duplicate(dots, count, sizeof *dots);
    for (size_t i = 0; i < count; i++)
        dots[i] = unordered[tour.order[i]];
    neighbours_free(&tree);
    free(unordered);
    free(candidates);
    free(tour.order);
    free(tour.places);
    free(spots);
}
