/* Cuts the domain into regions with a k-d tree, so that their size follows the local density. */
#include "kernels/binned/tiling.h"

#include "kernels/core/random.h"

#include <stdlib.h>

/* A box with some of the members in it, on its way to becoming one region or more. */
typedef struct {
    Box box;
    size_t first, count;
    size_t pieces; /* the regions that it should make */
} SplitNode;

typedef struct {
    Tiling *tiling;
    const SolveTask *task;
    const Sweep *sweep;
    bool wraps;

    /* One level of the tree. Each node leaves two halves, or else a region; the other has a count of 0. */
    int depth;
    const SplitNode *nodes;
    SplitNode *halves;
    Region *regions;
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
static double mean_spacing(const Cutter *cutter, const Box *core, const Member *members, size_t count) {
    enum { CELLS = 12 };
    bool occupied[CELLS][CELLS] = {{false}};
    int cells = 0;
    for (size_t i = 0; i < count && fsot_progress_allows(cutter->task->progress, i); i++) {
        int cell[2];
        for (int axis = 0; axis < 2; axis++) {
            double at = tiling_coordinate(cutter->tiling, cutter->task, &members[i], axis) - core->low[axis];
            cell[axis] = (int)greater(0, lesser(CELLS - 1, CELLS * at / side(core, axis)));
        }
        cells += !occupied[cell[0]][cell[1]];
        occupied[cell[0]][cell[1]] = true;
    }
    double share = count < (size_t)2 * CELLS * CELLS ? 1 : (double)cells / (CELLS * CELLS);
    return sqrt(share * side(core, 0) * side(core, 1) / (double)count);
}

/* A tile's tables cost the cube of its width, so it covers only the points that can move. */
static Box around_movers(const Cutter *cutter, const Member *members, size_t count) {
    const float *mobility = cutter->task->options.mobility;
    Box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < count; i++) {
        bool moves = !mobility || mobility[members[i].point] > 0;
        bool is_last_chance = i + 1 == count && isinf(box.low[0]);
        if (!moves && !is_last_chance)
            continue;
        for (int axis = 0; axis < 2; axis++) {
            double at = tiling_coordinate(cutter->tiling, cutter->task, &members[i], axis);
            box.low[axis] = lesser(box.low[axis], at);
            box.high[axis] = greater(box.high[axis], at);
        }
    }
    return box;
}

static Region make_region(const Cutter *cutter, const SplitNode *node) {
    const Member *members = cutter->tiling->members + node->first;
    const Box core = node->box;
    const size_t count = node->count;
    double spacing = mean_spacing(cutter, &core, members, count);
    double margin = cutter->sweep->margin * spacing, halo = cutter->sweep->halo * spacing;
    if (cutter->wraps) {
        /* The window must not come round to the region's own points. */
        const double *extent = cutter->task->extent;
        double room = fmin(extent[0] - side(&core, 0), extent[1] - side(&core, 1));
        double fit = fmin(1, room / (2 * margin + halo));
        margin *= fit;
        halo *= fit;
    }

    Box reach = grown(cutter, cutter->sweep->is_whole ? core : around_movers(cutter, members, count), margin);
    return (Region){.bounds = grown(cutter, core, margin),
                    .reach = reach,
                    .window = grown(cutter, reach, halo),
                    .halo = halo,
                    .first = node->first,
                    .count = count};
}

/* Moves the members below `at` to the front, and returns how many they are. It swaps every one, since a
 * branch here could not be predicted. */
static size_t partition(const Cutter *cutter, Member *members, size_t count, int axis, double at) {
    size_t below = 0;
    for (size_t i = 0; i < count && fsot_progress_lasts(cutter->task->progress, i); i++) {
        Member member = members[i];
        members[i] = members[below];
        members[below] = member;
        below += tiling_coordinate(cutter->tiling, cutter->task, &member, axis) < at;
    }
    return below;
}

/* The coordinate with about `share` of the node's members below it, by a sample of them. */
static double quantile(const Cutter *cutter, const SplitNode *node, int axis, double share,
                       FsotRandom *random) {
    enum { BUCKETS = 256, SAMPLES = 512 };
    const Member *members = cutter->tiling->members + node->first;
    const double scale = BUCKETS / side(&node->box, axis), low = node->box.low[axis];
    int buckets[BUCKETS + 1] = {0};
    for (int sample = 0; sample < SAMPLES; sample++) {
        const Member *member = &members[fsot_random_below(random, (uint32_t)node->count)];
        double at = tiling_coordinate(cutter->tiling, cutter->task, member, axis) - low;
        buckets[(int)greater(0, lesser(BUCKETS, at * scale))]++;
    }

    int bucket = 1;
    for (int below = buckets[0]; bucket < BUCKETS - 1 && below < share * SAMPLES; bucket++)
        below += buckets[bucket];
    return low + bucket / scale;
}

/* The axis across which a node of one piece must be halved all the same, or -1. */
static int overlong_axis(const Cutter *cutter, const SplitNode *node) {
    const Box *box = &node->box;
    for (int axis = 1; cutter->wraps && axis >= 0; axis--)
        if (side(box, axis) > 0.6 * cutter->task->extent[axis])
            return axis;

    int axis = side(box, 1) > side(box, 0);
    double spacing = sqrt(side(box, 0) * side(box, 1) / (double)node->count);
    return node->count > 1 && side(box, axis) > MAX_SPACINGS_A_SIDE * spacing ? axis : -1;
}

