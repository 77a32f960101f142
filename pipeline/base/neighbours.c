#include "pipeline/base/neighbours.h"

#include <math.h>

static float key(const TreeNode *node, bool by_y) {
    return by_y ? node->spot.y : node->spot.x;
}

/* Hoare's selection: puts the median at `middle`, with no greater key before it and no smaller one after. */
static void select_middle(TreeNode *nodes, ptrdiff_t low, ptrdiff_t high, ptrdiff_t middle, bool by_y) {
    while (low < high) {
        float pivot = key(&nodes[middle], by_y);
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (key(&nodes[i], by_y) < pivot)
                i++;
            while (key(&nodes[j], by_y) > pivot)
                j--;
            if (i <= j) {
                TreeNode held = nodes[i];
                nodes[i++] = nodes[j];
                nodes[j--] = held;
            }
        }
        low = j < middle ? i : low;
        high = middle < i ? j : high;
    }
}

static void build(const Context *context, TreeNode *nodes, size_t count) {
    if (!count || !context_continues(context))
        return;
    Vec2 low = nodes->spot, high = low;
    for (size_t i = 1; i < count; i++) {
        Vec2 spot = nodes[i].spot;
        low = (Vec2){spot.x < low.x ? spot.x : low.x, spot.y < low.y ? spot.y : low.y};
        high = (Vec2){spot.x > high.x ? spot.x : high.x, spot.y > high.y ? spot.y : high.y};
    }

    bool by_y = high.y - low.y > high.x - low.x;
    size_t middle = count / 2;
    select_middle(nodes, 0, (ptrdiff_t)count - 1, (ptrdiff_t)middle, by_y);
    nodes[middle].splits_y = by_y;
    nodes[middle].remaining = (uint32_t)count;
    build(context, nodes, middle);
    build(context, nodes + middle + 1, count - middle - 1);
}

bool neighbours_build(Pool *pool, Neighbours *tree, const Vec2 *spots, size_t count) {
    *tree = (Neighbours){count, pool_take(pool, count, sizeof(TreeNode)),
                         pool_take(pool, count, sizeof(uint32_t))};
    if (!tree->nodes || !tree->places)
        return false;

    for (size_t i = 0; i < count; i++)
        tree->nodes[i] = (TreeNode){.spot = spots[i], .index = (uint32_t)i};
    build(pool->context, tree->nodes, count);
    for (size_t i = 0; i < count; i++)
        tree->places[tree->nodes[i].index] = (uint32_t)i;
    return context_continues(pool->context);
}

typedef struct {
    Vec2 near;
    int wanted, count;
    Found *found; /* with squared distances while searching */
} NeighbourSearch;

static bool could_improve(const NeighbourSearch *search, float squared) {
    return search->count < search->wanted || squared < search->found[search->count - 1].distance;
}

/* `gap` is how far the search's spot lies outside these nodes' cell, on each axis. */
static void search_nodes(NeighbourSearch *search, const TreeNode *nodes, size_t count, Vec2 gap) {
    size_t middle = count / 2;
    const TreeNode *node = &nodes[middle];
    if (!count || !node->remaining || !could_improve(search, gap.x * gap.x + gap.y * gap.y))
        return;

    float dx = search->near.x - node->spot.x, dy = search->near.y - node->spot.y, squared = dx * dx + dy * dy;
    if (!node->taken && could_improve(search, squared)) {
        int place = search->count < search->wanted ? search->count++ : search->count - 1;
        for (; place && search->found[place - 1].distance > squared; place--)
            search->found[place] = search->found[place - 1];
        search->found[place] = (Found){node->index, squared};
    }

    bool after = (node->splits_y ? dy : dx) > 0;
    search_nodes(search, after ? node + 1 : nodes, after ? count - middle - 1 : middle, gap);
    gap = node->splits_y ? (Vec2){gap.x, dy} : (Vec2){dx, gap.y};
    search_nodes(search, after ? nodes : node + 1, after ? middle : count - middle - 1, gap);
}

int neighbours_find(const Neighbours *tree, Vec2 near, int wanted, Found *found) {
    NeighbourSearch search = {near, wanted, 0, found};
    search_nodes(&search, tree->nodes, tree->count, (Vec2){0, 0});
    for (int i = 0; i < search.count; i++)
        found[i].distance = sqrtf(found[i].distance);
    return search.count;
}

void neighbours_take(Neighbours *tree, uint32_t index) {
    size_t place = tree->places[index], first = 0, end = tree->count;
    tree->nodes[place].taken = true;
    while (true) {
        size_t middle = first + (end - first) / 2;
        tree->nodes[middle].remaining--;
        if (place == middle)
            return;
        if (place > middle)
            first = middle + 1;
        else
            end = middle;
    }
}
