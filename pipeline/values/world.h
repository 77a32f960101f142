/* The ground that objects are scattered over, a map or a mesh, and their kinds. Lengths are in metres. In a
 * Vec3, y is up, and z runs down the map. */
#pragma once

#include "kernels/space/boxes.h"
#include "pipeline/values/paint.h"

enum { MOST_KINDS = 32, MOST_SPRITES = 16, MOST_STOPS = 16, MOST_PATHS = 32, MOST_TIES = 8, MOST_ROWS = 16 };

/* A bead stands for a point, in a group that has no kind. */
typedef enum { CONIFER, BROADLEAF, POPLAR, BUSH, ROCK, OWN_SPRITE, BEAD } SpriteShape;
/* By SpriteShape. The place of OWN_SPRITE ends the table. */
extern const char *const built_in_sprites[];

/* A line over the ground, as seen from above. Its places have no height. */
typedef struct {
    const char *name;
    Vec3 *places;
    size_t count;
    bool is_closed; /* its last place is its first */
    double clearance;
    BoxTree tree; /* of its segments */
} Path;

/* A kind's liking or dislike for a path, or for another kind. */
typedef struct {
    const Path *path; /* NULL for a kind */
    int kind;
    double reach;
    bool attracts;
} Tie;

typedef struct {
    double low, high; /* NAN if there is no band */
} Band;

/* Where a kind likes to stand. */
typedef struct {
    Paint paint; /* on a mesh */
    Band heights, slopes;
    double fade, clump, clump_size;
    Tie ties[2 * MOST_TIES];
    int tie_count;
} Habit;

typedef struct {
    const Path *path; /* NULL unless the kind stands in rows */
    double spacing, offsets[MOST_ROWS];
    int count;
} RowPlan;

typedef struct {
    const char *name;
    const char *sprites[MOST_SPRITES]; /* names or paths */
    int sprite_count;
    bool is_beads;
    Mesh *models;                       /* its own, each 1 high with its foot at the origin */
    double model_heights[MOST_SPRITES]; /* as they were made */
    int model_count;

    Colour stops[MOST_STOPS]; /* none, one colour, or a gradient */
    int stop_count;
    double sizes[2]; /* the least height and the greatest; NAN if not given */
    double pivot[2]; /* NAN if not given */
    double footprint, tint, lean;
    double turn;                           /* in degrees; NAN if not given */
    bool varies_in_colour, varies_in_size; /* along the class coordinate */

    Habit habit;
    RowPlan rows;
    uint32_t follows; /* a bit for each kind whose footprints it must be fitted round */
    int wave; /* it is placed after the kinds of earlier waves, to which it is tied. Rows come before all */
} Kind;

/* Where an object stands. */
typedef struct {
    double x, y, z; /* y runs down the map, and z is up */
    Vec3 normal;
    float heading; /* radians; of its row */
    int kind;
} Anchor;

typedef struct {
    double width, depth;
    double origin[3]; /* added to all places in the exports, with y up. It keeps floats small */
    bool tileable;
    Map terrain;        /* without values the ground is flat */
    double relief;      /* the height of white in it, above the origin */
    fsot_density voids; /* 1 where that has no data; without values, nowhere */

    const Mesh *mesh; /* in place of all those but the width and depth; or NULL */
    Map excluded;     /* from the mesh */
    double max_slope; /* on it, in degrees; or NAN */

    Kind *kinds;
    int kind_count, wave_count;
    double whole; /* the weight of all objects together, or NAN */
    Path *paths;
    int path_count;
    Anchor *row_anchors;
    size_t row_anchor_count;
    uint64_t seed;
} World;

SpriteShape sprite_shape(const char *sprite);
/* The size of the grid on which a map's densities are combined. It has no values. */
fsot_density world_grid(const World *world);
double world_height_at(const World *world, double u, double v);
Vec3 world_normal_at(const World *world, double u, double v);

static inline bool world_is_void_at(const World *world, double u, double v) {
    return world->voids.values && grid_at(&world->voids, u, v) > 0;
}

Anchor anchor_on_map(const World *world, int kind, double u, double v);
Anchor anchor_on_mesh(const World *world, int kind, const fsot_mesh_point *place);

static inline Vec3 anchor_place(const Anchor *anchor) {
    return (Vec3){(float)anchor->x, (float)anchor->z, (float)anchor->y};
}
