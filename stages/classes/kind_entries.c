#include "stages/classes/kind_entries.h"

#include "pipeline/scene/paths.h"

enum { VARY_NONE, VARY_COLOR, VARY_SIZE, VARY_BOTH };
static const char *const variations[] = {
    [VARY_NONE] = "none", [VARY_COLOR] = "color", [VARY_SIZE] = "size", [VARY_BOTH] = "both", NULL};

typedef struct {
    const char *name;
    double reach;
} TieEntry;

typedef struct {
    double x, y;
} Corner;

static const Parameter sprite_fields[] = {{.name = "file",
                                           .type = SPRITE,
                                           .help = "A built-in shape, or a PNG or SVG",
                                           .choices = built_in_sprites},
                                          {0}};
static const Parameter colour_fields[] = {{.name = "color", .type = COLOUR, .help = "A stop of the gradient"},
                                          {0}};
static const Parameter size_fields[] = {
    {.name = "metres", .type = NUMBER, .help = "A height", RANGE(1e-9, 1e9), USUAL(0.5, 12, 50), .unit = "m"},
    {0}};
static const Parameter pivot_fields[] = {
    {.name = "share", .type = NUMBER, .help = "Of the sprite's width or height", RANGE(0, 1)}, {0}};

static const Parameter model_fields[] = {{.name = "file", .type = INPUT, .help = "A model: " MESH_FORMATS},
                                         {0}};
static const Parameter height_fields[] = {{.name = "metres",
                                           .type = NUMBER,
                                           .help = "A height of the ground",
                                           RANGE(-1e15, 1e15),
                                           USUAL(-50, 0, 300),
                                           .unit = "m"},
                                          {0}};
static const Parameter slope_fields[] = {{.name = "degrees",
                                          .type = NUMBER,
                                          .help = "From level; over 90 is an overhang",
                                          RANGE(0, 180),
                                          .unit = "°"},
                                         {0}};
static const Parameter offset_fields[] = {{.name = "metres",
                                           .type = NUMBER,
                                           .help = "To the right of the path",
                                           RANGE(-1e9, 1e9),
                                           USUAL(-20, 0, 20),
                                           .unit = "m"},
                                          {0}};
static const Parameter tie_fields[] = {
    KEY(TieEntry, name, TEXT, NULL, "Of a path, or of another kind"),
    KEY(TieEntry, reach, NUMBER, NULL, "In metres", RANGE(1e-9, 1e9), USUAL(1, 10, 100), .unit = "m"),
    {0}};

