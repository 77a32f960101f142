/* Crops, shrinks and turns a decoded picture in one pass over its pixels, then adjusts its levels. */
#include "pipeline/formats/pictures/load.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/given.h"
#include "pipeline/base/journal.h"
#include "pipeline/base/threads.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* The part of the stored picture that is kept, and how it turns upright. Axes are the stored ones. */
typedef struct {
    int64_t first[2], size[2], reduced[2];
    bool flipped[2], transposed;
    double aspect; /* upright */
    bool keeps_black;
} Framing;

static bool crop_framing(Context *context, Framing *framing, const double *crop) {
    bool shares = crop[0] <= 1 && crop[1] <= 1 && crop[2] <= 1 && crop[3] <= 1;
    int64_t upright[2] = {framing->size[framing->transposed], framing->size[!framing->transposed]};
    for (int shown = 0; shown < 2; shown++) {
        int axis = shown ^ framing->transposed;
        double scale = shares ? (double)upright[shown] : 1;
        int64_t first = llround(crop[shown] * scale), end = llround((crop[shown] + crop[shown + 2]) * scale);
        if (end <= first || end > upright[shown])
            return fail(context,
                        "the crop is empty or reaches outside the picture, which is %" PRId64 " x %" PRId64
                        " pixels",
                        (int64_t)upright[0], (int64_t)upright[1]);
        framing->first[axis] = framing->flipped[axis] ? upright[shown] - end : first;
        framing->size[axis] = end - first;
    }
    return true;
}

static void turn_framing(Framing *framing, const Adjustments *adjustments) {
    /* A quarter turn clockwise makes what ran downwards run to the left. */
    for (int64_t quarter = 0; quarter < (adjustments->rotate / 90 + 4) % 4; quarter++) {
        framing->transposed = !framing->transposed;
        framing->flipped[framing->transposed] ^= true;
    }
    framing->flipped[framing->transposed] ^= adjustments->mirror;
}

/* The shape is kept exactly, though that stretches the picture by part of a pixel. */
static void fill_framing(Framing *framing, Page shape) {
    const double wanted =
        shape.may_turn && framing->aspect > 1 ? shape.height / shape.width : shape.width / shape.height;
    const int axis = framing->aspect > wanted ? framing->transposed : !framing->transposed;
    const double share = fmin(wanted / framing->aspect, framing->aspect / wanted);
    const int64_t kept = (int64_t)fmax(1, round(share * (double)framing->size[axis]));
    framing->first[axis] += (framing->size[axis] - kept) / 2;
    framing->size[axis] = kept;
    framing->aspect = wanted;
}

/* GIF, WebP and BMP are decoded with alpha, whether or not they use it. */
static void drop_full_alpha(Pool *pool, Picture *picture) {
    for (size_t i = 0; picture->alpha && i < picture_pixels(picture); i++)
        if (picture->alpha[i] < 1)
            return;
    pool_drop(pool, picture->alpha);
    picture->alpha = NULL;
}

static bool choose_framing(Context *context, Framing *framing, const Decoded *decoded,
                           const Adjustments *adjustments, double most_pixels) {
    int turn = decoded->orientation;
    *framing = (Framing){.size = {decoded->width, decoded->height},
                         .flipped = {turn == 2 || turn == 3 || turn == 7 || turn == 8,
                                     turn == 3 || turn == 4 || turn == 6 || turn == 7},
                         .transposed = turn >= 5,
                         .keeps_black = adjustments->keeps_black};
    turn_framing(framing, adjustments);
    if (adjustments->crop && !crop_framing(context, framing, adjustments->crop))
        return false;
    framing->aspect =
        (double)framing->size[framing->transposed] / (double)framing->size[!framing->transposed];
    if (adjustments->shape.width > 0)
        fill_framing(framing, adjustments->shape);

    /* Only by a half or more: a slight shrink would give cells of very uneven size. */
    double shrink = sqrt((double)(framing->size[0] * framing->size[1]) / most_pixels);
    for (int axis = 0; axis < 2; axis++)
        framing->reduced[axis] =
            (int64_t)ceil((double)framing->size[axis] / (shrink < 1.5 ? 1 : fmax(2, shrink)));
    return true;
}

/* Adds a stored row to `sums`, with colours weighted by alpha. */
static void add_row(const Decoded *decoded, const Framing *framing, int64_t y, float *restrict sums) {
    size_t channels = decoded->colours + decoded->has_alpha, count = framing->size[0] * channels;
    const uint8_t *row = decoded->samples + y * decoded_row_size(decoded);
    const uint8_t *bytes = row + framing->first[0] * channels;
    if (!decoded->has_alpha && !decoded->is_16_bit) {
        for (size_t i = 0; i < count; i++)
            sums[i] += (float)bytes[i];
        return;
    }

    const uint16_t *words = (const uint16_t *)row + (decoded->is_16_bit ? framing->first[0] * channels : 0);
    for (size_t i = 0; i < count; i += channels) {
        float weight = 1;
        for (size_t c = channels; c--;) {
            float value = decoded->is_16_bit ? (float)words[i + c] / 257 : (float)bytes[i + c];
            sums[i + c] += value * weight;
            weight = c == (size_t)decoded->colours ? value / 255 : weight;
        }
    }
}

