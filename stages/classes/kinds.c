#include "pipeline/stage.h"
#include "stages/classes/ground.h"

#include <math.h>

/* Cells along the long side of the grid on which maps and masks are combined. */
enum { GRID_SIDE = 1024, MOST_KINDS = 32 };

typedef struct {
    List list;
    double width, depth, relief, max_slope, whole;
    const char *exclude, *terrain;
    bool tileable;
} Kinds;

static const Parameter sprite_fields[] = {
    {.name = "file", .type = SPRITE, .help = "A built-in shape, or a picture", .choices = BUILT_IN_SPRITES},
    {0}};
static const Parameter colour_fields[] = {{.name = "color", .type = COLOUR, .help = "A stop of the gradient"},
                                          {0}};
static const Parameter size_fields[] = {
    {.name = "metres", .type = NUMBER, .help = "A height", RANGE(0.001, 1e5)}, {0}};
static const Parameter pivot_fields[] = {
    {.name = "share", .type = NUMBER, .help = "Of the sprite's width or height", RANGE(0, 1)}, {0}};

static const Parameter kind_fields[] = {
    KEY(Kind, name, TEXT, NULL, "Names the kind in exports and messages"),
    KEY(Kind, share, NUMBER, "1", "Its part of the objects", RANGE(0, 1e9)),
    KEY(Kind, sprite, LIST, "broadleaf", "A sprite, or several to choose among", RANGE(1, 16),
        RECORDS(const char *, sprite_fields)),
    KEY(Kind, color, LIST, "auto", "A colour or a gradient; auto: the sprite's own", RANGE(1, 16),
        RECORDS(Colour, colour_fields)),
    KEY(Kind, size, LIST, "10,14", "Height in metres, or the least and the greatest", RANGE(1, 2),
        RECORDS(double, size_fields)),
    KEY(Kind, vary, CHOICE, "none",
        "What follows the class coordinate, so that every range of it is evenly spread; the rest is random",
        .choices = "none|color|size|both"),
    KEY(Kind, density, INPUT, "none", "A map over the world: white is dense, black is empty"),
    KEY(Kind, footprint, NUMBER, "0",
        "Radius in metres that no other footprint, and no excluded ground, may enter", RANGE(0, 1e5)),
    KEY(Kind, tint, NUMBER, "10%", "How much lighter or darker an object may be", RANGE(0, 1)),
    KEY(Kind, pivot, LIST, "auto",
        "The foot in your own sprite, from its top left; auto: bottom centre, or the centre seen from above",
        RANGE(2, 2), RECORDS(double, pivot_fields)),
    {0}};

static const Parameter parameters[] = {
    KEY(Kinds, list, LIST, NULL, "The kinds of object", RANGE(1, MOST_KINDS), RECORDS(Kind, kind_fields)),
    KEY(Kinds, width, NUMBER, "500", "Of the world, in metres", RANGE(0.01, 1e6)),
    KEY(Kinds, depth, NUMBER, "auto",
        "Of the world, in metres; auto: in proportion to the first map, or square", RANGE(0.01, 1e6)),
    KEY(Kinds, exclude, INPUT, "none", "A mask over the world: nothing stands on its white"),
    KEY(Kinds, terrain, INPUT, "none", "A height map over the world, which gives z"),
    KEY(Kinds, relief, NUMBER, "50", "Metres from black to white in the height map", RANGE(0, 1e5)),
    KEY(Kinds, max_slope, NUMBER, "none", "Degrees; nothing stands on steeper ground", RANGE(0, 90)),
    KEY(Kinds, tileable, SWITCH, "false", "Opposite edges of the world meet"),
    KEY(Kinds, whole, NUMBER, "auto",
        "Weight of all objects together against one kind; auto: a third of the number of kinds",
        RANGE(0, 1000)),
    {0}};

