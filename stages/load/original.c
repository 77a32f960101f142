#include "stages/load/original.h"

#include <math.h>

/* Returns a value, held for the caller, or NULL. */
static const Decoded *decode_once(Context *context, Cache *cache, const char *path, const FileStamp *stamp) {
    Digest key = {0};
    digest_add_text(&key, "a decoded picture");
    digest_add(&key, stamp, sizeof *stamp);

    const Decoded *known = cache_find(cache, &key);
    if (known) {
        if (known->oddity)
            warn(context, "%s: %s", path, known->oddity);
        return known;
    }

    Decoded *decoded = value_new(context, sizeof *decoded);
    if (!decoded || !decode_picture(value_pool(decoded), path, decoded)) {
        value_release(decoded);
        return NULL;
    }
    value_seal(decoded);
    cache_add(cache, &key, decoded);
    return decoded;
}

bool original_load(Pool *pool, Cache *cache, const char *path, const Adjustments *adjustments,
                   double most_pixels, Picture *picture) {
    FileStamp stamp;
    if (!cache || !file_stamp(path, &stamp) || is_svg_picture(path))
        return picture_load(pool, path, adjustments, most_pixels, picture);

    const Decoded *decoded = decode_once(pool->context, cache, path, &stamp);
    const bool loaded =
        decoded && picture_develop(pool, NULL, decoded, path, adjustments, most_pixels, picture);
    value_release(decoded);
    return loaded;
}

typedef struct {
    Footage footage;
    Cache *cache;
    Adjustments turn;
    double size[2];
} Original;

/* The part of an original that a viewport takes in. */
typedef struct {
    cairo_surface_t *pixels;
    Rectangle place;
} Cutting;

static bool load_part(Pool *scratch, const Original *original, long frame, const Adjustments *adjustments,
                      double most_pixels, Picture *picture) {
    const Footage *footage = &original->footage;
    if (footage->kind == FOOTAGE_PICTURES)
        return original_load(scratch, original->cache, footage_path(footage, frame), adjustments, most_pixels,
                             picture);

    FootageReader reader = {footage, .pool = scratch};
    return footage_load(&reader, frame, adjustments, most_pixels, scratch, picture);
}

static cairo_surface_t *surface_of(Pool *pool, const Picture *picture) {
    cairo_surface_t *surface = pool_adopt_surface(
        pool, cairo_image_surface_create(CAIRO_FORMAT_ARGB32, picture->width, picture->height));
    if (!surface)
        return NULL;

    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(surface);
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        const float alpha = 255 * (picture->alpha ? picture->alpha[i] : 1);
        pixels[i] = (uint32_t)(alpha + 0.5F);
        for (int c = 0; c < 3; c++)
            pixels[i] = pixels[i] << 8 | (uint32_t)(alpha * picture->rgb[3 * i + c] + 0.5F);
    }
    cairo_surface_mark_dirty(surface);
    return surface;
}

static void paint_cutting(const Context *context, cairo_t *cairo, const void *subject) {
    const Cutting *cutting = subject;
    cairo_surface_t *whole = cutting->pixels;
    const int width = cairo_image_surface_get_width(whole), height = cairo_image_surface_get_height(whole);
    (void)context;

    /* A surface of this thread's own, over the same pixels. */
    cairo_surface_t *source = cairo_image_surface_create_for_data(
        cairo_image_surface_get_data(whole), CAIRO_FORMAT_ARGB32, width, height, 4 * width);
    cairo_translate(cairo, cutting->place.x, cutting->place.y);
    cairo_scale(cairo, cutting->place.width / width, cutting->place.height / height);
    cairo_set_source_surface(cairo, source, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cairo), CAIRO_EXTEND_PAD);
    cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_BILINEAR);
    cairo_paint(cairo);
    cairo_surface_destroy(source);
}

static bool look(Pool *scratch, const void *subject, const Viewport *viewport, Raster *raster) {
    const Original *original = subject;
    const double starts[2] = {viewport->window.x, viewport->window.y},
                 lengths[2] = {viewport->window.width, viewport->window.height};
    double first[2], end[2], crop[4];
    for (int axis = 0; axis < 2; axis++) {
        const double size = original->size[axis];
        first[axis] = fmin(size - 1, fmax(0, floor(starts[axis]) - 1));
        end[axis] = fmax(first[axis] + 1, fmin(size, ceil(starts[axis] + lengths[axis]) + 1));
        crop[axis] = first[axis] / size;
        crop[axis + 2] = (end[axis] - first[axis]) / size;
    }

    Adjustments adjustments = original->turn;
    adjustments.crop = crop;
    Picture picture;
    Cutting *cutting = pool_take(scratch, 1, sizeof *cutting);
    if (!cutting || !load_part(scratch, original, viewport->frame, &adjustments,
                               (double)viewport->columns * viewport->rows, &picture))
        return false;

    *cutting =
        (Cutting){surface_of(scratch, &picture), {first[0], first[1], end[0] - first[0], end[1] - first[1]}};
    raster->pixels = PIXELS_RGBA;
    raster->paint = paint_cutting;
    raster->subject = cutting;
    return cutting->pixels;
}

bool original_show(const Call *call, const Footage *footage, const Adjustments *adjustments,
                   const Picture *first) {
    if (!call->view)
        return true;

    Original *original = pool_take(value_pool(call->view), 1, sizeof *original);
    if (!original)
        return false;

    *original =
        (Original){.footage = *footage,
                   .cache = call->cache,
                   .turn = {NO_ADJUSTMENTS, .rotate = adjustments->rotate, .mirror = adjustments->mirror},
                   .size = {first->file_size[0], first->file_size[1]}};
    const int *part = first->file_part;
    *call->view = (View){.width = original->size[0],
                         .height = original->size[1],
                         .is_original = true,
                         .picture = {part[0], part[1], part[2], part[3]},
                         .frame_count = footage->frame_count,
                         .look = look,
                         .subject = original};
    return context_continues(call->context);
}
