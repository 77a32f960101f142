#include "pipeline/stage.h"
#include "stages/render/scene/tableau.h"

#include <math.h>

enum { PNG = 1, SVG = 2, PDF = 4 };
enum { OBLIQUE, TOP };

typedef struct {
    unsigned formats;
    int view;
    long pixels;
    double width, angle, margin, shadow;
    Colour ground;
    const char *ground_image;
} Sprites;

static const Parameter parameters[] = {
    KEY(Sprites, formats, FORMATS, "png,svg", "What to write", .choices = "png|svg|pdf"),
    KEY(Sprites, view, CHOICE, "oblique", "Where the scene is seen from", .choices = "oblique|top"),
    KEY(Sprites, angle, NUMBER, "40", "Degrees above the horizon of the oblique view", RANGE(10, 90)),
    KEY(Sprites, pixels, COUNT, "3000", "Width of the PNG", RANGE(16, MAX_RASTER_SIDE)),
    KEY(Sprites, width, LENGTH, "297mm", "Width of the page", RANGE(1, MAX_PAGE_MM)),
    KEY(Sprites, margin, NUMBER, "0",
        "Ground shown around the world, as a share of its width; below 0 it crops. None if tileable",
        RANGE(-0.1, 1)),
    KEY(Sprites, ground, COLOUR, "#b8b478", "The ground's colour"),
    KEY(Sprites, ground_image, INPUT, "none", "A picture laid over the world, and over its terrain"),
    KEY(Sprites, shadow, NUMBER, "40%", "Darkness of the shadows", RANGE(0, 0.95)),
    {0}};

typedef struct {
    const Scene *scene;
    bool from_above;
    double squash, lift; /* what a metre of depth, and of height, comes to on the page */
    double origin[2];    /* where the world's corner is drawn */
    Tableau tableau;
} Camera;

/* Built-in figures seen from the side have a stamp for each hand, so that the light stays where it is. */
static bool stamp_for(Camera *camera, const Object *object, int *index, bool *mirror, Error *error) {
    const Scene *scene = camera->scene;
    const Prototype *prototype = &scene->prototypes[object->prototype];
    bool redrawn = object->flipped && !camera->from_above && prototype->shape != OWN_SPRITE;
    *mirror = object->flipped && !redrawn;
    *index = 2 * object->prototype + redrawn;
    /* An SVG sprite keeps its own colours, so one stamp serves all its prototypes. */
    for (int other = object->prototype;
         prototype->shape == OWN_SPRITE && is_svg_sprite(prototype->sprite) && other--;)
        if (scene->prototypes[other].sprite == prototype->sprite &&
            scene->prototypes[other].kind == prototype->kind)
            *index = 2 * other;
    Stamp *stamp = &camera->tableau.stamps[*index];
    return stamp->vector.surface ||
           stamp_make(stamp, prototype, &scene->kinds[prototype->kind], camera->from_above, redrawn, error);
}

static void place_object(Camera *camera, const Object *object, int stamp_index, bool mirror, double x,
                         double y) {
    Tableau *tableau = &camera->tableau;
    const Stamp *stamp = &tableau->stamps[stamp_index];
    const Rectangle *bounds = &stamp->bounds;
    double size = object->size, crown = stamp->spread * size;
    /* From above, tall objects cover short ones. From the side, a turn shows as a slight lean. */
    Placed placed = {.stamp = stamp_index, .order = camera->from_above ? object->z + size : y};
    x += camera->origin[0];
    y = camera->origin[1] + y * camera->squash - object->z * camera->lift;
    cairo_matrix_init_translate(&placed.place, x, y);
    cairo_matrix_rotate(&placed.place, -object->turn * (camera->from_above ? 1 : 0.012));
    cairo_matrix_scale(&placed.place, mirror ? -size : size, size);
    placed.shadow = camera->from_above ? (Rectangle){x - 1.3 * crown + 0.12 * size,
                                                     y - 1.3 * crown + 0.14 * size, 2.6 * crown, 2.6 * crown}
                                       : (Rectangle){x - 1.05 * crown, y - 1.25 * crown * camera->squash,
                                                     2.5 * crown + 0.3 * size, 2.3 * crown * camera->squash};
    double reach =
        size *
        hypot(fmax(-bounds->x, bounds->x + bounds->width), fmax(-bounds->y, bounds->y + bounds->height)) *
        1.1;
    placed.top = fmin(y - reach, placed.shadow.y);
    placed.bottom = fmax(y + reach, placed.shadow.y + placed.shadow.height);
    if (placed.bottom < 0 || placed.top > tableau->height || x + 2 * reach < 0 || x - reach > tableau->width)
        return;
    tableau->placed = grow(tableau->placed, tableau->count, sizeof placed);
    tableau->placed[tableau->count++] = placed;
}

static int compare_placed(const void *left, const void *right) {
    const Placed *a = left, *b = right;
    double gap = a->order != b->order ? a->order - b->order : a->place.x0 - b->place.x0;
    return (gap > 0) - (gap < 0);
}

static bool place_objects(Camera *camera, Error *error) {
    const Scene *scene = camera->scene;
    int laps = scene->tileable;
    for (const Object *object = scene->objects; object < scene->objects + scene->count; object++) {
        int stamp;
        bool mirror;
        if (!stamp_for(camera, object, &stamp, &mirror, error))
            return false;
        /* In a tileable world, what leaves by one edge comes in by the other. */
        for (int down = -laps; down <= laps; down++)
            for (int across = -laps; across <= laps; across++)
                place_object(camera, object, stamp, mirror, object->x + across * scene->width,
                             object->y + down * scene->depth);
    }
    if (camera->tableau.placed)
        qsort(camera->tableau.placed, camera->tableau.count, sizeof(Placed), compare_placed);
    return true;
}

