/* Objects scattered over a world.  */
#pragma once

#include "pipeline/values/rotation.h"
#include "pipeline/values/world.h"

/* What objects that look alike share. Drawings define it once. */
typedef struct {
    int kind;
    SpriteShape shape;
    const char *sprite;
    int variant;
    Colour colour;
} Prototype;

/* A kind's own model, or a stand-in for one of its sprites. 3D files hold it once. */
typedef struct {
    int kind;
    const Mesh *mesh; /* 1 high, with its foot at the origin */
    bool is_own;
    size_t count; /* of its objects */
    Vec3 mean_tint;
} Model;

typedef struct {
    Anchor anchor;
    int prototype, model;
    bool flipped; /* mirrored along its own x */
    double size;
    double turn;       /* radians, anticlockwise seen from above */
    double value;      /* its place along its kind, 0 to 1 */
    Rotation rotation; /* its turn, and then its lean */
    Vec3 tint;         /* linear; it multiplies its model's colours */
} Object;

typedef struct {
    const World *world;
    Prototype *prototypes;
    Model *models;
    int prototype_count, model_count;
    Object *objects; /* an object's id is its index */
    size_t count;
} Scene;

static inline Vec3 object_scale(const Object *object) {
    const float size = (float)object->size;
    return (Vec3){object->flipped ? -size : size, size, size};
}
