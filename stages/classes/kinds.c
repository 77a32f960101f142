#include "pipeline/engine/stage.h"
#include "stages/classes/ground.h"

#include <math.h>

/* Cells along the long side of the grid on which maps and masks are combined. */
enum { GRID_SIDE = 1024 };

enum { VARY_NONE, VARY_COLOR, VARY_SIZE, VARY_BOTH };
static const char *const variations[] = {
    [VARY_NONE] = "none", [VARY_COLOR] = "color", [VARY_SIZE] = "size", [VARY_BOTH] = "both", NULL};

typedef struct {
    const char *name, *density;
    double share, footprint, tint;
    List sprite, color, size, pivot;
    int vary;
} KindEntry;

typedef struct {
    List list;
    double width, depth, relief, max_slope, whole;
    const char *exclude, *terrain;
    bool tileable;
} Kinds;

static const Parameter sprite_fields[] = {
    {.name = "file", .type = SPRITE, .help = "A built-in shape, or a picture", .choices = built_in_sprites},
    {0}};
static const Parameter colour_fields[] = {{.name = "color", .type = COLOUR, .help = "A stop of the gradient"},
                                          {0}};
static const Parameter size_fields[] = {{.name = "metres",
                                         .type = NUMBER,
                                         .help = "A height",
                                         RANGE(0.001, 1e5),
                                         USUAL(0.5, 12, 50),
                                         .unit = "m"},
                                        {0}};
static const Parameter pivot_fields[] = {
    {.name = "share", .type = NUMBER, .help = "Of the sprite's width or height", RANGE(0, 1)}, {0}};

static const Parameter kind_fields[] = {
    KEY(KindEntry, name, TEXT, NULL, "Names the kind in exports and messages"),
    KEY(KindEntry, share, NUMBER, "1", "Its part of the objects", RANGE(0, 1e9), USUAL(0, 1, 100)),
    KEY(KindEntry, sprite, LIST, "broadleaf", "A sprite, or several to choose among", RANGE(1, MOST_SPRITES),
        RECORDS(const char *, sprite_fields)),
    KEY(KindEntry, color, LIST, "auto", "A colour or a gradient; auto: the sprite's own",
        RANGE(1, MOST_STOPS), RECORDS(Colour, colour_fields)),
    KEY(KindEntry, size, LIST, "10,14", "Height in metres, or the least and the greatest", RANGE(1, 2),
        RECORDS(double, size_fields)),
    KEY(KindEntry, vary, CHOICE, "none",
        "What follows the class coordinate, so that every range of it is evenly spread; the rest is random",
        .choices = variations),
    KEY(KindEntry, density, INPUT, "none", "A map over the world: white is dense, black is empty"),
    KEY(KindEntry, footprint, NUMBER, "0",
        "Radius in metres that no other footprint, and no excluded ground, may enter", RANGE(0, 1e5),
        USUAL(0, 0, 10), .unit = "m"),
    KEY(KindEntry, tint, NUMBER, "10%", "How much lighter or darker an object may be", RANGE(0, 1)),
    KEY(KindEntry, pivot, LIST, "auto",
        "The foot in your own sprite, from its top left; auto: bottom centre, or the centre seen from above",
        RANGE(2, 2), RECORDS(double, pivot_fields)),
    {0}};

static const Parameter parameters[] = {
    KEY(Kinds, list, LIST, NULL, "The kinds of object", RANGE(1, MOST_KINDS),
        RECORDS(KindEntry, kind_fields)),
    KEY(Kinds, width, NUMBER, "500", "Of the world, in metres", RANGE(0.01, 1e6), USUAL(50, 500, 3000),
        .unit = "m"),
    KEY(Kinds, depth, NUMBER, "auto",
        "Of the world, in metres; auto: in proportion to the first map, or square", RANGE(0.01, 1e6),
        USUAL(50, 500, 3000), .unit = "m"),
    KEY(Kinds, exclude, INPUT, "none", "A mask over the world: nothing stands on its white"),
    KEY(Kinds, terrain, INPUT, "none", "A height map over the world, which gives z"),
    KEY(Kinds, relief, NUMBER, "50", "Metres from black to white in the height map", RANGE(0, 1e5),
        USUAL(0, 50, 300), .unit = "m"),
    KEY(Kinds, max_slope, NUMBER, "none", "Degrees; nothing stands on steeper ground", RANGE(0, 90),
        .unit = "°"),
    KEY(Kinds, tileable, SWITCH, "false", "Opposite edges of the world meet"),
    KEY(Kinds, whole, NUMBER, "auto",
        "Weight of all objects together against one kind; auto: a third of the number of kinds",
        RANGE(0, 1000)),
    {0}};

