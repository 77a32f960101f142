#include "kernels/maths/elementary.h"
#include "pipeline/base/sort.h"
#include "pipeline/engine/stage.h"
#include "pipeline/formats/pictures/png_writer.h"
#include "pipeline/libraries/optional.h"
#include "pipeline/scene/objects.h"
#include "stages/render/scene/tableau.h"

#include <math.h>

enum { OBLIQUE, TOP };
static const char *const views[] = {[OBLIQUE] = "oblique", [TOP] = "top", NULL};

typedef struct {
    unsigned formats;
    int view;
    int64_t pixels;
    double width, angle, margin, shadow;
    Colour ground;
    const char *ground_image, *suffix;
} Sprites;

static const Parameter parameters[] = {
    KEY(Sprites, formats, FORMATS, "png,svg", "What to write", .choices = drawing_formats),
    KEY(Sprites, view, CHOICE, "oblique", "Where the scene is seen from", .choices = views),
    KEY(Sprites, angle, NUMBER, "40", "Degrees above the horizon of the oblique view", RANGE(10, 90),
        .unit = "°"),
    KEY(Sprites, pixels, COUNT, "3000", "Width of the PNG", RANGE(16, MAX_RASTER_SIDE),
        USUAL(500, 3000, 12000), .unit = "px"),
    KEY(Sprites, width, LENGTH, "297mm", "Width of the page", RANGE(1, MAX_PAGE_MM), USUAL(50, 297, 1000)),
    KEY(Sprites, margin, NUMBER, "0",
        "Ground shown around the world, as a share of its width; below 0 it crops. None if tileable",
        RANGE(-0.1, 1), .unit = "%"),
    KEY(Sprites, ground, COLOUR, "#b8b478", "The ground's colour"),
    KEY(Sprites, ground_image, INPUT, "none", "A picture laid over the world, and over its terrain"),
    KEY(Sprites, shadow, NUMBER, "40%", "Darkness of the shadows", RANGE(0, 0.95)),
    SUFFIX_KEY(Sprites, "none"),
    {0}};

typedef struct {
    Pool *pool;
    const Scene *scene;
    bool from_above;
    double squash, lift; /* what a metre of depth, and of height, comes to on the page */
    double origin[2];    /* where the world's corner is drawn */
    Tableau tableau;
} SpriteCamera;

/* Built-in figures seen from the side have a stamp for each hand, so that the light stays where it is. */
static bool stamp_for(SpriteCamera *camera, const Object *object, int *index, bool *mirror) {
    const Scene *scene = camera->scene;
    const Prototype *prototype = &scene->prototypes[object->prototype];
    bool redrawn = object->flipped && !camera->from_above && prototype->shape != OWN_SPRITE;
    *mirror = object->flipped && !redrawn;
    *index = 2 * object->prototype + redrawn;
    /* An SVG sprite keeps its own colours, so one stamp serves all its prototypes. */
    bool is_svg = prototype->shape == OWN_SPRITE && is_svg_file(prototype->sprite);
    for (int other = object->prototype - 1; is_svg && other >= 0; other--)
        if (scene->prototypes[other].sprite == prototype->sprite &&
            scene->prototypes[other].kind == prototype->kind)
            *index = 2 * other;
    Stamp *stamp = &camera->tableau.stamps[*index];

    return stamp->vector.surface ||
           stamp_make(camera->pool, stamp, prototype, &scene->world->kinds[prototype->kind],
                      camera->from_above, redrawn);
}

static bool place_object(SpriteCamera *camera, const Object *object, int stamp_index, bool mirror, double x,
                         double y) {
    Tableau *tableau = &camera->tableau;
    const Stamp *stamp = &tableau->stamps[stamp_index];
    const Rectangle *bounds = &stamp->bounds;
    double size = object->size, crown = stamp->spread * size;

    /* From above, tall objects cover short ones. From the side, a turn shows as a slight lean. */
    Placed placed = {.stamp = stamp_index, .order = camera->from_above ? object->anchor.z + size : y};
    x += camera->origin[0];
    y = camera->origin[1] + y * camera->squash - object->anchor.z * camera->lift;
    const Affine turn = affine_turn(-object->turn * (camera->from_above ? 1 : 0.012));
    placed.place =
        affine_after(affine_after(affine_shift(x, y), turn), affine_scale(mirror ? -size : size, size));
    placed.shadow = camera->from_above ? (Rectangle){x - 1.3 * crown + 0.12 * size,
                                                     y - 1.3 * crown + 0.14 * size, 2.6 * crown, 2.6 * crown}
                                       : (Rectangle){x - 1.05 * crown, y - 1.25 * crown * camera->squash,
                                                     2.5 * crown + 0.3 * size, 2.3 * crown * camera->squash};
    double reach = size *
                   fsot_hypot(fmax(-bounds->x, bounds->x + bounds->width),
                              fmax(-bounds->y, bounds->y + bounds->height)) *
                   1.1;
    placed.top = fmin(y - reach, placed.shadow.y);
    placed.bottom = fmax(y + reach, placed.shadow.y + placed.shadow.height);
    if (placed.bottom < 0 || placed.top > tableau->height || x + 2 * reach < 0 || x - reach > tableau->width)
        return true;

    tableau->placed = pool_grow(camera->pool, tableau->placed, tableau->count, sizeof placed);
    if (!context_continues(camera->pool->context))
        return false;
    tableau->placed[tableau->count++] = placed;
    return true;
}