static bool is_black_or_clear(const Decoded *decoded, int64_t x, int64_t y) {
    const uint8_t *row = decoded->samples + y * decoded_row_size(decoded);
    const int channels = decoded->colours + decoded->has_alpha;
    bool is_black = true;
    for (int c = 0; c < channels; c++) {
        const bool is_zero =
            decoded->is_16_bit ? !((const uint16_t *)row)[x * channels + c] : !row[x * channels + c];
        if (c == decoded->colours)
            return is_black || is_zero;
        is_black &= is_zero;
    }
    return is_black;
}

static bool holds_black(const Decoded *decoded, const Framing *framing, const int64_t *box) {
    for (int64_t y = box[1]; y < box[3]; y++)
        for (int64_t x = box[0]; x < box[2]; x++)
            if (is_black_or_clear(decoded, framing->first[0] + x, framing->first[1] + y))
                return true;
    return false;
}

typedef struct {
    const Decoded *decoded;
    const Framing *framing;
    float *sums; /* a row of them for each thread */
    float *stored;
    const Picture *picture;
} Reduction;

static void reduce_row(void *user, size_t index, int thread) {
    const Reduction *reduction = user;
    const Decoded *decoded = reduction->decoded;
    const Framing *framing = reduction->framing;
    const Picture *picture = reduction->picture;
    const int64_t row = (int64_t)index;
    const int colours = decoded->colours, channels = colours + decoded->has_alpha;
    float *sums = reduction->sums + thread * framing->size[0] * channels, *stored = reduction->stored;

    int64_t top = row * framing->size[1] / framing->reduced[1],
            bottom = (row + 1) * framing->size[1] / framing->reduced[1];
    memset(sums, 0, framing->size[0] * channels * sizeof *sums);
    for (int64_t y = top; y < bottom; y++)
        add_row(decoded, framing, framing->first[1] + y, sums);

    int64_t to_y = framing->flipped[1] ? framing->reduced[1] - 1 - row : row;
    for (int64_t column = 0; column < framing->reduced[0]; column++) {
        int64_t left = column * framing->size[0] / framing->reduced[0];
        int64_t right = (column + 1) * framing->size[0] / framing->reduced[0];
        double total[5] = {0}, full = 255 * (double)((right - left) * (bottom - top));
        for (int64_t x = left; x < right; x++)
            for (int c = 0; c < channels; c++)
                total[c] += sums[x * channels + c];
        if (framing->keeps_black && holds_black(decoded, framing, (int64_t[]){left, top, right, bottom}))
            memset(total, 0, sizeof total);

        int64_t to_x = framing->flipped[0] ? framing->reduced[0] - 1 - column : column;
        size_t pixel = framing->transposed ? to_x * picture->width + to_y : to_y * picture->width + to_x;
        double weight = picture->alpha ? total[colours] : full;
        if (picture->alpha)
            picture->alpha[pixel] = (float)(weight / full);
        for (int c = 0; c < colours; c++)
            stored[pixel * colours + c] = total[c] < weight ? (float)(total[c] / weight) : 1;
    }
}

/* The same for a row of bytes that is neither reduced nor turned, as a video's are. */
static void copy_row(void *user, size_t row, int thread) {
    const Reduction *reduction = user;
    const Decoded *decoded = reduction->decoded;
    const Framing *framing = reduction->framing;
    const size_t count = framing->size[0] * decoded->colours;
    const uint8_t *restrict bytes = decoded->samples + (framing->first[1] + row) * decoded_row_size(decoded) +
                                    framing->first[0] * decoded->colours;
    float *restrict stored = reduction->stored + row * count;
    (void)thread;
    for (size_t i = 0; i < count; i++)
        stored[i] = (float)bytes[i] / 255;
}

static bool is_plain_copy(const Decoded *decoded, const Framing *framing) {
    return !decoded->has_alpha && !decoded->is_16_bit && !framing->transposed && !framing->flipped[0] &&
           !framing->flipped[1] && framing->reduced[0] == framing->size[0] &&
           framing->reduced[1] == framing->size[1];
}

static float adjusted(float value, const Adjustments *adjustments) {
    double level = fmax(0, fmin(1, (value - adjustments->black) / (adjustments->white - adjustments->black)));
    level = adjustments->gamma == 1 ? level : fsot_pow(level, 1 / adjustments->gamma);
    return (float)(adjustments->invert ? 1 - level : level);
}

typedef struct {
    const Picture *picture;
    const Adjustments *by;
} Adjusting;

