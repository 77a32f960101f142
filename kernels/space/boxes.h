/* A tree of bounding boxes over any items, to find those near a place. */
#pragma once

#include "kernels/core/progress.h"
#include "kernels/space/vector.h"

typedef struct {
    /* The owner sets these. */
    size_t count;
    Bounds (*box_of)(const void *subject, size_t item);
    const void *subject;

    uint32_t *order; /* of the items among the leaves; NULL: as they are */
    Bounds *nodes;
} BoxTree;

/* For items in any order. False when out of memory or cancelled. Free the tree in either case. */
bool fsot_boxes_build(BoxTree *tree, Progress *progress);
/* For items whose neighbours in order are near in space; and for a tree whose items have moved. */
bool fsot_boxes_fit(BoxTree *tree, Progress *progress);
void fsot_boxes_free(BoxTree *tree);

/* Visits every item whose box meets `box`, and a few more, in the tree's order. */
void fsot_boxes_visit(const BoxTree *tree, Bounds box, void (*visit)(void *user, size_t item), void *user);

typedef struct {
    Vec3 at;
    /* No less than the distance to the item's box, unless `at` is in that. */
    float (*distance_to)(const void *subject, size_t item, Vec3 at);
    float distance; /* at first the limit */
    size_t item;
} Nearest;

/* False if no item is within the limit. */
bool fsot_boxes_nearest(const BoxTree *tree, Nearest *nearest);
