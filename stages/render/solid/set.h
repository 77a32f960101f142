/* A set: the ground and the objects of a scene, as solids that can be drawn from any direction. */
#pragma once

#include "pipeline/values/scene.h"

/* A mesh with its colours ready to look up. */
typedef struct {
    const Mesh *mesh;
    Vec3 *vertex_colours; /* linear; or NULL */
    Picture *textures;    /* those for base colours, made linear */
    bool has_holes;       /* its alpha cuts parts of it out */
    float reach;          /* from its origin */
} Solid;

/* Actors are the scene's objects and, after them, the ground. */
typedef struct {
    const Scene *scene;
    Solid *solids; /* of each model, and then of the ground */
    size_t most_vertices;
    Vec3 centre;
    float scale; /* to the set's own units, in which it is about 1 across */
} Set;

/* Where an actor's vertices go: its axes, and its origin. */
typedef struct {
    Vec3 axes[3], origin;
} Pose;

bool set_build(Pool *pool, const Scene *scene, const Mesh *ground, Set *set);
/* In the set's units. */
Pose actor_pose(const Set *set, size_t actor);
/* Linear colour and alpha, before any tint. */
void solid_colour_at(const Solid *solid, const Material *material, const fsot_mesh_point *place, float *rgba);

static inline const Solid *actor_solid(const Set *set, size_t actor) {
    const Scene *scene = set->scene;
    return &set->solids[actor < scene->count ? scene->objects[actor].model : scene->model_count];
}

static inline Vec3 along_pose(const Pose *pose, Vec3 vector) {
    return plus_scaled(plus_scaled(scaled(pose->axes[0], vector.x), pose->axes[1], vector.y), pose->axes[2],
                       vector.z);
}

static inline Vec3 posed(const Pose *pose, Vec3 place) {
    return plus(pose->origin, along_pose(pose, place));
}
