/* A user's shape is drawn into pixels and traced. So strokes, text and overlaps all become one outline. */
#include "pipeline/formats/pictures/load.h"
#include "pipeline/libraries/cairo/librsvg.h"
#include "pipeline/print/marks/motif.h"
#include "pipeline/print/pixels/trace_pixels.h"
#include "pipeline/values/picture.h"
#include "pipeline/values/raster.h"

/* In pixels: the longer side, and how closely the outline follows them. */
enum { SHAPE_SIDE = 768 };
#define SHAPE_TOLERANCE 0.9

static bool draw_svg(Pool *pool, const char *path, Picture *picture) {
    SvgFile svg;
    if (!svg_open(pool, path, &svg))
        return false;

    const double scale = SHAPE_SIDE / fmax(svg.width, svg.height);
    *picture = (Picture){(int)ceil(svg.width * scale), .height = (int)ceil(svg.height * scale)};
    cairo_surface_t *surface = pool_adopt_surface(
        pool, cairo_image_surface_create(CAIRO_FORMAT_ARGB32, picture->width, picture->height));
    picture->rgb = pool_take(pool, picture_pixels(picture), 3 * sizeof(float));
    picture->alpha = pool_take(pool, picture_pixels(picture), sizeof(float));
    if (!surface || !picture->rgb || !picture->alpha)
        return false;

    cairo_t *cairo = cairo_create(surface);
    const bool is_drawn = svg_draw(pool->context, &svg, cairo, picture->width, picture->height);
    cairo_destroy(cairo);
    cairo_surface_flush(surface);
    const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(surface);
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        picture->alpha[i] = (float)(pixels[i] >> 24) / 255;
        for (int c = 0; c < 3; c++)
            picture->rgb[3 * i + c] =
                (float)unmultiplied(pixels[i] >> (16 - 8 * c) & 255, pixels[i] >> 24) / 255;
    }
    return is_drawn;
}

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

static bool trace_shape(Pool *pool, Pool *scratch, const char *path, Contours *outline) {
    Picture picture;
    Heights heights;
    if (!(is_svg_file(path) ? draw_svg(scratch, path, &picture)
                            : picture_load(scratch, path, NULL, SHAPE_SIDE * SHAPE_SIDE, &picture)))
        return false;

    const float most = find_presence(scratch, &picture, &heights);
    const double tolerance = fmax(0.3, SHAPE_TOLERANCE * fmax(picture.width, picture.height) / SHAPE_SIDE);
    if (isnan(most) || (most > 0 && !contours_find(pool, &heights, most / 2, tolerance, outline)))
        return false;

    const size_t corners = outline->count ? centre_outline(outline) : 0;
    if (corners < 3)
        return fail(pool->context, "the shape %s shows nothing", path);
    return corners <= MOST_FILLED_CORNERS ||
           fail(pool->context,
                "the shape %s is too intricate: its outline has %zu corners, and the limit is %d", path,
                corners, MOST_FILLED_CORNERS);
}

bool shape_read(Pool *pool, const char *path, Contours *outline) {
    Pool scratch = {.context = pool->context};
    const bool is_read = trace_shape(pool, &scratch, path, outline);
    pool_free(&scratch);
    return is_read;
}
