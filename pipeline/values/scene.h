/* Objects scattered over a world. Lengths are in metres: x to the right, y down the map, z up. */
#ifndef DOTWORK_SCENE_H
#define DOTWORK_SCENE_H

#include "pipeline/picture/map.h"
#include "pipeline/recipe/parameter.h"

#include <stdint.h>

#define BUILT_IN_SPRITES "conifer|broadleaf|poplar|bush|rock"
typedef enum { CONIFER, BROADLEAF, POPLAR, BUSH, ROCK, OWN_SPRITE } SpriteShape;
typedef enum { VARY_NONE, VARY_COLOR, VARY_SIZE, VARY_BOTH } Variation;

typedef struct {
    const char *name;
    double share;
    List sprite; /* of names or paths */
    List color;  /* of Colours: one, or a gradient */
    List size;   /* of doubles: a height, or the least and the greatest */
    List pivot;
    const char *density;
    double footprint, tint;
    int vary;
} Kind;

/* What objects that look alike share. Drawings define it once, and 3D files make it one mesh. */
typedef struct {
    int kind;
    SpriteShape shape;
    const char *sprite;
    int variant;
    Colour colour;
} Prototype;

typedef struct {
    int prototype;
    bool flipped;
    double x, y, z, size;
    double turn;  /* radians, anticlockwise seen from above */
    double value; /* its place along its kind, 0 to 1 */
} Object;

typedef struct {
    double width, depth;
    bool tileable;
    Map terrain;   /* without values the ground is flat */
    double relief; /* the height of white in it */
    const Kind *kinds;
    int kind_count;
    Prototype *prototypes;
    int prototype_count;
    Object *objects; /* an object's id is its index */
    size_t count;
} Scene;

static inline double scene_height_at(const Scene *scene, double u, double v) {
    return scene->terrain.grid.values ? scene->relief * grid_smooth_at(&scene->terrain.grid, u, v) : 0;
}

#endif