static void adjust_pixel(void *user, size_t pixel, int thread) {
    const Adjusting *adjusting = user;
    const Adjustments *by = adjusting->by;
    float *rgb = adjusting->picture->rgb + 3 * pixel, *plates = adjusting->picture->plates;
    (void)thread;
    for (int c = 0; c < 3; c++)
        rgb[c] = adjusted(rgb[c], by);

    bool cut = fminf(rgb[0], fminf(rgb[1], rgb[2])) >= by->cutoff;
    for (int c = 0; cut && c < 3; c++)
        rgb[c] = 1;
    for (int c = 0; plates && c < 4; c++)
        plates[4 * pixel + c] = cut ? 0 : 1 - adjusted(1 - plates[4 * pixel + c], by);
}

bool picture_adjust(Context *context, Picture *picture, const Adjustments *adjustments) {
    const Adjustments *by = adjustments;
    if (by->black >= by->white)
        return misuse(context, "the black level must be below the white level");
    if (by->black == 0 && by->white == 1 && by->gamma == 1 && !by->invert && by->cutoff == 1)
        return context_continues(context);
    return context_share(context, picture_pixels(picture), SMALL_ITEMS, adjust_pixel,
                         &(Adjusting){picture, by});
}

static bool develop(Pool *pool, Pool *scratch, Pool *owner, const Decoded *decoded, const Framing *framing,
                    Picture *picture, const char *path) {
    Context *context = pool->context;
    int across = framing->transposed, down = !framing->transposed;
    const int sides[2] = {decoded->width, decoded->height};
    *picture = (Picture){.width = (int)framing->reduced[across],
                         .height = (int)framing->reduced[down],
                         .aspect = framing->aspect,
                         .file_size = {sides[across], sides[down]},
                         .measures = {decoded->measures[0], decoded->measures[1]}};
    for (int shown = 0; shown < 2; shown++) {
        const int axis = shown ^ framing->transposed, first = (int)framing->first[axis],
                  size = (int)framing->size[axis];
        picture->file_part[shown] = framing->flipped[axis] ? sides[axis] - first - size : first;
        picture->file_part[shown + 2] = size;
    }

    int threads = context_threads(context);
    size_t sums_a_thread = framing->size[0] * (decoded->colours + decoded->has_alpha);
    float *sums = pool_take(scratch, sums_a_thread, threads * sizeof *sums);
    float *stored = pool_take(scratch, picture_pixels(picture), decoded->colours * sizeof(float));
    if (decoded->has_alpha)
        picture->alpha = pool_take(pool, picture_pixels(picture), sizeof(float));

    context_share(context, framing->reduced[1], 8, is_plain_copy(decoded, framing) ? copy_row : reduce_row,
                  &(Reduction){decoded, framing, sums, stored, picture});
    if (owner)
        pool_drop(owner, decoded->samples);
    drop_full_alpha(pool, picture);
    return context_continues(context) && convert_to_srgb(pool, decoded, stored, picture, path);
}

bool picture_develop(Pool *pool, Pool *owner, const Decoded *decoded, const char *path,
                     const Adjustments *adjustments, double most_pixels, Picture *picture) {
    Context *context = pool->context;

    if (adjustments->rotate % 90)
        return misuse(context, "a picture turns only by 90, 180 or 270 degrees, not by %" PRId64,
                      adjustments->rotate);

    Decoded source = *decoded;
    if (adjustments->is_data) {
        source.profile = (Bytes){0};
        source.gamma = 0;
    }

    if (!adjustments->is_data && source.measures[0] < source.measures[1])
        warn(context, "%s: its values run from %g to %g, which are taken for black and white", path,
             source.measures[0], source.measures[1]);

    Framing framing;
    if (!choose_framing(context, &framing, &source, adjustments, most_pixels))
        return prefix_error(context, "%s", path);

    Pool scratch = {.context = context};
    const bool developed = develop(pool, &scratch, owner, &source, &framing, picture, path);
    pool_free(&scratch);
    return developed && picture_adjust(context, picture, adjustments);
}

bool picture_load(Pool *pool, const char *path, const Adjustments *adjustments, double most_pixels,
                  Picture *picture) {
    const Adjustments none = {NO_ADJUSTMENTS};
    adjustments = adjustments ? adjustments : &none;
    const Decoded *given = given_data(pool->context, path, GIVEN_PIXELS);
    if (given)
        return picture_develop(pool, NULL, given, path, adjustments, most_pixels, picture);
    if (is_svg_picture(path))
        return picture_load_svg(pool, path, adjustments, most_pixels, picture);

    Pool scratch = {.context = pool->context};
    Decoded decoded;
    bool loaded = decode_picture(&scratch, path, &decoded) &&
                  picture_develop(pool, &scratch, &decoded, path, adjustments, most_pixels, picture);
    pool_free(&scratch);
    return loaded;
}

bool map_load(Pool *pool, const char *path, Polarity polarity, double most_pixels, Map *map) {
    Pool scratch = {.context = pool->context};
    Picture picture;
    const bool loaded = picture_load(&scratch, path, &(Adjustments){NO_ADJUSTMENTS, .is_data = true},
                                     most_pixels, &picture) &&
                        map_of_picture(pool, &picture, polarity, map);
    pool_free(&scratch);
    return loaded;
}
