#include "stages/load/maps.h"
#include "pipeline/base/threads.h"

#include <math.h>

/* A mask that was once a JPEG has such specks in its black. */
#define BLACK_LEVEL 0.015F

typedef struct {
    fsot_density grid; /* of the whole picture; without values if there is no such map */
    double margin[2];  /* in its pixels: how far out of place averaging may have put them */
} WholeMap;

static double kept_share(const Picture *picture) {
    return (double)picture->file_part[2] / picture->file_size[0] * picture->file_part[3] /
           picture->file_size[1];
}

/* Where it is clear, it is `clear`. */
static bool load_map(const Call *call, const char *path, Adjustments how, double most_pixels, float clear,
                     WholeMap *map) {
    Pool scratch = {.context = call->context};
    Picture own;
    const bool is_read = original_frame(&scratch, call, path, &how, most_pixels, &own);
    float *values = is_read ? pool_take(call->scratch, picture_pixels(&own), sizeof *values) : NULL;
    for (size_t i = 0; values && i < picture_pixels(&own); i++)
        values[i] = clear + (luma_of(own.rgb + 3 * i) - clear) * (own.alpha ? own.alpha[i] : 1);

    if (values) {
        const double across = (double)own.width / own.file_size[0],
                     down = (double)own.height / own.file_size[1];
        *map = (WholeMap){{own.width, own.height, values}, {across < 1 ? across : 0, down < 1 ? down : 0}};
    }
    pool_free(&scratch);
    return values;
}

/* ---- Enlarging the picture ---- */

static bool enlarge_plane(Pool *pool, const Picture *picture, int factor, int channels, float **plane) {
    float *large = plane_enlarged(pool, *plane, picture->width, picture->height, channels, factor);
    pool_drop(pool, *plane);
    *plane = large;
    return context_continues(pool->context);
}

static bool enlarge(Pool *pool, double pixels, Picture *picture) {
    const int factor = (int)sqrt(pixels / (double)picture_pixels(picture));
    if (factor < 2)
        return true;
    if (!enlarge_plane(pool, picture, factor, 3, &picture->rgb) ||
        !enlarge_plane(pool, picture, factor, 1, &picture->alpha) ||
        !enlarge_plane(pool, picture, factor, 4, &picture->plates))
        return false;
    picture->width *= factor;
    picture->height *= factor;
    return true;
}

/* ---- Fitting a map to it ---- */

typedef struct {
    const Picture *picture;
    const WholeMap *map;
    bool keeps_black;
    float *values;
} MapFitting;

/* Of the whole picture, at a place among the kept part's pixels. */
static double share_at(const Picture *picture, int axis, double place) {
    const int side = axis ? picture->height : picture->width;
    return (picture->file_part[axis] + place / side * picture->file_part[axis + 2]) /
           picture->file_size[axis];
}

/* The map's pixels that one of the picture's touches: the first, and the end. */
static void find_touched(const MapFitting *fitting, int axis, int pixel, int *span) {
    const int side = axis ? fitting->map->grid.height : fitting->map->grid.width;
    const double margin = fitting->map->margin[axis] - 1e-6;
    span[0] = (int)fmax(0, share_at(fitting->picture, axis, pixel) * side - margin);
    span[1] = (int)fmin(side, ceil(share_at(fitting->picture, axis, pixel + 1) * side + margin));
}

static bool touches_black(const MapFitting *fitting, int x, const int *rows) {
    const fsot_density *grid = &fitting->map->grid;
    int columns[2];
    find_touched(fitting, 0, x, columns);
    for (int row = rows[0]; row < rows[1]; row++)
        for (int column = columns[0]; column < columns[1]; column++)
            if (grid->values[(size_t)row * grid->width + column] < BLACK_LEVEL)
                return true;
    return false;
}