static bool lay_ground(Camera *camera, const char *path, Error *error) {
    const Scene *scene = camera->scene;
    Tableau *tableau = &camera->tableau;
    tableau->ground_box =
        (Rectangle){camera->origin[0], camera->origin[1], scene->width, scene->depth * camera->squash};
    tableau->ground = load_surface(path, 16e6, colour_from_hex(0xffffff), error);
    if (tableau->ground && scene->terrain.grid.values && !camera->from_above) {
        cairo_surface_t *flat = tableau->ground;
        double rows_a_metre = cairo_image_surface_get_height(flat) / tableau->ground_box.height;
        int headroom = (int)fmin(8192, ceil(scene->relief * camera->lift * rows_a_metre));
        tableau->ground = drape_ground(flat, scene, camera->lift * rows_a_metre, headroom);
        tableau->ground_box.y -= headroom / rows_a_metre;
        tableau->ground_box.height += headroom / rows_a_metre;
        cairo_surface_destroy(flat);
    }
    return tableau->ground;
}

static void aim(Camera *camera, const Sprites *sprites) {
    const Scene *scene = camera->scene;
    camera->squash = camera->from_above ? 1 : sin(sprites->angle * M_PI / 180);
    camera->lift = camera->from_above ? 0 : cos(sprites->angle * M_PI / 180);
    /* A picture repeats only if it shows the world exactly. */
    double margin = scene->tileable
                        ? 0
                        : fmax(sprites->margin * scene->width, -0.25 * scene->depth * camera->squash),
           headroom = 0;
    /* A margin promises the whole scene, tree tops and all. */
    for (const Object *object = scene->objects;
         margin > 0 && !camera->from_above && object < scene->objects + scene->count; object++)
        headroom = fmax(headroom, object->size + object->z * camera->lift - object->y * camera->squash);
    camera->origin[0] = margin;
    camera->origin[1] = margin + headroom;
    camera->tableau = (Tableau){.width = scene->width + 2 * margin,
                                .height = scene->depth * camera->squash + 2 * margin + headroom,
                                .background = sprites->ground,
                                .stamps = allocate(2 * (size_t)scene->prototype_count, sizeof(Stamp)),
                                .stamp_count = 2 * scene->prototype_count,
                                .shadow_opacity = sprites->shadow};
    stamp_make_shadow(&camera->tableau.shadow, sprites->shadow);
}

static bool write_png(Tableau *tableau, const Sprites *sprites, const Folder *folder, Error *error) {
    Raster raster;
    if (!raster_measure(&raster, sprites->width, sprites->width * tableau->height / tableau->width,
                        (double)sprites->pixels * MM_AN_INCH / sprites->width, error))
        return false;
    /* Each bitmap is a little larger than its largest use, so that every use shrinks it and stays sharp. */
    double *largest = allocate(tableau->stamp_count, sizeof *largest);
    for (const Placed *placed = tableau->placed; placed < tableau->placed + tableau->count; placed++)
        largest[placed->stamp] = fmax(largest[placed->stamp], hypot(placed->place.yx, placed->place.yy));
    for (int i = 0; i < tableau->stamp_count; i++)
        if (largest[i] > 0)
            stamp_rasterise(&tableau->stamps[i], 1.4 * largest[i] * raster.columns / tableau->width);
    free(largest);
    stamp_rasterise(&tableau->shadow, 12);
    raster.width = tableau->width;
    raster.height = tableau->height;
    raster.paint = tableau_draw;
    raster.subject = tableau;
    return raster_write_png(&raster, folder, ".png", error);
}

static bool write_vectors(const Tableau *tableau, const Sprites *sprites, unsigned format,
                          const Folder *folder, Error *error) {
    Output output;
    if (!output_open(&output, folder, format == SVG ? ".svg" : ".pdf", error))
        return false;
    if (format == SVG) {
        tableau_write_svg(output.file, tableau, sprites->width);
        return output_close(&output, true, error);
    }
    double scale = sprites->width / tableau->width;
    cairo_t *cairo = pdf_begin(output.file, sprites->width, scale * tableau->height);
    cairo_scale(cairo, scale, scale);
    tableau_draw(cairo, tableau);
    return output_close(&output, document_end(cairo, error), error);
}

static bool run(Job *job, const void *arguments, Error *error) {
    const Sprites *sprites = arguments;
    if (!sprites->formats)
        return true;
    Camera camera = {.scene = &job->scene, .from_above = sprites->view == TOP};
    Tableau *tableau = &camera.tableau;
    aim(&camera, sprites);
    bool written = (!sprites->ground_image || lay_ground(&camera, sprites->ground_image, error)) &&
                   place_objects(&camera, error) &&
                   (!(sprites->formats & PNG) || write_png(tableau, sprites, &job->folder, error));
    for (unsigned format = SVG; written && format <= PDF; format <<= 1)
        written =
            !(sprites->formats & format) || write_vectors(tableau, sprites, format, &job->folder, error);
    for (int i = 0; i < tableau->stamp_count; i++)
        stamp_free(&tableau->stamps[i]);
    stamp_free(&tableau->shadow);
    cairo_surface_destroy(tableau->ground);
    free(tableau->stamps);
    free(tableau->placed);
    return written;
}

const Stage sprites_stage = {
    "sprites",      "Draw a scene's objects as instanced sprites, from back to front",
    parameters,     sizeof(Sprites),
    .needs = SCENE, .run = run};