static int compare_placed(const void *left, const void *right) {
    const Placed *a = left, *b = right;
    double gap = a->order != b->order ? a->order - b->order : a->place.x0 - b->place.x0;
    return (gap > 0) - (gap < 0);
}

static bool place_objects(SpriteCamera *camera) {
    const Scene *scene = camera->scene;
    const World *world = scene->world;
    Tableau *tableau = &camera->tableau;
    tableau->stamp_count = 2 * scene->prototype_count;
    tableau->stamps = pool_take(camera->pool, tableau->stamp_count, sizeof(Stamp));
    if (!tableau->stamps)
        return false;

    /* In a tileable world, what leaves by one edge comes in by the other. */
    int laps = world->tileable;
    for (const Object *object = scene->objects; object < scene->objects + scene->count; object++) {
        int stamp;
        bool mirror;
        if (!stamp_for(camera, object, &stamp, &mirror))
            return false;
        for (int down = -laps; down <= laps; down++)
            for (int across = -laps; across <= laps; across++)
                if (!place_object(camera, object, stamp, mirror, object->anchor.x + across * world->width,
                                  object->anchor.y + down * world->depth))
                    return false;
    }
    return sort_items(camera->pool->context, tableau->placed, tableau->count, sizeof(Placed), compare_placed);
}

/* The ground's box is left relative to the world's corner. */
static bool lay_ground(SpriteCamera *camera, const char *path) {
    const World *world = camera->scene->world;
    Tableau *tableau = &camera->tableau;
    bool is_draped = world->terrain.grid.values && !camera->from_above;
    Pool scratch = {.context = camera->pool->context};
    tableau->ground_box = (Rectangle){0, 0, world->width, world->depth * camera->squash};
    bool is_laid = source_load(is_draped ? &scratch : camera->pool, path, 16e6, colour_from_hex(0xffffff),
                               &tableau->ground);
    if (is_laid && is_draped) {
        const Bitmap flat = tableau->ground.bitmap;
        double rows_a_metre = flat.rows / tableau->ground_box.height;
        int headroom = (int)fmin(8192, ceil(world->relief * camera->lift * rows_a_metre));
        is_laid =
            drape_ground(camera->pool, &flat, world, camera->lift * rows_a_metre, headroom, &tableau->ground);
        tableau->ground_box.y -= headroom / rows_a_metre;
        tableau->ground_box.height += headroom / rows_a_metre;
    }
    pool_free(&scratch);
    return is_laid;
}

static bool check_sprites(const SpriteCamera *camera, const Kind *kind) {
    bool usable = true;
    for (int i = 0; usable && i < kind->sprite_count; i++) {
        Pool scratch = {.context = camera->pool->context};
        const Prototype prototype = {.shape = sprite_shape(kind->sprites[i]), .sprite = kind->sprites[i]};
        usable = prototype.shape != OWN_SPRITE ||
                 stamp_make(&scratch, &(Stamp){0}, &prototype, kind, camera->from_above, false);
        pool_free(&scratch);
    }
    return usable;
}

static double margin_of(const SpriteCamera *camera, const Sprites *sprites) {
    const World *world = camera->scene->world;
    /* A picture repeats only if it shows the world exactly. */
    if (world->tileable)
        return 0;
    return fmax(sprites->margin * world->width, -0.25 * world->depth * camera->squash);
}

/* A margin promises the whole scene, tree tops and all. Of an outline, this is the most that could be needed.
 */