const Parameter kind_fields[] = {
    KEY(KindEntry, name, TEXT, NULL, "Names the kind in exports and messages"),
    KEY(KindEntry, share, NUMBER, "1", "Its part of the objects", RANGE(0, 1e9), USUAL(0, 1, 100)),
    KEY(KindEntry, sprite, LIST, "broadleaf", "A sprite, or several to choose among", RANGE(1, MOST_SPRITES),
        RECORDS(const char *, sprite_fields)),
    KEY(KindEntry, model, LIST, "none", "Your own model, or several to choose among, for all that is in 3D",
        RANGE(1, MOST_SPRITES), RECORDS(const char *, model_fields)),
    KEY(KindEntry, up, CHOICE, "auto",
        "The axis that points up in its models; auto: y in a glTF, z in an STL, and otherwise the mesh's "
        "`up`, or y",
        .choices = up_axes),
    KEY(KindEntry, color, LIST, "auto", "A colour or a gradient; auto: the sprite's or the model's own",
        RANGE(1, MOST_STOPS), RECORDS(Colour, colour_fields)),
    KEY(KindEntry, size, LIST, "auto",
        "Height in metres, or the least and the greatest; auto: a model's own, 10 to 14 on a map, or to suit "
        "a mesh",
        RANGE(1, 2), RECORDS(double, size_fields)),
    KEY(KindEntry, vary, CHOICE, "none",
        "What follows the class coordinate, so that every range of it is evenly spread; the rest is random",
        .choices = variations),
    PAINT_KEYS(KindEntry, "A map over the world: white is dense, black is empty"),
    KEY(KindEntry, footprint, NUMBER, "0",
        "Radius in metres that no other footprint, and no ground that a map excludes, may enter",
        RANGE(0, 1e9), USUAL(0, 0, 10), .unit = "m"),
    KEY(KindEntry, tint, NUMBER, "10%", "How much lighter or darker an object may be", RANGE(0, 1)),
    KEY(KindEntry, pivot, LIST, "auto",
        "The foot in your own sprite, from its top left; auto: bottom centre, or the centre seen from above",
        RANGE(2, 2), RECORDS(double, pivot_fields)),
    KEY(KindEntry, lean, NUMBER, "0", "How far it leans from upright towards the ground's normal",
        RANGE(0, 1), .unit = "%"),
    KEY(KindEntry, turn, NUMBER, "auto",
        "Degrees that it may turn either way; auto: as all objects, or 0 in a row", RANGE(0, 180),
        .unit = "°"),
    KEY(KindEntry, height, LIST, "none", "The lowest and the highest ground that it likes", RANGE(2, 2),
        RECORDS(double, height_fields)),
    KEY(KindEntry, slope, LIST, "none", "The least and the greatest slope that it likes", RANGE(2, 2),
        RECORDS(double, slope_fields)),
    KEY(KindEntry, fade, NUMBER, "20%", "How far beyond those it thins out, as a share of the band's width",
        RANGE(0, 10), USUAL(0, 0.2, 1), .unit = "%"),
    KEY(KindEntry, clump, NUMBER, "0", "How much it keeps to clumps; at 100% the gaps are empty", RANGE(0, 1),
        .unit = "%"),
    KEY(KindEntry, clump_size, NUMBER, "auto", "About how wide a clump is; auto: an eighth of the world",
        RANGE(1e-9, 1e9), USUAL(5, 60, 300), .unit = "m"),
    KEY(KindEntry, near, LIST, "none", "Paths or kinds that it gathers within reach of, as in oak=8",
        RANGE(1, MOST_TIES), RECORDS(TieEntry, tie_fields)),
    KEY(KindEntry, avoid, LIST, "none", "Paths or kinds that it keeps out of reach of", RANGE(1, MOST_TIES),
        RECORDS(TieEntry, tie_fields)),
    KEY(KindEntry, along, TEXT, "none", "A path that it stands along in rows, in place of having a share"),
    KEY(KindEntry, spacing, NUMBER, "10", "Metres from one to the next in a row", RANGE(1e-9, 1e9),
        USUAL(1, 10, 100), .unit = "m"),
    KEY(KindEntry, offset, LIST, "0", "A row's distance from the path; [-4, 4] makes an avenue",
        RANGE(1, MOST_ROWS), RECORDS(double, offset_fields)),
    {0}};

static const Parameter corner_fields[] = {
    KEY(Corner, x, NUMBER, NULL, "Metres to the right", RANGE(-1e9, 1e9), USUAL(-100, 0, 1000), .unit = "m"),
    KEY(Corner, y, NUMBER, NULL, "Metres down a map; on a mesh, its other level axis", RANGE(-1e9, 1e9),
        USUAL(-100, 0, 1000), .unit = "m"),
    {0}};

const Parameter path_fields[] = {
    KEY(PathEntry, name, TEXT, NULL, "For kinds to name it by"),
    KEY(PathEntry, through, LIST, NULL, "Its places, as seen from above", RANGE(2, 10000),
        RECORDS(Corner, corner_fields)),
    KEY(PathEntry, clearance, NUMBER, "0",
        "Metres on each side that no footprint enters, but for its own rows", RANGE(0, 1e9), USUAL(0, 0, 30),
        .unit = "m"),
    KEY(PathEntry, smooth, SWITCH, "true", "Curve through the places, rather than going straight"),
    KEY(PathEntry, closed, SWITCH, "false", "Return to the first place"),
    {0}};

static const Path *find_path(const World *world, const char *name, Suggestion *suggestion) {
    for (const Path *path = world->paths; path < world->paths + world->path_count; path++) {
        if (same_name(path->name, name))
            return path;
        suggest(suggestion, path->name);
    }
    return NULL;
}

