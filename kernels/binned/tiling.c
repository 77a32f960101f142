/* Cuts the domain into regions with a k-d tree, so that their size follows the local density. */
#include "kernels/binned/tiling.h"

#include "kernels/core/random.h"

#include <stdlib.h>

/* A point may leave its region by this many mean spacings. */
#define MARGIN 3.0

typedef struct {
    Tiling *tiling;
    const Task *task;
    const Sweep *sweep;
    FsotRandom random;
    int capacity;
    bool wraps;
} Cutter;

static double side(const Box *box, int axis) {
    return box->high[axis] - box->low[axis];
}

static Box grown(const Cutter *cutter, Box box, double by) {
    for (int axis = 0; axis < 2; axis++) {
        box.low[axis] -= by;
        box.high[axis] += by;
        if (!cutter->wraps) {
            box.low[axis] = fmax(box.low[axis], 0);
            box.high[axis] = fmin(box.high[axis], cutter->task->extent[axis]);
        }
    }
    return box;
}

/* Blank paper does not count, so it does not widen the halo. */
static double mean_spacing(const Cutter *cutter, const Box *core, const uint32_t *members, size_t count) {
    enum { CELLS = 12 };
    bool occupied[CELLS][CELLS] = {{false}};
    int cells = 0;
    for (size_t i = 0; i < count && fsot_progress_allows(cutter->task->progress, i); i++) {
        int cell[2];
        for (int axis = 0; axis < 2; axis++) {
            double at = tiling_coordinate(cutter->tiling, cutter->task, members[i], axis) - core->low[axis];
            cell[axis] = (int)fmax(0, fmin(CELLS - 1, CELLS * at / side(core, axis)));
        }
        cells += !occupied[cell[0]][cell[1]];
        occupied[cell[0]][cell[1]] = true;
    }
    double share = count < (size_t)2 * CELLS * CELLS ? 1 : (double)cells / (CELLS * CELLS);
    return sqrt(share * side(core, 0) * side(core, 1) / (double)count);
}

/* A tile's tables cost the cube of its width, so it covers only the points that can move. */
static Box around_movers(const Cutter *cutter, const uint32_t *members, size_t count) {
    const float *mobility = cutter->task->options.mobility;
    Box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < count; i++) {
        bool moves = !mobility || mobility[members[i]] > 0;
        bool is_last_chance = i + 1 == count && isinf(box.low[0]);
        if (!moves && !is_last_chance)
            continue;
        for (int axis = 0; axis < 2; axis++) {
            double at = tiling_coordinate(cutter->tiling, cutter->task, members[i], axis);
            box.low[axis] = fmin(box.low[axis], at);
            box.high[axis] = fmax(box.high[axis], at);
        }
    }
    return box;
}

static bool add_region(Cutter *cutter, Box core, size_t first, size_t count) {
    Tiling *tiling = cutter->tiling;
    if (tiling->count == cutter->capacity) {
        cutter->capacity = 2 * cutter->capacity + 16;
        Region *regions = realloc(tiling->regions, cutter->capacity * sizeof *regions);
        if (!regions)
            return false;
        tiling->regions = regions;
    }

    double spacing = mean_spacing(cutter, &core, tiling->members + first, count);
    double margin = MARGIN * spacing, halo = cutter->sweep->halo * spacing;
    if (cutter->wraps) {
        /* The window must not come round to the region's own points. */
        const double *extent = cutter->task->extent;
        double room = fmin(extent[0] - side(&core, 0), extent[1] - side(&core, 1));
        double fit = fmin(1, room / (2 * margin + halo));
        margin *= fit;
        halo *= fit;
    }

    Box reach =
        grown(cutter, cutter->sweep->is_whole ? core : around_movers(cutter, tiling->members + first, count),
              margin);
    tiling->regions[tiling->count++] = (Region){.bounds = grown(cutter, core, margin),
                                                .reach = reach,
                                                .window = grown(cutter, reach, halo),
                                                .halo = halo,
                                                .first = first,
                                                .count = count};
    return true;
}

/* Moves the members below `at` to the front, and returns how many they are. */
static size_t partition(const Cutter *cutter, uint32_t *members, size_t count, int axis, double at) {
    size_t below = 0;
    for (size_t i = 0; i < count && fsot_progress_allows(cutter->task->progress, i); i++) {
        uint32_t member = members[i];
        if (tiling_coordinate(cutter->tiling, cutter->task, member, axis) < at) {
            members[i] = members[below];
            members[below++] = member;
        }
    }
    return below;
}

/* The coordinate with about `share` of the members below it. */
static double quantile(const Cutter *cutter, const uint32_t *members, size_t count, const Box *box, int axis,
                       double share) {
    enum { BUCKETS = 256 };
    size_t buckets[BUCKETS + 1] = {0};
    double scale = BUCKETS / side(box, axis);
    for (size_t i = 0; i < count && fsot_progress_allows(cutter->task->progress, i); i++) {
        double at = tiling_coordinate(cutter->tiling, cutter->task, members[i], axis) - box->low[axis];
        buckets[(int)fmax(0, fmin(BUCKETS, at * scale))]++;
    }
    int bucket = 1;
    for (size_t below = buckets[0]; bucket < BUCKETS - 1 && (double)below < share * (double)count; bucket++)
        below += buckets[bucket];
    return box->low[axis] + bucket / scale;
}