static void fit_row(void *user, size_t y, int thread) {
    const MapFitting *fitting = user;
    const Picture *picture = fitting->picture;
    const double v = share_at(picture, 1, (double)y + 0.5);
    int rows[2];
    (void)thread;

    find_touched(fitting, 1, (int)y, rows);
    for (int x = 0; x < picture->width; x++) {
        const double value = grid_smooth_at(&fitting->map->grid, share_at(picture, 0, x + 0.5), v);
        const bool is_black = fitting->keeps_black && touches_black(fitting, x, rows);
        fitting->values[y * picture->width + x] = is_black ? 0 : value > 1 - 1e-6 ? 1 : (float)value;
    }
}

/* NULL if there is no such map, or memory runs out. */
static float *fit(Pool *pool, const WholeMap *map, bool keeps_black, const Picture *picture) {
    float *values = map->grid.values ? pool_take(pool, picture_pixels(picture), sizeof *values) : NULL;
    if (values)
        context_share(pool->context, picture->height, 8, fit_row,
                      &(MapFitting){picture, map, keeps_black, values});
    return values;
}

/* It takes over the plane, which is from the picture's pool. */
static void thin_out(Pool *pool, float *shown, Picture *picture) {
    for (size_t i = 0; picture->plates && i < 4 * picture_pixels(picture); i++)
        picture->plates[i] *= shown[i / 4];
    for (size_t i = 0; picture->alpha && i < picture_pixels(picture); i++)
        shown[i] *= picture->alpha[i];
    pool_drop(pool, picture->alpha);
    picture->alpha = shown;
}

bool maps_apply(const Call *call, const char *const *paths, const Adjustments *framing, double most_pixels,
                Picture *picture, const float **dodge) {
    Pool *pool = value_pool(picture);
    static const float clears[MAP_COUNT] = {[DODGE_MAP] = 0.5F, [DETAIL_MAP] = 0.5F, [GUIDES_MAP] = 1};
    WholeMap maps[MAP_COUNT] = {0};
    double finest = 0;

    for (int i = 0; i < MAP_COUNT; i++) {
        const Adjustments how = {NO_ADJUSTMENTS, .rotate = framing->rotate, .mirror = framing->mirror,
                                 .is_data = true, .keeps_black = i == MASK_MAP};
        if (paths[i] &&
            !load_map(call, paths[i], how, most_pixels / kept_share(picture), clears[i], &maps[i]))
            return false;
        finest = fmax(finest, (double)maps[i].grid.width * maps[i].grid.height * kept_share(picture));
    }
    if (!enlarge(pool, fmin(finest, most_pixels), picture))
        return false;

    float *shown = fit(pool, &maps[MASK_MAP], true, picture);
    if (shown)
        thin_out(pool, shown, picture);
    picture->detail = fit(pool, &maps[DETAIL_MAP], false, picture);
    picture->guides = fit(pool, &maps[GUIDES_MAP], false, picture);
    for (size_t i = 0; picture->guides && i < picture_pixels(picture); i++)
        picture->guides[i] = 1 - picture->guides[i];
    *dodge = fit(call->scratch, &maps[DODGE_MAP], false, picture);
    return context_continues(call->context);
}

bool vignette_apply(Pool *pool, Vignette vignette, double softness, Picture *picture) {
    const double least_pixels = 250000; /* for a smooth rim */
    const double across = vignette == VIGNETTE_ROUND ? fmax(1, picture->aspect) : 1,
                 down = vignette == VIGNETTE_ROUND ? fmax(1, 1 / picture->aspect) : 1;
    float *shown =
        enlarge(pool, least_pixels, picture) ? pool_take(pool, picture_pixels(picture), sizeof *shown) : NULL;
    if (!shown)
        return false;

    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++) {
            const double u = across * ((2.0 * x + 1) / picture->width - 1),
                         v = down * ((2.0 * y + 1) / picture->height - 1);
            const double depth = fmax(0, fmin(1, (1 - sqrt(u * u + v * v)) / fmax(softness, 1e-6)));
            shown[(size_t)y * picture->width + x] = (float)(depth * depth * (3 - 2 * depth));
        }
    thin_out(pool, shown, picture);
    return true;
}
