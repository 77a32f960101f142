#include "pipeline/engine/stage.h"
#include "pipeline/scene/habitat.h"
#include "pipeline/scene/paths.h"
#include "pipeline/scene/terrain.h"
#include "pipeline/scene/waves.h"
#include "stages/classes/kind_entries.h"
#include "stages/classes/room.h"

#define MOST_MAP_PIXELS 3e7

typedef struct {
    List list, paths;
    double width, depth, relief, max_slope, whole;
    const char *exclude, *terrain;
    bool tileable;
} Kinds;

static const Parameter parameters[] = {
    KEY(Kinds, list, LIST, NULL, "The kinds of object", RANGE(1, MOST_KINDS),
        RECORDS(KindEntry, kind_fields)),
    KEY(Kinds, paths, LIST, "none", "Lines over the ground, for rows and for clearings", RANGE(1, MOST_PATHS),
        RECORDS(PathEntry, path_fields)),
    KEY(Kinds, width, NUMBER, "500", "Of the world, in metres; a mesh has its own size", RANGE(0.01, 1e6),
        USUAL(50, 500, 3000), .unit = "m"),
    KEY(Kinds, depth, NUMBER, "auto",
        "Of the world, in metres; auto: in proportion to the first map, or square", RANGE(0.01, 1e6),
        USUAL(50, 500, 3000), .unit = "m"),
    KEY(Kinds, exclude, INPUT, "none", "A mask over the world: nothing stands on its white"),
    KEY(Kinds, terrain, INPUT, "none", "A height map over the world, which gives z"),
    KEY(Kinds, relief, NUMBER, "50",
        "Metres from black to white in the height map, unless it holds metres itself", RANGE(0, 1e5),
        USUAL(0, 50, 300), .unit = "m"),
    KEY(Kinds, max_slope, NUMBER, "none", "Degrees; nothing stands on steeper ground", RANGE(0, 90),
        .unit = "°"),
    KEY(Kinds, tileable, SWITCH, "false", "Opposite edges of the world meet"),
    KEY(Kinds, whole, NUMBER, "auto",
        "Weight of all objects together against one kind; auto: a third of the number of kinds",
        RANGE(0, 1000)),
    {0}};

static bool load_terrain(Pool *pool, const char *path, World *world) {
    Pool scratch = {.context = pool->context};
    Picture picture;
    const bool is_loaded = picture_load(&scratch, path, &(Adjustments){NO_ADJUSTMENTS, .is_data = true},
                                        MOST_MAP_PIXELS, &picture) &&
                           terrain_from_picture(pool, &picture, world);
    pool_free(&scratch);
    return is_loaded;
}

/* The maps that limit where the kinds stand. */
typedef struct {
    Map excluded, densities[MOST_KINDS];
} Limits;

/* The first map gives the world its proportions, unless the depth is given. */
static bool load_map(Pool *pool, const char *path, World *world, Map *map) {
    if (!path)
        return true;
    if (map == &world->terrain ? !load_terrain(pool, path, world)
                               : !map_load(pool, path, WHITE_IS_FULL, MOST_MAP_PIXELS, map))
        return false;
    if (isnan(world->depth))
        world->depth = world->width / map->aspect;
    return true;
}

static bool make_map_world(Call *call, World *world, Limits *limits) {
    const Kinds *kinds = call->arguments;
    const KindEntry *entries = kinds->list.items;
    if (!isnan(kinds->max_slope) && !kinds->terrain)
        return misuse(call->context, "max_slope needs a terrain");

    if (!load_map(call->scratch, kinds->exclude, world, &limits->excluded) ||
        !load_map(value_pool(call->out.classes), kinds->terrain, world, &world->terrain))
        return false;
    for (size_t k = 0; k < kinds->list.count; k++)
        if (!load_map(call->scratch, entries[k].paint.density, world, &limits->densities[k]))
            return false;

    if (isnan(world->depth))
        world->depth = world->width;
    return true;
}

static bool make_mesh_world(Call *call, World *world) {
    const Kinds *kinds = call->arguments;
    Pool *pool = value_pool(call->out.classes);
    if (kinds->terrain || kinds->tileable)
        return misuse(call->context, "a mesh is the ground, so there can be no terrain, and it cannot tile");

    world->mesh = call->in.mesh;
    memcpy(world->origin, world->mesh->origin, sizeof world->origin);
    world->width = world->mesh->bounds.high.x - world->mesh->bounds.low.x;
    world->depth = world->mesh->bounds.high.z - world->mesh->bounds.low.z;
    world->max_slope = kinds->max_slope;
    return pool_hold(pool, world->mesh) && load_map(pool, kinds->exclude, world, &world->excluded);
}

static bool needs_densities(const Kinds *kinds, const World *world, const Limits *limits) {
    bool needs = kinds->exclude || world->voids.values || !isnan(kinds->max_slope);
    for (int k = 0; k < world->kind_count; k++)
        needs |= limits->densities[k].grid.values || kind_is_choosy(world, k);
    return needs;
}

