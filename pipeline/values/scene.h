/* Objects scattered over a world.  */
#ifndef DOTWORK_SCENE_H
#define DOTWORK_SCENE_H

#include "pipeline/values/world.h"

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
    const World *world;
    Prototype *prototypes;
    int prototype_count;
    Object *objects; /* an object's id is its index */
    size_t count;
} Scene;

#endif
