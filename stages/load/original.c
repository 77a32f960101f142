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

static bool copy_picture(Pool *pool, const Picture *from, Picture *to) {
    const size_t pixels = picture_pixels(from);
    *to = *from;
    to->rgb = pool_copy(pool, from->rgb, pixels, 3 * sizeof(float));
    to->alpha = from->alpha ? pool_copy(pool, from->alpha, pixels, sizeof(float)) : NULL;
    to->plates = from->plates ? pool_copy(pool, from->plates, pixels, 4 * sizeof(float)) : NULL;
    return context_continues(pool->context);
}

static Digest framing_key(const FileStamp *stamp, const Adjustments *framing, double most_pixels) {
    const double fields[] = {
        (double)framing->rotate, framing->mirror,  framing->shape.width, framing->shape.height,
        framing->shape.may_turn, framing->is_data, framing->keeps_black, most_pixels};
    Digest key = {0};
    digest_add_text(&key, "a framed picture");
    digest_add(&key, stamp, sizeof *stamp);
    digest_add(&key, fields, sizeof fields);
    if (framing->crop)
        digest_add(&key, framing->crop, 4 * sizeof *framing->crop);
    return key;
}

bool original_frame(Pool *pool, const Call *call, const char *path, const Adjustments *framing,
                    double most_pixels, Picture *picture) {
    FileStamp stamp;
    if (!call->cache || call->effort.refines || !file_stamp(path, &stamp))
        return original_load(pool, call->cache, path, framing, most_pixels, picture);

    const Digest key = framing_key(&stamp, framing, most_pixels);
    const Picture *kept = cache_find(call->cache, &key);
    if (!kept) {
        Picture *framed = value_new(call->context, sizeof *framed);
        if (!framed || !original_load(value_pool(framed), call->cache, path, framing, most_pixels, framed)) {
            value_release(framed);
            return false;
        }
        value_seal(framed);
        cache_add(call->cache, &key, framed);
        kept = framed;
    }
    const bool is_copied = copy_picture(pool, kept, picture);
    value_release(kept);
    return is_copied;
}

typedef struct {
    Footage footage;
    Cache *cache;
    Adjustments turn;
    double size[2];
    const char *maps[MAP_COUNT];
} Original;

/* The part of an original that a viewport takes in. */
typedef struct {
    Picture picture;
    Rectangle place;
} Cutting;

static bool load_part(Pool *scratch, const Original *original, int64_t frame, const Adjustments *adjustments,
                      double most_pixels, Picture *picture) {
    const Footage *footage = &original->footage;
    if (footage->kind == FOOTAGE_PICTURES)
        return original_load(scratch, original->cache, footage_path(footage, frame), adjustments, most_pixels,
                             picture);

    FootageReader reader = {footage, .pool = scratch};
    return footage_load(&reader, frame, adjustments, most_pixels, scratch, picture);
}

/* The two pixels about a place along one side of the cutting, and the share of the second. */
static float straddle(double share_along, int count, size_t *pair) {
    double at = share_along * count - 0.5;
    at = at < 0 ? 0 : at < count - 1 ? at : count - 1;
    pair[0] = (size_t)at;
    pair[1] = pair[0] + (at < count - 1);
    return (float)(at - (double)pair[0]);
}

static void paint_cutting(Context *context, const Bitmap *band, const void *subject) {
    const Cutting *cutting = subject;
    const Picture *picture = &cutting->picture;
    const Rectangle *place = &cutting->place;
    const Affine *map = &band->to_pixels;

    for (int row = 0; row < band->rows && context_continues(context); row++) {
        size_t ys[2], xs[2];
        const float down =
            straddle(((row + 0.5 - map->y0) / map->yy - place->y) / place->height, picture->height, ys);
        for (int column = 0; column < band->columns; column++) {
            const float across =
                straddle(((column + 0.5 - map->x0) / map->xx - place->x) / place->width, picture->width, xs);
            float argb[4] = {0.5F, 0.5F, 0.5F, 0.5F};
            for (int corner = 0; corner < 4; corner++) {
                const size_t pixel = ys[corner / 2] * picture->width + xs[corner % 2];
                const float weight = (corner / 2 ? down : 1 - down) * (corner % 2 ? across : 1 - across);
                const float alpha = 255 * weight * (picture->alpha ? picture->alpha[pixel] : 1);
                argb[0] += alpha;
                for (int c = 0; c < 3; c++)
                    argb[1 + c] += alpha * picture->rgb[3 * pixel + c];
            }

            uint32_t *to = &band->pixels[(size_t)row * band->columns + column];
            for (int c = 0; c < 4; c++)
                *to = *to << 8 | (uint32_t)argb[c];
        }
    }
}

/* A map has pixels of its own, so it is read whole. */
static bool cut_map(Pool *scratch, const Original *original, const Viewport *viewport, Cutting *cutting) {
    const char *path = original->maps[viewport->ink];
    if (!path)
        return misuse(scratch->context, "there is no ink %d, and the picture has no such map",
                      viewport->ink + 1);
    Adjustments adjustments = original->turn;
    adjustments.is_data = true;
    cutting->place = (Rectangle){0, 0, original->size[0], original->size[1]};
    return original_load(scratch, original->cache, path, &adjustments, MAX_VIEWPORT_PIXELS,
                         &cutting->picture);
}

static bool cut_picture(Pool *scratch, const Original *original, const Viewport *viewport, Cutting *cutting) {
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
    cutting->place = (Rectangle){first[0], first[1], end[0] - first[0], end[1] - first[1]};
    return load_part(scratch, original, viewport->frame, &adjustments,
                     (double)viewport->columns * viewport->rows, &cutting->picture);
}

static bool look(Pool *scratch, const void *subject, const Viewport *viewport, Raster *raster) {
    Cutting *cutting = pool_take(scratch, 1, sizeof *cutting);
    if (!cutting || !(viewport->ink == ALL_INKS ? cut_picture : cut_map)(scratch, subject, viewport, cutting))
        return false;

    raster->pixels = PIXELS_RGBA;
    raster->paint = paint_cutting;
    raster->subject = cutting;
    return true;
}

bool original_show(const Call *call, const Footage *footage, const char *const *maps,
                   const Adjustments *adjustments, const Picture *first) {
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
    for (int i = 0; maps && i < MAP_COUNT; i++)
        original->maps[i] = maps[i] ? pool_print(value_pool(call->view), "%s", maps[i]) : NULL;

    const int *part = first->file_part;
    *call->view = (View){.width = original->size[0],
                         .height = original->size[1],
                         .is_original = true,
                         .picture = {part[0], part[1], part[2], part[3]},
                         .frame_count = footage->frame_count,
                         .map_count = MAP_COUNT,
                         .has_plates = first->plates,
                         .look = look,
                         .subject = original};
    return context_continues(call->context);
}