static bool check_room(Context *context, const Classes *classes, int kind, const char *cause) {
    return classes->edges[kind + 1] == classes->edges[kind] || grid_mean(&classes->densities[kind]) > 0 ||
           fail(context, "'%s' has nowhere to stand: %s", classes->world->kinds[kind].name, cause);
}

static bool add_densities(Call *call, const World *world, const Limits *limits) {
    const Kinds *kinds = call->arguments;
    Classes *classes = call->out.classes;
    Pool *pool = value_pool(classes);
    const int width = world_grid(world).width, height = world_grid(world).height;
    const float *room =
        measure_room(call->scratch, world, &limits->excluded.grid, kinds->max_slope, width, height);

    for (int k = 0; k < world->kind_count; k++) {
        const Map *map = &limits->densities[k];
        float *values = pool_take(pool, (size_t)width * height, sizeof *values);
        if (!context_continues(call->context))
            return false;
        for (int y = 0; y < height; y++)
            for (int x = 0; x < width; x++)
                if (room[y * width + x] >= world->kinds[k].footprint)
                    values[y * width + x] = grid_at(&map->grid, (x + 0.5) / width, (y + 0.5) / height);

        classes_add_density(pool, classes, (fsot_density){width, height, values});
        const char *cause =
            map->grid.values && map->mean == 0
                ? "its density map is all black"
                : "the mask and the slope limit exclude everything that its density and footprint allow";
        if (!context_continues(call->context) || !check_room(call->context, classes, k, cause))
            return false;
        if (kind_is_choosy(world, k) &&
            !(grid_fit_to_ground(call->context, world, k, &classes->densities[k]) &&
              check_room(call->context, classes, k, "its bands, its clumps and the paths leave no ground")))
            return false;
    }
    return true;
}

/* The later waves do so when they are placed. */
static bool fit_first_wave_to_rows(Call *call, const World *world) {
    const Classes *classes = call->out.classes;
    const Others *rows = others_gather(call->scratch, world, world->row_anchors, world->row_anchor_count);
    if (!rows)
        return false;

    for (int k = 0; k < world->kind_count; k++)
        if (!world->kinds[k].wave && !world->kinds[k].rows.path &&
            !(grid_fit_among(call->context, rows, k, &classes->densities[k]) &&
              check_room(call->context, classes, k, "the rows leave it no ground")))
            return false;
    return true;
}

static bool share_out(Context *context, const World *world, const KindEntry *entries, Classes *classes) {
    double shares[MOST_KINDS] = {0};
    bool has_rows = false;
    for (int k = 0; k < world->kind_count; k++) {
        shares[k] = world->kinds[k].rows.path ? 0 : entries[k].share;
        has_rows |= world->kinds[k].rows.path != NULL;
    }

    classes_begin(classes, world->kind_count, shares);
    classes->world = world;
    classes->aspect = world->mesh ? 1 : world->width / world->depth;
    classes->has_aspect = true;
    if (classes->edges[world->kind_count] == 0)
        classes->load = 0;
    return classes->load > 0 || has_rows ||
           misuse(context, "the kinds' shares are all zero, so there is nothing to place");
}

static bool prepare(Call *call) {
    const Kinds *kinds = call->arguments;
    Classes *classes = call->out.classes;
    Pool *pool = value_pool(classes);
    World *world = pool_take(pool, 1, sizeof *world);
    if (!world)
        return false;
    *world = (World){.width = kinds->width,
                     .depth = kinds->depth,
                     .tileable = kinds->tileable,
                     .relief = kinds->relief,
                     .whole = kinds->whole,
                     .seed = call->solver.seed};

    Limits limits = {0};
    if (!(call->in.mesh ? make_mesh_world(call, world) : make_map_world(call, world, &limits)) ||
        !world_read_paths(pool, call->scratch, kinds->paths, world) ||
        !world_read_kinds(pool, kinds->list, world) || !world_order_waves(call->context, world) ||
        !share_out(call->context, world, kinds->list.items, classes))
        return false;

    /* On a mesh, densities are asked for while the points are placed. */
    const bool has_grids = !world->mesh && needs_densities(kinds, world, &limits);
    if ((has_grids && !add_densities(call, world, &limits)) ||
        !world_lay_rows(pool, call->scratch, world, classes->densities) ||
        (has_grids && world->path_count && !fit_first_wave_to_rows(call, world)))
        return false;

    classes_add_wave(pool, classes, world, 0);
    return true;
}

const Stage kinds_stage = {
    .name = "kinds",
    .heading = "World",
    .about = "Make a class of each kind of object and of all together, over a map or the mesh before",
    .parameters = parameters,
    .argument_size = sizeof(Kinds),
    .may_use = MESH,
    .gives = CLASSES,
    .traits = SEEDED,
    .prepare = prepare,
};
