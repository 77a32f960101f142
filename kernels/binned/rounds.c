/* Which regions see one another, and so in what order they are solved. */
#include "kernels/binned/tiling.h"

#include <stdlib.h>

/* Regions are searched in runs of this many, each within one box. */
enum { RUN_LENGTH = 32 };

static bool overlap(const SolveTask *task, const Box *a, const Box *b) {
    for (int axis = 0; axis < 2; axis++) {
        double apart = fabs(a->low[axis] + a->high[axis] - b->low[axis] - b->high[axis]) / 2;
        if (task->problem.domain == FSOT_TOROIDAL && apart > task->extent[axis] / 2)
            apart = task->extent[axis] - apart;
        if (apart > (a->high[axis] - a->low[axis] + b->high[axis] - b->low[axis]) / 2)
            return false;
    }
    return true;
}

/* Holds the bounds and the windows of these regions. */
static Box hull_of(const Region *regions, int count) {
    Box hull = regions->bounds;
    for (int i = 0; i < count; i++)
        for (int axis = 0; axis < 2; axis++) {
            hull.low[axis] =
                lesser(hull.low[axis], lesser(regions[i].bounds.low[axis], regions[i].window.low[axis]));
            hull.high[axis] =
                greater(hull.high[axis], greater(regions[i].bounds.high[axis], regions[i].window.high[axis]));
        }
    return hull;
}

/* Neighbours are regions of which one can see the other's points. Returns how many a region has. */
static int find_neighbours(const Tiling *tiling, const SolveTask *task, const Box *hulls, int index,
                           int *found) {
    const Region *region = &tiling->regions[index];
    const Box own = hull_of(region, 1);
    int count = 0;
    for (int first = 0; first < tiling->count; first += RUN_LENGTH) {
        if (!overlap(task, &own, &hulls[first / RUN_LENGTH]))
            continue;
        for (int i = first; i < first + RUN_LENGTH && i < tiling->count; i++) {
            const Region *other = &tiling->regions[i];
            if (i != index && (overlap(task, &region->window, &other->bounds) ||
                               overlap(task, &other->window, &region->bounds)))
                found[count++] = i;
        }
    }
    return count;
}

static bool link_neighbours(Tiling *tiling, const SolveTask *task, const Box *hulls) {
    size_t used = 0, capacity = 0;
    for (int i = 0; i < tiling->count; i++) {
        if (!fsot_progress_poll(task->progress))
            return false;
        if (used + tiling->count > capacity) {
            capacity = 2 * capacity + tiling->count;
            int *neighbours = realloc(tiling->neighbours, capacity * sizeof *neighbours);
            if (!neighbours)
                return false;
            tiling->neighbours = neighbours;
        }

        Region *region = &tiling->regions[i];
        region->first_neighbour = used;
        region->neighbour_count = find_neighbours(tiling, task, hulls, i, tiling->neighbours + used);
        used += region->neighbour_count;
    }
    return true;
}

static bool assign_rounds(Tiling *tiling) {
    tiling->order = malloc((tiling->count + 1) * sizeof *tiling->order);
    if (!tiling->order)
        return false;
    for (int i = 0; i < tiling->count; i++)
        tiling->regions[i].round = -1;
    for (int round = 0, placed = 0; placed < tiling->count; round++) {
        for (int i = 0; i < tiling->count; i++) {
            Region *region = &tiling->regions[i];
            bool is_free = region->round < 0;
            for (int n = 0; is_free && n < region->neighbour_count; n++)
                is_free = tiling->regions[tiling->neighbours[region->first_neighbour + n]].round != round;
            if (is_free) {
                region->round = round;
                region->place = placed;
                tiling->order[placed++] = i;
            }
        }
    }
    return true;
}

bool fsot_tiling_order(Tiling *tiling, const SolveTask *task) {
    Box *hulls = calloc(tiling->count / RUN_LENGTH + 1, sizeof *hulls);
    if (!hulls)
        return false;
    for (int first = 0; first < tiling->count; first += RUN_LENGTH)
        hulls[first / RUN_LENGTH] =
            hull_of(tiling->regions + first, (int)lesser(RUN_LENGTH, tiling->count - first));

    bool is_ordered = link_neighbours(tiling, task, hulls) && assign_rounds(tiling);
    free(hulls);
    return is_ordered;
}

bool fsot_tiling_allows(const Tiling *tiling, size_t place, const bool *finished) {
    const Region *region = &tiling->regions[tiling->order[place]];
    for (int n = 0; n < region->neighbour_count; n++) {
        const Region *neighbour = &tiling->regions[tiling->neighbours[region->first_neighbour + n]];
        if (neighbour->round < region->round && !finished[neighbour->place])
            return false;
    }
    return true;
}
