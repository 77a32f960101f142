#include "stages/render/scene/stamp.h"

#include "pipeline/picture/picture.h"

#include <dlfcn.h>
#include <math.h>
#include <string.h>
#include <strings.h>

/* Cairo rounds paths to 1/256 of a unit, so recordings are made this much larger. */
#define RECORDING_SCALE 256.0

cairo_surface_t *load_surface(const char *path, double most_pixels, Colour tint, Error *error) {
    Picture picture;
    if (!picture_load(path, NULL, most_pixels, &picture, error))
        return NULL;
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, picture.width, picture.height);
    check_memory(cairo_surface_status(surface));
    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(surface);
    for (size_t i = 0; pixels && i < picture_pixels(&picture); i++) {
        double alpha = picture.alpha ? picture.alpha[i] : 1;
        pixels[i] = (uint32_t)lround(255 * alpha);
        for (int c = 0; c < 3; c++)
            pixels[i] = pixels[i] << 8 | (uint32_t)lround(255 * alpha * picture.rgb[3 * i + c] * tint.rgb[c]);
    }
    picture_free(&picture);
    if (pixels) {
        cairo_surface_mark_dirty(surface);
        return surface;
    }
    error_set(error, STATUS_FAILED, "%s is over the limit of %d pixels a side", path, MAX_RASTER_SIDE);
    return NULL;
}

static cairo_t *begin_recording(Stamp *stamp) {
    const Rectangle *bounds = &stamp->bounds;
    cairo_rectangle_t extents = {0, 0, ceil(bounds->width * RECORDING_SCALE),
                                 ceil(bounds->height * RECORDING_SCALE)};
    stamp->vector.surface = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, &extents);
    cairo_matrix_init_scale(&stamp->vector.to_surface, RECORDING_SCALE, RECORDING_SCALE);
    cairo_matrix_translate(&stamp->vector.to_surface, -bounds->x, -bounds->y);
    cairo_t *cairo = cairo_create(stamp->vector.surface);
    cairo_set_matrix(cairo, &stamp->vector.to_surface);
    return cairo;
}

static void record_figure(Stamp *stamp) {
    const Figure *figure = stamp->figure;
    double low[2] = {0, 0}, high[2] = {0, 0};
    for (const Outline *outline = figure->outlines; outline < figure->outlines + figure->count; outline++)
        for (int i = 0; i < 2 * outline->count; i++) {
            double control[2];
            outline_control(outline, i / 2, control);
            low[i % 2] = fmin(low[i % 2], fmin(outline->corners[i / 2][i % 2], control[i % 2]));
            high[i % 2] = fmax(high[i % 2], fmax(outline->corners[i / 2][i % 2], control[i % 2]));
        }
    stamp->bounds = (Rectangle){low[0], low[1], high[0] - low[0], high[1] - low[1]};
    stamp->spread = figure->spread;
    cairo_t *cairo = begin_recording(stamp);
    for (const Outline *outline = figure->outlines; outline < figure->outlines + figure->count; outline++) {
        cairo_move_to(cairo, outline->corners[0][0], outline->corners[0][1]);
        for (int i = 0; i < outline->count; i++) {
            const double *from = outline->corners[i], *to = outline->corners[(i + 1) % outline->count];
            double pull[2];
            outline_control(outline, i, pull);
            cairo_curve_to(cairo, (from[0] + 2 * pull[0]) / 3, (from[1] + 2 * pull[1]) / 3,
                           (to[0] + 2 * pull[0]) / 3, (to[1] + 2 * pull[1]) / 3, to[0], to[1]);
        }
        set_colour(cairo, outline->colour, 1);
        cairo_fill(cairo);
    }
    cairo_destroy(cairo);
}

static void set_own_bounds(Stamp *stamp, double aspect, const Kind *kind, bool from_above) {
    const double standing[] = {0.5, from_above ? 0.5 : 1},
                 *pivot = kind->pivot.count ? kind->pivot.items : standing;
    stamp->bounds = (Rectangle){-pivot[0] * aspect, -pivot[1], aspect, 1};
    stamp->spread = 0.42 * aspect;
}

