#include "stages/render/scene/stamp.h"

#include "pipeline/formats/pictures/load.h"
#include "pipeline/values/picture.h"

#include <math.h>

static cairo_surface_t *surface_of(Pool *pool, const Picture *picture, Colour tint) {
    cairo_surface_t *surface = pool_adopt_surface(
        pool, cairo_image_surface_create(CAIRO_FORMAT_ARGB32, picture->width, picture->height));
    if (!surface)
        return NULL;

    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(surface);
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        if (!context_continues(pool->context))
            return NULL;
        double alpha = picture->alpha ? picture->alpha[i] : 1;
        pixels[i] = (uint32_t)lround(255 * alpha);
        for (int c = 0; c < 3; c++)
            pixels[i] =
                pixels[i] << 8 | (uint32_t)lround(255 * alpha * picture->rgb[3 * i + c] * tint.rgb[c]);
    }
    cairo_surface_mark_dirty(surface);
    return surface;
}

cairo_surface_t *load_surface(Pool *pool, const char *path, double most_pixels, Colour tint) {
    Pool scratch = {.context = pool->context};
    Picture picture;
    bool loaded = picture_load(&scratch, path, NULL, most_pixels, &picture) &&
                  (fmax(picture.width, picture.height) <= MAX_RASTER_SIDE ||
                   fail(pool->context, "%s is over the limit of %d pixels a side", path, MAX_RASTER_SIDE));
    cairo_surface_t *surface = loaded ? surface_of(pool, &picture, tint) : NULL;
    pool_free(&scratch);
    return surface;
}

cairo_t *stamp_begin_recording(Pool *pool, Stamp *stamp) {
    const Rectangle *bounds = &stamp->bounds;
    cairo_rectangle_t extents = {0, 0, ceil(bounds->width * RECORDING_SCALE),
                                 ceil(bounds->height * RECORDING_SCALE)};
    stamp->vector.surface =
        pool_adopt_surface(pool, cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, &extents));
    if (!stamp->vector.surface)
        return NULL;

    cairo_matrix_init_scale(&stamp->vector.to_surface, RECORDING_SCALE, RECORDING_SCALE);
    cairo_matrix_translate(&stamp->vector.to_surface, -bounds->x, -bounds->y);
    cairo_t *cairo = cairo_create(stamp->vector.surface);
    cairo_set_matrix(cairo, &stamp->vector.to_surface);
    return cairo;
}

static bool end_drawing(Context *context, cairo_t *cairo) {
    cairo_status_t status = cairo_status(cairo);
    cairo_destroy(cairo);
    return cairo_went_well(context, status);
}

static bool record_figure(Pool *pool, Stamp *stamp) {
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

    cairo_t *cairo = stamp_begin_recording(pool, stamp);
    if (!cairo)
        return false;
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
    return end_drawing(pool->context, cairo);
}

void stamp_set_bounds(Stamp *stamp, double aspect, const Kind *kind, bool from_above) {
    const double standing[] = {0.5, from_above ? 0.5 : 1},
                 *pivot = isnan(kind->pivot[0]) ? standing : kind->pivot;
    stamp->bounds = (Rectangle){-pivot[0] * aspect, -pivot[1], aspect, 1};
    stamp->spread = 0.42 * aspect;
}

bool stamp_make(Pool *pool, Stamp *stamp, const Prototype *prototype, const Kind *kind, bool from_above,
                bool mirrored) {
    if (prototype->shape != OWN_SPRITE) {
        stamp->figure = pool_take(pool, 1, sizeof(Figure));
        if (!stamp->figure)
            return false;
        figure_make(stamp->figure, prototype, from_above, mirrored);
        return record_figure(pool, stamp);
    }
    if (is_svg_file(prototype->sprite))
        return stamp_make_from_svg(pool, stamp, prototype->sprite, kind, from_above);

    cairo_surface_t *image = stamp->vector.surface =
        load_surface(pool, prototype->sprite, 512 * 512, prototype->colour);
    if (!image)
        return false;

    double height = cairo_image_surface_get_height(image);
    stamp_set_bounds(stamp, cairo_image_surface_get_width(image) / height, kind, from_above);
    cairo_matrix_init_scale(&stamp->vector.to_surface, height, height);
    cairo_matrix_translate(&stamp->vector.to_surface, -stamp->bounds.x, -stamp->bounds.y);
    return true;
}

/* Rings rather than a gradient, which PDF viewers would have to mask anew for every object. */
bool stamp_make_shadow(Pool *pool, Stamp *stamp, double opacity) {
    enum { RINGS = 10 };
    *stamp = (Stamp){.bounds = {-1, -1, 2, 2}};
    cairo_t *cairo = stamp_begin_recording(pool, stamp);
    if (!cairo)
        return false;

    set_colour(cairo, colour_from_hex(SHADOW_COLOUR), 1 - pow(1 - opacity, 1.0 / RINGS));
    for (int ring = 0; ring < RINGS; ring++) {
        cairo_arc(cairo, 0, 0, 1 - (1 - SHADOW_CORE) * (ring + 0.5) / RINGS, 0, 2 * M_PI);
        cairo_fill(cairo);
    }
    return end_drawing(pool->context, cairo);
}

bool stamp_rasterise(Pool *pool, Stamp *stamp, double pixels_a_unit) {
    const Rectangle *bounds = &stamp->bounds;
    double scale = fmin(pixels_a_unit, 2000 / fmax(bounds->width, bounds->height));
    stamp->bitmap.surface = pool_adopt_surface(
        pool, cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)(bounds->width * scale) + 3,
                                         (int)(bounds->height * scale) + 3));
    if (!stamp->bitmap.surface)
        return false;

    cairo_matrix_init(&stamp->bitmap.to_surface, scale, 0, 0, scale, 1 - bounds->x * scale,
                      1 - bounds->y * scale);
    cairo_t *cairo = cairo_create(stamp->bitmap.surface);
    cairo_set_matrix(cairo, &stamp->bitmap.to_surface);
    cairo_set_source_surface(cairo, stamp->vector.surface, 0, 0);
    cairo_pattern_set_matrix(cairo_get_source(cairo), &stamp->vector.to_surface);
    cairo_paint(cairo);
    return end_drawing(pool->context, cairo) && context_continues(pool->context);
}