static bool cut(Cutter *cutter, Box box, size_t first, size_t count, int depth) {
    if (!fsot_progress_poll(cutter->task->progress))
        return false;
    if (!count)
        return true;

    const double *extent = cutter->task->extent;
    int axis = side(&box, 1) > side(&box, 0);
    double spacing = sqrt(side(&box, 0) * side(&box, 1) / (double)count);
    size_t pieces = (count + cutter->sweep->tile_points - 1) / cutter->sweep->tile_points;
    bool halve = pieces < 2 && count > 1 && side(&box, axis) > MAX_SPACINGS_A_SIDE * spacing;
    for (int a = 0; cutter->wraps && pieces < 2 && a < 2; a++)
        if (side(&box, a) > 0.6 * extent[a]) {
            halve = true;
            axis = a;
        }
    if (cutter->sweep->is_whole || (pieces < 2 && !halve) || depth > 60)
        return add_region(cutter, box, first, count);

    uint32_t *members = cutter->tiling->members + first;
    double at = box.low[axis] + side(&box, axis) / 2;
    if (!halve) {
        /* Each sweep cuts at another place, so that no seam of one lies on a seam of the next. */
        static const double places[] = {0.5, 0.36, 0.64, 0.43, 0.57};
        double share = places[cutter->sweep->number % 5] + 0.04 * (fsot_random_unit(&cutter->random) - 0.5);
        at = quantile(cutter, members, count, &box, axis, share);
    }

    size_t below = partition(cutter, members, count, axis, at);
    Box low = box, high = box;
    low.high[axis] = high.low[axis] = at;
    return cut(cutter, low, first, below, depth + 1) &&
           cut(cutter, high, first + below, count - below, depth + 1);
}

static bool overlap(const Cutter *cutter, const Box *a, const Box *b) {
    for (int axis = 0; axis < 2; axis++) {
        double apart = fabs(a->low[axis] + a->high[axis] - b->low[axis] - b->high[axis]) / 2;
        if (cutter->wraps && apart > cutter->task->extent[axis] / 2)
            apart = cutter->task->extent[axis] - apart;
        if (apart > (side(a, axis) + side(b, axis)) / 2)
            return false;
    }
    return true;
}

/* Neighbours are regions of which one can see the other's points. */
static bool link_neighbours(const Cutter *cutter) {
    Tiling *tiling = cutter->tiling;
    size_t used = 0, capacity = 0;
    for (int i = 0; i < tiling->count; i++) {
        if (!fsot_progress_poll(cutter->task->progress))
            return false;
        Region *region = &tiling->regions[i];
        if (used + tiling->count > capacity) {
            capacity = 2 * capacity + tiling->count;
            int *neighbours = realloc(tiling->neighbours, capacity * sizeof *neighbours);
            if (!neighbours)
                return false;
            tiling->neighbours = neighbours;
        }
        region->first_neighbour = used;
        for (int j = 0; j < tiling->count; j++) {
            const Region *other = &tiling->regions[j];
            if (j != i && (overlap(cutter, &region->window, &other->bounds) ||
                           overlap(cutter, &other->window, &region->bounds)))
                tiling->neighbours[used++] = j;
        }
        region->neighbour_count = (int)(used - region->first_neighbour);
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

bool fsot_tiling_build(Tiling *tiling, const Task *task, const Groups *groups, const Sweep *sweep) {
    size_t count = 0;
    *tiling = (Tiling){.members = calloc(groups->active_points + 1, sizeof *tiling->members)};
    if (!tiling->members)
        return false;
    for (int g = 0; g < groups->count; g++)
        for (size_t i = groups->first[g]; groups->is_active[g] && i < groups->first[g + 1]; i++)
            tiling->members[count++] = (uint32_t)i;

    Cutter cutter = {.tiling = tiling,
                     .task = task,
                     .sweep = sweep,
                     .random = fsot_random_stream(~task->options.seed, sweep->number),
                     .wraps = task->problem.domain == FSOT_TOROIDAL};
    for (int axis = 0; cutter.wraps && axis < 2; axis++)
        tiling->shift[axis] = fmod(0.1 + sweep->number * (axis ? 0.2849 : 0.3774), 1);
    Box whole = {{0, 0}, {task->extent[0], task->extent[1]}};
    return cut(&cutter, whole, 0, count, 0) && link_neighbours(&cutter) && assign_rounds(tiling);
}

void fsot_tiling_free(Tiling *tiling) {
    free(tiling->regions);
    free(tiling->order);
    free(tiling->neighbours);
    free(tiling->members);
}