static bool plan(Job *job, const void *arguments, Error *error) {
    const Kinds *kinds = arguments;
    double total = 0;
    (void)job;
    for (const Kind *kind = kinds->list.items; kind < (const Kind *)kinds->list.items + kinds->list.count;
         kind++) {
        total += kind->share;
        if (kind->vary & VARY_COLOR && kind->color.count < 2)
            return misuse(error, "'%s' varies in colour, so it needs a gradient of two colours or more",
                          kind->name);
        if (kind->vary & VARY_SIZE && kind->size.count < 2)
            return misuse(error, "'%s' varies in size, so it needs a least and a greatest size", kind->name);
    }
    if (!isnan(kinds->max_slope) && !kinds->terrain)
        return misuse(error, "max_slope needs a terrain");
    return total > 0 || misuse(error, "the kinds' shares are all zero, so there is nothing to place");
}

/* The first map gives the world its proportions, unless the depth is given. */
static bool load_map(Job *job, const char *path, Map *map, Error *error) {
    *map = (Map){0};
    if (path && !map_load(path, WHITE_IS_FULL, 3e7, &job->pool, map, error))
        return false;
    if (path && isnan(job->scene.depth))
        job->scene.depth = job->scene.width / map->aspect;
    return true;
}

static bool add_densities(Job *job, const Kinds *kinds, const Map *excluded, const Map *maps, Error *error) {
    const Scene *scene = &job->scene;
    double longest = fmax(scene->width, scene->depth);
    int width = (int)ceil(GRID_SIDE * scene->width / longest),
        height = (int)ceil(GRID_SIDE * scene->depth / longest);
    const float *room =
        pool_adopt(&job->pool, measure_room(scene, &excluded->grid, kinds->max_slope, width, height));
    for (int k = 0; k < scene->kind_count; k++) {
        float *values = pool_take(&job->pool, (size_t)width * height, sizeof *values);
        for (int y = 0; y < height; y++)
            for (int x = 0; x < width; x++)
                if (room[y * width + x] >= scene->kinds[k].footprint)
                    values[y * width + x] = grid_at(&maps[k].grid, (x + 0.5) / width, (y + 0.5) / height);
        fsot_density density = {width, height, values};
        classes_add_density(&job->classes, density);
        if (scene->kinds[k].share > 0 && grid_mean(&density) == 0)
            return fail(
                error, "'%s' has nowhere to stand: %s", scene->kinds[k].name,
                maps[k].grid.values && maps[k].mean == 0
                    ? "its density map is all black"
                    : "the mask and the slope limit exclude everything that its density and footprint allow");
    }
    return true;
}

static bool run(Job *job, const void *arguments, Error *error) {
    const Kinds *kinds = arguments;
    Scene *scene = &job->scene;
    Classes *classes = &job->classes;
    *scene = (Scene){.width = kinds->width,
                     .depth = kinds->depth,
                     .tileable = kinds->tileable,
                     .relief = kinds->relief,
                     .kinds = kinds->list.items,
                     .kind_count = (int)kinds->list.count};
    Map excluded, maps[MOST_KINDS] = {0};
    double shares[MOST_KINDS] = {0};
    bool has_maps = kinds->exclude || !isnan(kinds->max_slope);
    if (!load_map(job, kinds->exclude, &excluded, error) ||
        !load_map(job, kinds->terrain, &scene->terrain, error))
        return false;
    for (int k = 0; k < scene->kind_count; k++) {
        if (!load_map(job, scene->kinds[k].density, &maps[k], error))
            return false;
        shares[k] = scene->kinds[k].share;
        has_maps |= scene->kinds[k].density != NULL;
    }
    scene->depth = isnan(scene->depth) ? scene->width : scene->depth;
    classes_begin(classes, scene->kind_count, shares);
    classes->aspect = scene->width / scene->depth;
    classes->wraps = scene->tileable;
    job_use_plain_groups(job);
    if (has_maps && !add_densities(job, kinds, &excluded, maps, error))
        return false;
    classes_add_each_and_whole(classes, isnan(kinds->whole) ? scene->kind_count / 3.0 : kinds->whole);
    for (int k = 0; k < scene->kind_count; k++)
        if (scene->kinds[k].vary != VARY_NONE && shares[k] > 0)
            classes_add_ramps(classes, classes->edges[k], classes->edges[k + 1], &(fsot_term){k, 1}, has_maps,
                              4);
    return true;
}

const Stage kinds_stage = {"kinds",
                           "Make a class of each kind of object and of all together, over a world",
                           parameters,
                           sizeof(Kinds),
                           .gives = CLASSES | KINDS,
                           .plan = plan,
                           .run = run};
