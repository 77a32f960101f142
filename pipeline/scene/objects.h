/* Turns places into objects, each with a look, a model, a size and a turn. */
#pragma once

#include "pipeline/values/scene.h"

/* What the keys of TURN_KEYS give. */
typedef struct {
    double turn; /* degrees either way */
    bool flip;
} Turning;

/* The scene has its world. The stands are the scattered objects', kind after kind; the world's rows follow
 * them. An object's looks depend on the seed and its id alone. */
bool scene_populate(Pool *pool, Scene *scene, const Anchor *anchors, size_t count, Turning turning,
                    uint64_t seed);

/* Fails if so many footprints, which add up to this share of the ground, cannot possibly be placed. */
bool footprints_may_fit(Context *context, double covered, size_t count);

/* The greatest height of a kind's objects on a map. */
double kind_greatest_size(const Kind *kind);

/* A model of height 1 for a sprite's shape. Its first part is its body, and a tree's second its trunk. */
bool make_stand_in(Pool *pool, SpriteShape shape, Mesh *mesh);