static bool read_path(Pool *pool, Pool *scratch, const PathEntry *entry, World *world) {
    const Corner *corners = entry->through.items;
    Vec3 *through = pool_take(scratch, entry->through.count, sizeof *through);
    if (!through)
        return false;
    if (find_path(world, entry->name, &(Suggestion){.wrong = entry->name}))
        return misuse(pool->context, "two paths are called '%s'", entry->name);

    const double down = world->mesh && world->mesh->was_z_up ? -1 : 1;
    size_t count = 0;
    for (size_t i = 0; i < entry->through.count; i++) {
        through[count] = (Vec3){(float)(corners[i].x - world->origin[0]), 0,
                                (float)(down * corners[i].y - world->origin[2])};
        count += !count || length_of(minus(through[count], through[count - 1])) > 0;
    }
    if (count < 2)
        return misuse(pool->context, "the path '%s' has no length", entry->name);

    const bool ends_at_start = length_of(minus(through[0], through[count - 1])) == 0;
    Path *path = &world->paths[world->path_count++];
    *path = (Path){pool_print(pool, "%s", entry->name), .is_closed = entry->closed || ends_at_start,
                   .clearance = entry->clearance};
    return path_lay(pool, through, count - ends_at_start, entry->smooth, path);
}

bool world_read_paths(Pool *pool, Pool *scratch, List entries, World *world) {
    world->paths = pool_take(pool, entries.count + 1, sizeof(Path));
    for (size_t i = 0; world->paths && i < entries.count; i++)
        if (!read_path(pool, scratch, (const PathEntry *)entries.items + i, world))
            return false;
    return world->paths;
}

static bool read_looks(Pool *pool, const KindEntry *entry, Kind *kind) {
    const double *sizes = entry->size.items, *pivot = entry->pivot.items;
    *kind = (Kind){.name = pool_print(pool, "%s", entry->name),
                   .sprite_count = (int)entry->sprite.count,
                   .stop_count = (int)entry->color.count,
                   .sizes = {sizes ? sizes[0] : NAN, sizes ? sizes[entry->size.count - 1] : NAN},
                   .pivot = {pivot ? pivot[0] : NAN, pivot ? pivot[1] : NAN},
                   .footprint = entry->footprint,
                   .tint = entry->tint,
                   .lean = entry->lean,
                   .turn = entry->turn,
                   .varies_in_colour = entry->vary == VARY_COLOR || entry->vary == VARY_BOTH,
                   .varies_in_size = entry->vary == VARY_SIZE || entry->vary == VARY_BOTH};
    for (int i = 0; i < kind->sprite_count; i++)
        kind->sprites[i] = pool_print(pool, "%s", ((const char *const *)entry->sprite.items)[i]);
    for (int i = 0; i < kind->stop_count; i++)
        kind->stops[i] = ((const Colour *)entry->color.items)[i];

    if (kind->varies_in_colour && kind->stop_count < 2)
        return misuse(pool->context, "'%s' varies in colour, so it needs a gradient of two colours or more",
                      kind->name);
    if (kind->varies_in_size && (sizes ? entry->size.count < 2 : entry->model.count > 0))
        return misuse(pool->context, "'%s' varies in size, so it needs a least and a greatest size",
                      kind->name);
    return true;
}

/* Files that leave the axis open are taken to come from the same program as the ground. */
static UpAxis up_axis_of(const World *world, const KindEntry *entry, const char *path) {
    const bool follows_ground =
        entry->up == UP_AUTO && world->mesh && world->mesh->is_said_z_up && !is_gltf_file(path);
    return follows_ground ? UP_Z : (UpAxis)entry->up;
}

static bool read_models(Pool *pool, const World *world, const KindEntry *entry, Kind *kind) {
    kind->models = pool_take(pool, entry->model.count + 1, sizeof(Mesh));
    for (size_t i = 0; kind->models && i < entry->model.count; i++) {
        Mesh *model = &kind->models[kind->model_count++];
        const char *path = ((const char *const *)entry->model.items)[i];
        if (!mesh_read(pool, path, up_axis_of(world, entry, path), model))
            return false;
        kind->model_heights[i] = mesh_stand_up(model);
    }
    return kind->models;
}