static double headroom_of(const SpriteCamera *camera, const Sprites *sprites) {
    const Scene *scene = camera->scene;
    const World *world = scene->world;
    double headroom = 0;
    if (margin_of(camera, sprites) <= 0 || camera->from_above)
        return 0;

    for (int k = 0; !scene->objects && k < world->kind_count; k++)
        headroom = fmax(headroom, kind_greatest_size(&world->kinds[k]) + world->relief);
    for (size_t i = 0; scene->objects && i < scene->count; i++) {
        const Object *object = &scene->objects[i];
        headroom = fmax(headroom,
                        object->size + object->anchor.z * camera->lift - object->anchor.y * camera->squash);
    }
    return headroom;
}

/* Sizes the tableau, and its raster if there is to be one. */
static bool frame_scene(SpriteCamera *camera, const Sprites *sprites, Raster *raster) {
    const World *world = camera->scene->world;
    Tableau *tableau = &camera->tableau;
    double margin = margin_of(camera, sprites), headroom = headroom_of(camera, sprites);
    camera->origin[0] = margin;
    camera->origin[1] = margin + headroom;
    tableau->width = world->width + 2 * margin;
    tableau->height = world->depth * camera->squash + 2 * margin + headroom;

    return !has_format(sprites->formats, DRAW_PNG) ||
           raster_measure(camera->pool->context, raster, sprites->width,
                          sprites->width * tableau->height / tableau->width,
                          (double)sprites->pixels * MM_AN_INCH / sprites->width);
}

static bool prepare(Call *call) {
    const Sprites *sprites = call->arguments;
    const World *world = call->in.scene->world;
    if (world->mesh)
        return misuse(call->context, "sprites stand on a map; draw a scene on a mesh with diorama");
    if (!sprites->formats && !call->view)
        return true;
    if (!library_require(call->context, "cairo"))
        return false;

    SpriteCamera *camera = call->state;
    bool from_above = sprites->view == TOP;
    *camera = (SpriteCamera){.pool = call->scratch,
                             .scene = call->in.scene,
                             .from_above = from_above,
                             .squash = from_above ? 1 : fsot_sin(sprites->angle * M_PI / 180),
                             .lift = from_above ? 0 : fsot_cos(sprites->angle * M_PI / 180),
                             .tableau = {.page_width = sprites->width,
                                         .background = sprites->ground,
                                         .shadow_opacity = sprites->shadow}};
    if (sprites->ground_image && !lay_ground(camera, sprites->ground_image))
        return false;

    for (int k = 0; k < world->kind_count; k++)
        if (!check_sprites(camera, &world->kinds[k]))
            return false;

    /* If the most headroom would make the raster too large, the objects themselves must decide. */
    Raster raster;
    bool fits = frame_scene(camera, sprites, &raster) ||
                (headroom_of(camera, sprites) > 0 && call_finish_inputs(call) &&
                 frame_scene(camera, sprites, &raster));
    return fits && call_plan_formats(call, sprites->formats, drawing_formats);
}

static bool write_png(Call *call, Tableau *tableau, Raster *raster) {
    raster->width = tableau->width;
    raster->height = tableau->height;
    raster->paint = tableau_paint;
    raster->subject = tableau;
    return tableau_make_bitmaps(call->scratch, tableau, raster->columns / tableau->width) &&
           output_write(call->context, call->folder, ".png", raster_write_png, raster);
}

static bool run(Call *call) {
    const Sprites *sprites = call->arguments;
    if (!sprites->formats && !call->view)
        return true;

    SpriteCamera *camera = call->state;
    Tableau *tableau = &camera->tableau;
    Raster raster = {0};
    if (!frame_scene(camera, sprites, &raster) ||
        !stamp_make_shadow(call->scratch, &tableau->shadow, sprites->shadow) || !place_objects(camera))
        return false;
    tableau->ground_box.x += camera->origin[0];
    tableau->ground_box.y += camera->origin[1];
    if (call->view) {
        view_of_tableau(call->view, tableau);
        view_count_scene(call->view, call->in.scene);
        return true;
    }

    if (has_format(sprites->formats, DRAW_PNG) && !write_png(call, tableau, &raster))
        return false;
    if (has_format(sprites->formats, DRAW_SVG) &&
        !output_write(call->context, call->folder, ".svg", tableau_write_svg, tableau))
        return false;
    return !has_format(sprites->formats, DRAW_PDF) ||
           output_write(call->context, call->folder, ".pdf", tableau_write_pdf, tableau);
}

const Stage sprites_stage = {
    .name = "sprites",
    .heading = "View",
    .about = "Draw a scene's objects as instanced sprites, from back to front",
    .parameters = parameters,
    .argument_size = sizeof(Sprites),
    .state_size = sizeof(SpriteCamera),
    .needs = SCENE,
    .traits = SHOWING | VIEW_KEEPS_ALL,
    .prepare = prepare,
    .run = run,
};