static SplitNode node_of(const Cutter *cutter, Box box, size_t first, size_t count) {
    const size_t each = cutter->sweep->tile_points;
    return (SplitNode){box, first, count, cutter->sweep->is_whole ? 1 : (count + each / 2) / each};
}

static void cut_node(void *user, size_t index, int thread) {
    enum { DEEPEST = 60 };
    const Cutter *cutter = user;
    const SplitNode *node = &cutter->nodes[index];
    const int axis =
        node->pieces > 1 ? side(&node->box, 1) > side(&node->box, 0) : overlong_axis(cutter, node);
    (void)thread;
    if (cutter->sweep->is_whole || axis < 0 || cutter->depth > DEEPEST) {
        cutter->regions[index] = make_region(cutter, node);
        return;
    }

    double at = node->box.low[axis] + side(&node->box, axis) / 2;
    if (node->pieces > 1) {
        /* Each sweep cuts at another place, so that no seam of one lies on a seam of the next. Near a whole
         * number of pieces, the regions come out alike in size. */
        static const double places[] = {0.5, 0.36, 0.64, 0.43, 0.57};
        FsotRandom random = fsot_random_stream(~cutter->task->options.seed + cutter->sweep->number,
                                               node->first * (DEEPEST + 1) + cutter->depth);
        double place = places[cutter->sweep->number % 5], pieces = (double)node->pieces;
        double lower = round(place * pieces) + (place - 0.5) + 0.1 * (fsot_random_unit(&random) - 0.5);
        at = quantile(cutter, node, axis, lower / pieces, &random);
    }

    size_t below = partition(cutter, cutter->tiling->members + node->first, node->count, axis, at);
    Box low = node->box, high = node->box;
    low.high[axis] = high.low[axis] = at;
    cutter->halves[2 * index] = node_of(cutter, low, node->first, below);
    cutter->halves[2 * index + 1] = node_of(cutter, high, node->first + below, node->count - below);
}

/* Cuts a level's nodes side by side, and replaces them by their halves. */
static bool cut_level(Cutter *cutter, SplitNode **nodes, size_t *count) {
    Tiling *tiling = cutter->tiling;
    Region *regions = realloc(tiling->regions, (tiling->count + *count) * sizeof *regions);
    if (!regions)
        return false;
    tiling->regions = regions;
    cutter->halves = calloc(2 * *count, sizeof(SplitNode));
    if (!cutter->halves)
        return false;

    size_t points = 0;
    cutter->nodes = *nodes;
    cutter->regions = regions + tiling->count;
    for (size_t i = 0; i < *count; i++) {
        cutter->regions[i].count = 0;
        points += cutter->nodes[i].count;
    }
    int threads = (int)lesser(cutter->task->options.threads, 1 + (double)points / 50000);
    fsot_share(threads, *count, 1, cut_node, cutter);

    size_t kept = 0;
    for (size_t i = 0; i < *count; i++)
        if (cutter->regions[i].count)
            regions[tiling->count++] = cutter->regions[i];
    for (size_t i = 0; i < 2 * *count; i++)
        if (cutter->halves[i].count)
            cutter->halves[kept++] = cutter->halves[i];

    free(*nodes);
    *nodes = cutter->halves;
    *count = kept;
    return fsot_progress_poll(cutter->task->progress);
}

static int compare_regions(const void *left, const void *right) {
    const Region *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

/* Leaves the regions in the tree's order, in which near ones come together. */
static bool cut_domain(Cutter *cutter, size_t points) {
    const double *extent = cutter->task->extent;
    SplitNode *nodes = malloc(sizeof *nodes);
    if (!nodes)
        return false;
    *nodes = node_of(cutter, (Box){{0, 0}, {extent[0], extent[1]}}, 0, points);

    bool is_sound = true;
    for (size_t count = points > 0; is_sound && count; cutter->depth++)
        is_sound = cut_level(cutter, &nodes, &count);
    free(nodes);

    if (is_sound && points)
        qsort(cutter->tiling->regions, cutter->tiling->count, sizeof(Region), compare_regions);
    return is_sound;
}

bool fsot_tiling_build(Tiling *tiling, const SolveTask *task, const Groups *groups, const Sweep *sweep) {
    size_t count = 0;
    *tiling = (Tiling){.members = malloc((groups->active_points + 1) * sizeof *tiling->members)};
    if (!tiling->members)
        return false;
    for (int g = 0; g < groups->count; g++)
        for (size_t i = groups->first[g]; groups->is_active[g] && i < groups->first[g + 1]; i++)
            tiling->members[count++] = (Member){{task->points[2 * i], task->points[2 * i + 1]}, (uint32_t)i};

    Cutter cutter = {
        .tiling = tiling, .task = task, .sweep = sweep, .wraps = task->problem.domain == FSOT_TOROIDAL};
    for (int axis = 0; cutter.wraps && axis < 2; axis++)
        tiling->shift[axis] = fmod(0.1 + sweep->number * (axis ? 0.2849 : 0.3774), 1);
    return cut_domain(&cutter, count) && fsot_tiling_order(tiling, task);
}

void fsot_tiling_free(Tiling *tiling) {
    free(tiling->regions);
    free(tiling->order);
    free(tiling->neighbours);
    free(tiling->members);
}