static Band band_of(List list) {
    const double *ends = list.items;
    return ends ? (Band){fmin(ends[0], ends[1]), fmax(ends[0], ends[1])} : (Band){NAN, NAN};
}

static bool read_tie(Context *context, const World *world, const TieEntry *entry, const Kind *own, Tie *tie) {
    Suggestion suggestion = {.wrong = entry->name};
    tie->reach = entry->reach;
    tie->path = find_path(world, entry->name, &suggestion);
    if (tie->path)
        return true;

    for (tie->kind = 0; tie->kind < world->kind_count; tie->kind++) {
        const Kind *kind = &world->kinds[tie->kind];
        if (!same_name(kind->name, entry->name)) {
            suggest(&suggestion, kind->name);
            continue;
        }
        if (kind == own)
            return misuse(context, "'%s' cannot be near or avoid itself; give it a clump, or a footprint",
                          own->name);
        return !own->rows.path ||
               misuse(context, "'%s' stands in rows, so only paths can draw or repel it", own->name);
    }
    return misuse(context, "'%s': there is no path or kind '%s'; did you mean '%s'?", own->name, entry->name,
                  suggestion.best);
}

static bool read_habit(Pool *pool, const World *world, const KindEntry *entry, Kind *kind) {
    Habit *habit = &kind->habit;
    const double extent =
        world->mesh ? bounds_longest_side(world->mesh->bounds) : fmax(world->width, world->depth);
    *habit = (Habit){.heights = band_of(entry->height),
                     .slopes = band_of(entry->slope),
                     .fade = entry->fade,
                     .clump = entry->clump,
                     .clump_size = isnan(entry->clump_size) ? extent / 8 : entry->clump_size};

    const List lists[] = {entry->avoid, entry->near};
    for (int attracts = 0; attracts < 2; attracts++)
        for (size_t i = 0; i < lists[attracts].count; i++) {
            Tie *tie = &habit->ties[habit->tie_count++];
            tie->attracts = attracts;
            if (!read_tie(pool->context, world, (const TieEntry *)lists[attracts].items + i, kind, tie))
                return false;
        }

    if (world->mesh)
        return paint_load(pool, world->mesh, &entry->paint, &habit->paint);
    return !entry->paint.source || misuse(pool->context, "'%s': paint needs a mesh", kind->name);
}

static bool read_rows(Context *context, const World *world, const KindEntry *entry, RowPlan *rows) {
    if (!entry->along)
        return true;

    Suggestion suggestion = {.wrong = entry->along};
    *rows = (RowPlan){find_path(world, entry->along, &suggestion), entry->spacing,
                      .count = (int)entry->offset.count};
    memcpy(rows->offsets, entry->offset.items, entry->offset.count * sizeof(double));
    if (rows->path)
        return true;
    if (!world->path_count)
        return misuse(context, "'%s': there is no path '%s'; list it under paths", entry->name, entry->along);
    return misuse(context, "'%s': there is no path '%s'; did you mean '%s'?", entry->name, entry->along,
                  suggestion.best);
}

bool world_read_kinds(Pool *pool, List entries, World *world) {
    const KindEntry *list = entries.items;
    world->kind_count = (int)entries.count;
    world->kinds = pool_take(pool, entries.count, sizeof(Kind));
    if (!world->kinds)
        return false;

    for (int k = 0; k < world->kind_count; k++) {
        Kind *kind = &world->kinds[k];
        if (!read_looks(pool, &list[k], kind) || !read_rows(pool->context, world, &list[k], &kind->rows) ||
            !read_models(pool, world, &list[k], kind))
            return false;
    }

    /* Ties name other kinds, so all must be known first. */
    for (int k = 0; k < world->kind_count; k++)
        if (!read_habit(pool, world, &list[k], &world->kinds[k]))
            return false;
    return true;
}