/* librsvg is loaded only when an SVG sprite needs it: it is optional, and slow to start. */
static bool record_svg(Stamp *stamp, const char *path, const Kind *kind, bool from_above, Error *error) {
    void *library = dlopen("librsvg-2.so.2", RTLD_NOW);
    void *(*open)(const char *, size_t, void *) =
        library ? dlsym(library, "rsvg_handle_new_from_data") : NULL;
    void (*measure)(void *, void *) = library ? dlsym(library, "rsvg_handle_get_dimensions") : NULL;
    int (*render)(void *, cairo_t *, const Rectangle *, void *) =
        library ? dlsym(library, "rsvg_handle_render_document") : NULL;
    void (*release)(void *) = library ? dlsym(library, "g_object_unref") : NULL;
    if (!open || !measure || !render || !release)
        return fail(
            error, "%s: SVG sprites need librsvg 2.46 or later (the package librsvg2-2); or use a PNG", path);
    if (!read_file(path, 8 << 20, &stamp->file, error))
        return false;
    void *handle = open(stamp->file.data, stamp->file.size, NULL);
    struct {
        int width, height;
        double unused[2];
    } size = {0};
    if (handle)
        measure(handle, &size);
    bool drawn = size.width > 0 && size.height > 0;
    if (drawn) {
        set_own_bounds(stamp, (double)size.width / size.height, kind, from_above);
        cairo_t *cairo = begin_recording(stamp);
        cairo_identity_matrix(cairo);
        drawn = render(handle, cairo,
                       &(Rectangle){0, 0, stamp->bounds.width * RECORDING_SCALE, RECORDING_SCALE}, NULL);
        cairo_destroy(cairo);
    }
    if (handle)
        release(handle);
    return drawn || fail(error, "%s is not an SVG that can be drawn", path);
}

bool is_svg_sprite(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && !strcasecmp(dot, ".svg");
}

bool stamp_make(Stamp *stamp, const Prototype *prototype, const Kind *kind, bool from_above, bool mirrored,
                Error *error) {
    if (prototype->shape != OWN_SPRITE) {
        stamp->figure = allocate(1, sizeof(Figure));
        figure_make(stamp->figure, prototype, from_above, mirrored);
        record_figure(stamp);
        return true;
    }
    if (is_svg_sprite(prototype->sprite))
        return record_svg(stamp, prototype->sprite, kind, from_above, error);
    cairo_surface_t *image = stamp->vector.surface =
        load_surface(prototype->sprite, 512 * 512, prototype->colour, error);
    if (!image)
        return false;
    double height = cairo_image_surface_get_height(image);
    set_own_bounds(stamp, cairo_image_surface_get_width(image) / height, kind, from_above);
    cairo_matrix_init_scale(&stamp->vector.to_surface, height, height);
    cairo_matrix_translate(&stamp->vector.to_surface, -stamp->bounds.x, -stamp->bounds.y);
    return true;
}

/* Rings rather than a gradient, which PDF viewers would have to mask anew for every object. */
void stamp_make_shadow(Stamp *stamp, double opacity) {
    enum { RINGS = 10 };
    *stamp = (Stamp){.bounds = {-1, -1, 2, 2}};
    cairo_t *cairo = begin_recording(stamp);
    set_colour(cairo, colour_from_hex(SHADOW_COLOUR), 1 - pow(1 - opacity, 1.0 / RINGS));
    for (int ring = 0; ring < RINGS; ring++) {
        cairo_arc(cairo, 0, 0, 1 - (1 - SHADOW_CORE) * (ring + 0.5) / RINGS, 0, 2 * M_PI);
        cairo_fill(cairo);
    }
    cairo_destroy(cairo);
}

void stamp_rasterise(Stamp *stamp, double pixels_a_unit) {
    const Rectangle *bounds = &stamp->bounds;
    double scale = fmin(pixels_a_unit, 2000 / fmax(bounds->width, bounds->height));
    stamp->bitmap.surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)(bounds->width * scale) + 3,
                                                       (int)(bounds->height * scale) + 3);
    cairo_matrix_init(&stamp->bitmap.to_surface, scale, 0, 0, scale, 1 - bounds->x * scale,
                      1 - bounds->y * scale);
    cairo_t *cairo = cairo_create(stamp->bitmap.surface);
    cairo_set_matrix(cairo, &stamp->bitmap.to_surface);
    cairo_set_source_surface(cairo, stamp->vector.surface, 0, 0);
    cairo_pattern_set_matrix(cairo_get_source(cairo), &stamp->vector.to_surface);
    cairo_paint(cairo);
    check_memory(cairo_status(cairo));
    cairo_destroy(cairo);
}

void stamp_free(Stamp *stamp) {
    cairo_surface_destroy(stamp->vector.surface);
    cairo_surface_destroy(stamp->bitmap.surface);
    free(stamp->figure);
    free(stamp->file.data);
}