static bool read_kind(Pool *pool, const KindEntry *entry, Kind *kind) {
    const double *sizes = entry->size.items, *pivot = entry->pivot.items;
    *kind = (Kind){.name = pool_print(pool, "%s", entry->name),
                   .sprite_count = (int)entry->sprite.count,
                   .stop_count = (int)entry->color.count,
                   .sizes = {sizes[0], sizes[entry->size.count - 1]},
                   .pivot = {pivot ? pivot[0] : NAN, pivot ? pivot[1] : NAN},
                   .footprint = entry->footprint,
                   .tint = entry->tint,
                   .varies_in_colour = entry->vary == VARY_COLOR || entry->vary == VARY_BOTH,
                   .varies_in_size = entry->vary == VARY_SIZE || entry->vary == VARY_BOTH};
    for (int i = 0; i < kind->sprite_count; i++)
        kind->sprites[i] = pool_print(pool, "%s", ((const char *const *)entry->sprite.items)[i]);
    for (int i = 0; i < kind->stop_count; i++)
        kind->stops[i] = ((const Colour *)entry->color.items)[i];

    if (kind->varies_in_colour && kind->stop_count < 2)
        return misuse(pool->context, "'%s' varies in colour, so it needs a gradient of two colours or more",
                      kind->name);
    if (kind->varies_in_size && entry->size.count < 2)
        return misuse(pool->context, "'%s' varies in size, so it needs a least and a greatest size",
                      kind->name);
    return true;
}

/* What limits where the kinds stand. */
typedef struct {
    Map excluded, densities[MOST_KINDS];
    bool has_any;
} Limits;

/* The first map gives the world its proportions, unless the depth is given. */
static bool load_map(Pool *pool, const char *path, World *world, Map *map) {
    if (!path)
        return true;
    if (!map_load(pool, path, WHITE_IS_FULL, 3e7, map))
        return false;
    if (isnan(world->depth))
        world->depth = world->width / map->aspect;
    return true;
}

static bool make_world(Call *call, World *world, Limits *limits) {
    const Kinds *kinds = call->arguments;
    const KindEntry *entries = kinds->list.items;
    Pool *pool = value_pool(call->out.classes);
    *world = (World){.width = kinds->width,
                     .depth = kinds->depth,
                     .tileable = kinds->tileable,
                     .relief = kinds->relief,
                     .kind_count = (int)kinds->list.count};
    if (!isnan(kinds->max_slope) && !kinds->terrain)
        return misuse(call->context, "max_slope needs a terrain");

    limits->has_any = kinds->exclude || !isnan(kinds->max_slope);
    if (!load_map(call->scratch, kinds->exclude, world, &limits->excluded) ||
        !load_map(pool, kinds->terrain, world, &world->terrain))
        return false;
    for (int k = 0; k < world->kind_count; k++) {
        if (!read_kind(pool, &entries[k], &world->kinds[k]) ||
            !load_map(call->scratch, entries[k].density, world, &limits->densities[k]))
            return false;
        limits->has_any |= entries[k].density != NULL;
    }

    if (isnan(world->depth))
        world->depth = world->width;
    return true;
}

static bool add_densities(Call *call, const World *world, const Limits *limits, const double *shares) {
    const Kinds *kinds = call->arguments;
    Pool *pool = value_pool(call->out.classes);
    double longest = fmax(world->width, world->depth);
    int width = (int)ceil(GRID_SIDE * world->width / longest),
        height = (int)ceil(GRID_SIDE * world->depth / longest);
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

        fsot_density density = {width, height, values};
        classes_add_density(pool, call->out.classes, density);
        if (shares[k] > 0 && grid_mean(&density) == 0)
            return fail(
                call->context, "'%s' has nowhere to stand: %s", world->kinds[k].name,
                map->grid.values && map->mean == 0
                    ? "its density map is all black"
                    : "the mask and the slope limit exclude everything that its density and footprint allow");
    }
    return true;
}

static bool prepare(Call *call) {
    const Kinds *kinds = call->arguments;
    Classes *classes = call->out.classes;
    Pool *pool = value_pool(classes);
    int count = (int)kinds->list.count;
    double shares[MOST_KINDS] = {0};
    for (int k = 0; k < count; k++)
        shares[k] = ((const KindEntry *)kinds->list.items)[k].share;

    classes_begin(classes, count, shares);
    if (classes->edges[count] == 0)
        return misuse(call->context, "the kinds' shares are all zero, so there is nothing to place");

    World *world = pool_take(pool, 1, sizeof *world);
    Limits limits = {0};
    if (!world || !make_world(call, world, &limits) ||
        (limits.has_any && !add_densities(call, world, &limits, shares)))
        return false;

    classes->world = world;
    classes->aspect = world->width / world->depth;
    classes->has_aspect = true;

    classes_add_each_and_whole(pool, classes, isnan(kinds->whole) ? count / 3.0 : kinds->whole);
    for (int k = 0; k < count; k++) {
        const Kind *kind = &world->kinds[k];
        const fsot_term own = {k, 1};
        if ((kind->varies_in_colour || kind->varies_in_size) && shares[k] > 0)
            classes_add_ramps(pool, classes, classes->edges[k], classes->edges[k + 1],
                              limits.has_any ? &own : NULL, 4);
    }
    return true;
}

const Stage kinds_stage = {
    .name = "kinds",
    .heading = "World",
    .about = "Make a class of each kind of object and of all together, over a world",
    .parameters = parameters,
    .argument_size = sizeof(Kinds),
    .gives = CLASSES,
    .prepare = prepare,
};
