#include "stages/render/scene/stamp.h"

#include "kernels/maths/elementary.h"
#include "pipeline/formats/pictures/load.h"
#include "pipeline/values/picture.h"

#include <math.h>
#include <string.h>

static bool source_of_picture(Pool *pool, const Picture *picture, Colour tint, Source *source) {
    if (!source_allocate(pool, source, picture->width, picture->height))
        return false;

    uint32_t *pixels = source->bitmap.pixels;
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        if (!context_continues(pool->context))
            return false;
        double alpha = picture->alpha ? picture->alpha[i] : 1;
        pixels[i] = (uint32_t)lround(255 * alpha);
        for (int c = 0; c < 3; c++)
            pixels[i] =
                pixels[i] << 8 | (uint32_t)lround(255 * alpha * picture->rgb[3 * i + c] * tint.rgb[c]);
    }
    return true;
}

bool source_load(Pool *pool, const char *path, double most_pixels, Colour tint, Source *source) {
    Pool scratch = {.context = pool->context};
    Picture picture;
    bool loaded = picture_load(&scratch, path, NULL, most_pixels, &picture) &&
                  (fmax(picture.width, picture.height) <= MAX_RASTER_SIDE ||
                   fail(pool->context, "%s is over the limit of %d pixels a side", path, MAX_RASTER_SIDE));
    loaded = loaded && source_of_picture(pool, &picture, tint, source);
    pool_free(&scratch);
    return loaded;
}

/* A quadratic curve is the cubic whose controls lie two thirds of the way to its own. */
static void draw_figure(Context *context, Canvas *canvas, const void *subject) {
    const Figure *figure = subject;
    (void)context;
    for (const Outline *outline = figure->outlines; outline < figure->outlines + figure->count; outline++) {
        double points[1 + 3 * MOST_CORNERS][2] = {{outline->corners[0][0], outline->corners[0][1]}};
        for (int i = 0; i < outline->count; i++) {
            const double *from = outline->corners[i], *to = outline->corners[(i + 1) % outline->count];
            double pull[2];
            outline_control(outline, i, pull);
            for (int axis = 0; axis < 2; axis++) {
                points[3 * i + 1][axis] = (from[axis] + 2 * pull[axis]) / 3;
                points[3 * i + 2][axis] = (to[axis] + 2 * pull[axis]) / 3;
                points[3 * i + 3][axis] = to[axis];
            }
        }
        canvas_fill_curves(canvas, *points, outline->count, outline->colour);
    }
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

    return source_record(pool, &stamp->vector, stamp->bounds, draw_figure, figure);
}

static void stamp_set_bounds(Stamp *stamp, double aspect, const Kind *kind, bool from_above) {
    const double standing[] = {0.5, from_above ? 0.5 : 1},
                 *pivot = isnan(kind->pivot[0]) ? standing : kind->pivot;
    stamp->bounds = (Rectangle){-pivot[0] * aspect, -pivot[1], aspect, 1};
    stamp->spread = 0.42 * aspect;
}

/* Its pixels are as high as the stamp. */
static void fit_pixels(Stamp *stamp) {
    Bitmap *bitmap = &stamp->vector.bitmap;
    bitmap->to_pixels = affine_after(affine_scale(bitmap->columns / stamp->bounds.width, bitmap->rows),
                                     affine_shift(-stamp->bounds.x, -stamp->bounds.y));
}

/* Whether it could be copied into another SVG: it links to no file, and XML readers take its length. */
static bool stands_alone(const Bytes *file) {
    enum { MOST_BYTES = 7000000 };
    for (const char *link = strstr(file->data, "href"); link; link = strstr(link + 1, "href")) {
        const char *target = link + 4 + strspn(link + 4, " \t\r\n=\"'");
        if (*target != '#' && strncmp(target, "data:", 5) != 0 && strncmp(target, "http", 4) != 0)
            return false;
    }
    return file->size <= MOST_BYTES;
}

static bool draw_svg(Pool *pool, Stamp *stamp, const SvgFile *svg) {
    enum { LONG_SIDE = 1024 };
    /* Some readers draw an embedded SVG at its own size first, which leaves nothing of a tiny one. */
    if (stands_alone(&stamp->file) && fmin(svg->width, svg->height) >= 8)
        return svg_record(pool, svg, stamp->bounds, &stamp->vector);

    const double rows = ceil(LONG_SIDE / fmax(1, stamp->bounds.width));
    stamp->file = (Bytes){0};
    if (!source_allocate(pool, &stamp->vector, (int)ceil(stamp->bounds.width * rows), (int)rows))
        return false;
    fit_pixels(stamp);
    return svg_draw_pixels(pool->context, svg, &stamp->vector.bitmap);
}

static bool stamp_make_from_svg(Pool *pool, Stamp *stamp, const char *path, const Kind *kind,
                                bool from_above) {
    Pool scratch = {.context = pool->context};
    SvgFile svg;
    bool drawn = read_file(pool, path, 8 << 20, &stamp->file) && svg_open(&scratch, path, &svg);
    if (drawn) {
        stamp_set_bounds(stamp, svg.width / svg.height, kind, from_above);
        drawn = draw_svg(pool, stamp, &svg);
    }
    pool_free(&scratch);

    if (drawn && source_is_blank(&stamp->vector))
        warn(pool->context,
             "%s draws nothing; a picture that it links to must be in its folder, or beneath it", path);
    return drawn;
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

    if (!source_load(pool, prototype->sprite, 512 * 512, prototype->colour, &stamp->vector))
        return false;
    stamp_set_bounds(stamp, (double)stamp->vector.bitmap.columns / stamp->vector.bitmap.rows, kind,
                     from_above);
    fit_pixels(stamp);
    return true;
}

/* Rings rather than a gradient, which PDF viewers would have to mask anew for every object. */
static void draw_shadow(Context *context, Canvas *canvas, const void *opacity) {
    enum { RINGS = 10 };
    (void)context;
    for (int ring = 0; ring < RINGS; ring++)
        canvas_fill_disc(canvas, 0, 0, 1 - (1 - SHADOW_CORE) * (ring + 0.5) / RINGS,
                         colour_from_hex(SHADOW_COLOUR),
                         1 - fsot_pow(1 - *(const double *)opacity, 1.0 / RINGS));
}

bool stamp_make_shadow(Pool *pool, Stamp *stamp, double opacity) {
    *stamp = (Stamp){.bounds = {-1, -1, 2, 2}};
    return source_record(pool, &stamp->vector, stamp->bounds, draw_shadow, &opacity);
}

static void draw_source(Context *context, Canvas *canvas, const void *source) {
    (void)context;
    canvas_paint(canvas, source, true);
}

bool stamp_rasterise(Pool *pool, Stamp *stamp, double pixels_a_unit) {
    const Rectangle *bounds = &stamp->bounds;
    const double scale = fmin(pixels_a_unit, 2000 / fmax(bounds->width, bounds->height));
    if (!source_allocate(pool, &stamp->pixels, (int)(bounds->width * scale) + 3,
                         (int)(bounds->height * scale) + 3))
        return false;

    stamp->pixels.bitmap.to_pixels =
        (Affine){scale, 0, 0, scale, 1 - bounds->x * scale, 1 - bounds->y * scale};
    bitmap_draw(pool->context, &stamp->pixels.bitmap, draw_source, &stamp->vector);
    return context_continues(pool->context);
}
