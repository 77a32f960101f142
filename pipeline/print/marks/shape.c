/* A user's shape is traced from its pixels. So strokes, text and overlaps all become one outline. */
#include "pipeline/print/marks/motif.h"
#include "pipeline/print/pixels/trace_pixels.h"

/* How closely the outline follows the pixels, at SHAPE_SIDE of them. */
#define SHAPE_TOLERANCE 0.9

/* How much of each pixel is the shape, within a border of none. Returns the most; NAN on failure. */
static float find_presence(Pool *pool, const Picture *picture, Heights *heights) {
    float least_alpha = 1, least_luma = 1, most_luma = 0, most = 0;
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        least_alpha = fminf(least_alpha, picture->alpha ? picture->alpha[i] : 1);
        least_luma = fminf(least_luma, luma_of(picture->rgb + 3 * i));
        most_luma = fmaxf(most_luma, luma_of(picture->rgb + 3 * i));
    }
    const float contrast = most_luma - least_luma;

    *heights = (Heights){.columns = picture->width + 2, .rows = picture->height + 2, .step = 1};
    float *values = pool_take(pool, (size_t)heights->columns * heights->rows, sizeof *values);
    heights->values = values;
    for (size_t i = 0; values && i < picture_pixels(picture); i++) {
        float *value = &values[(i / picture->width + 1) * heights->columns + i % picture->width + 1];
        if (least_alpha < 0.1F)
            *value = picture->alpha ? picture->alpha[i] : 1;
        else
            *value = contrast > 0.05F ? (most_luma - luma_of(picture->rgb + 3 * i)) / contrast : 1;
        most = fmaxf(most, *value);
    }
    return values ? most : NAN;
}

/* Returns how many corners it has. */
static size_t centre_outline(const Contours *outline) {
    Vec2 low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    size_t count = 0;
    for (const Contour *contour = outline->list; contour < outline->list + outline->count; contour++)
        for (size_t i = 0; i < contour->count; i++, count++) {
            low = (Vec2){fminf(low.x, contour->corners[i].x), fminf(low.y, contour->corners[i].y)};
            high = (Vec2){fmaxf(high.x, contour->corners[i].x), fmaxf(high.y, contour->corners[i].y)};
        }

    const Vec2 middle = vec2_between(low, high, 0.5);
    const float size = fmaxf(high.x - low.x, high.y - low.y);
    for (const Contour *contour = outline->list; contour < outline->list + outline->count; contour++)
        for (Vec2 *corner = (Vec2 *)contour->corners; corner < contour->corners + contour->count; corner++)
            *corner = (Vec2){(corner->x - middle.x) / size, (corner->y - middle.y) / size};
    return count;
}

bool shape_trace(Pool *pool, const Picture *picture, const char *path, Contours *outline) {
    Heights heights;
    const float most = find_presence(pool, picture, &heights);
    const double tolerance = fmax(0.3, SHAPE_TOLERANCE * fmax(picture->width, picture->height) / SHAPE_SIDE);
    if (isnan(most) || (most > 0 && !contours_find(pool, &heights, most / 2, tolerance, outline)))
        return false;

    pool_drop(pool, (void *)heights.values);
    const size_t corners = outline->count ? centre_outline(outline) : 0;
    if (corners < 3)
        return fail(pool->context, "the shape %s shows nothing", path);
    return corners <= MOST_FILLED_CORNERS ||
           fail(pool->context,
                "the shape %s is too intricate: its outline has %zu corners, and the limit is %d", path,
                corners, MOST_FILLED_CORNERS);
}
