/* Nearest neighbours among 2D points, by a k-d tree from which points can be taken out. The tree of boxes
 * finds only one, and takes 1.7 times as long over the nearest neighbours of a million points. */
#pragma once

#include "kernels/space/vector.h"
#include "pipeline/base/pool.h"

#include <stdint.h>

typedef struct {
    Vec2 spot;
    uint32_t index;
    uint32_t remaining; /* here and below */
    bool taken, splits_y;
} TreeNode;

typedef struct {
    size_t count;
    TreeNode *nodes;  /* the middle of a range is its root */
    uint32_t *places; /* of each point among the nodes */
} Neighbours;

typedef struct {
    uint32_t index;
    float distance;
} Found;

bool neighbours_build(Pool *pool, Neighbours *tree, const Vec2 *spots, size_t count);
/* Finds at most `wanted` points, nearest first, and returns how many. */
int neighbours_find(const Neighbours *tree, Vec2 near, int wanted, Found *found);
void neighbours_take(Neighbours *tree, uint32_t index);
