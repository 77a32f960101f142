#include "pipeline/libraries/cairo/shared.h"
#include <math.h>

bool cairo_went_well(Context *context, cairo_status_t status) {
    if (status == CAIRO_STATUS_NO_MEMORY)
        return no_memory(context);
    return !status || fail(context, "cannot draw: %s", cairo_status_to_string(status));
}

static cairo_matrix_t matrix_of(Affine affine) {
    return (cairo_matrix_t){affine.xx, affine.yx, affine.xy, affine.yy, affine.x0, affine.y0};
}

static cairo_status_t draw_on(Context *context, Surface *surface, Affine to_pixels, Drawing draw,
                              const void *subject) {
    const cairo_matrix_t matrix = matrix_of(to_pixels);
    cairo_t *cairo = cairo_create(surface);
    cairo_set_matrix(cairo, &matrix);
    draw(context, cairo, subject);

    const cairo_status_t status = cairo_status(cairo);
    cairo_destroy(cairo);
    return status;
}

void bitmap_draw(Context *context, const Bitmap *bitmap, Drawing draw, const void *subject) {
    Surface *surface = cairo_image_surface_create_for_data(
        (unsigned char *)bitmap->pixels, bitmap->has_alpha ? CAIRO_FORMAT_ARGB32 : CAIRO_FORMAT_RGB24,
        bitmap->columns, bitmap->rows, 4 * bitmap->columns);
    if (draw_on(context, surface, bitmap->to_pixels, draw, subject) == CAIRO_STATUS_NO_MEMORY)
        no_memory(context);
    cairo_surface_destroy(surface);
}

void canvas_push(Canvas *canvas, Affine place) {
    const cairo_matrix_t matrix = matrix_of(place);
    cairo_save(canvas);
    cairo_transform(canvas, &matrix);
}

void canvas_pop(Canvas *canvas) {
    cairo_restore(canvas);
}

Rectangle canvas_window(Canvas *canvas) {
    double left, top, right, bottom;
    cairo_clip_extents(canvas, &left, &top, &right, &bottom);
    return (Rectangle){left, top, right - left, bottom - top};
}

void canvas_clear(Canvas *canvas, Colour colour) {
    set_colour(canvas, colour, 1);
    cairo_paint(canvas);
}

void canvas_fill_rectangle(Canvas *canvas, Rectangle box, Colour colour) {
    set_colour(canvas, colour, 1);
    cairo_rectangle(canvas, box.x, box.y, box.width, box.height);
    cairo_fill(canvas);
}

void canvas_fill_disc(Canvas *canvas, double x, double y, double radius, Colour colour, double opacity) {
    set_colour(canvas, colour, opacity);
    cairo_arc(canvas, x, y, radius, 0, 2 * M_PI);
    cairo_fill(canvas);
}

void canvas_fill_curves(Canvas *canvas, const double *points, int curve_count, Colour colour) {
    cairo_move_to(canvas, points[0], points[1]);
    for (int curve = 0; curve < curve_count; curve++, points += 6)
        cairo_curve_to(canvas, points[2], points[3], points[4], points[5], points[6], points[7]);
    set_colour(canvas, colour, 1);
    cairo_fill(canvas);
}

static void destroy_surface(void *surface) {
    cairo_surface_destroy(surface);
}

static bool adopt_surface(Pool *pool, Surface *surface) {
    return pool_defer(pool, destroy_surface, surface) &&
           cairo_went_well(pool->context, cairo_surface_status(surface));
}

bool source_allocate(Pool *pool, Source *source, int columns, int rows) {
    Surface *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, columns, rows);
    if (!adopt_surface(pool, surface))
        return false;

    /* Or Cairo would take it to be clear still. */
    cairo_surface_mark_dirty(surface);
    *source = (Source){
        surface,
        {(uint32_t *)cairo_image_surface_get_data(surface), columns, rows, true, affine_scale(1, 1)}};
    pool->bytes += (size_t)columns * rows * sizeof(uint32_t);
    return true;
}

bool source_record(Pool *pool, Source *source, Rectangle bounds, Drawing draw, const void *subject) {
    const cairo_rectangle_t extents = {0, 0, ceil(bounds.width * RECORDING_SCALE),
                                       ceil(bounds.height * RECORDING_SCALE)};
    Surface *surface = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, &extents);
    if (!adopt_surface(pool, surface))
        return false;

    const Affine to_pixels =
        affine_after(affine_scale(RECORDING_SCALE, RECORDING_SCALE), affine_shift(-bounds.x, -bounds.y));
    *source = (Source){surface, {.to_pixels = to_pixels}};
    return cairo_went_well(pool->context, draw_on(pool->context, surface, to_pixels, draw, subject));
}

bool source_is_blank(const Source *source) {
    const Bitmap *bitmap = &source->bitmap;
    if (!bitmap->pixels) {
        double x, y, width, height;
        cairo_recording_surface_ink_extents(source->surface, &x, &y, &width, &height);
        return width <= 0 || height <= 0;
    }

    for (size_t i = 0; i < (size_t)bitmap->columns * bitmap->rows; i++)
        if (bitmap->pixels[i])
            return false;
    return true;
}

void canvas_paint(Canvas *canvas, const Source *source, bool is_smooth) {
    const cairo_matrix_t matrix = matrix_of(source->bitmap.to_pixels);
    cairo_set_source_surface(canvas, source->surface, 0, 0);
    cairo_pattern_set_matrix(cairo_get_source(canvas), &matrix);
    cairo_pattern_set_filter(cairo_get_source(canvas), is_smooth ? CAIRO_FILTER_GOOD : CAIRO_FILTER_BILINEAR);
    cairo_paint(canvas);
}

void canvas_fill_with(Canvas *canvas, const Source *source, Rectangle box) {
    const Bitmap *bitmap = &source->bitmap;
    cairo_save(canvas);
    cairo_translate(canvas, box.x, box.y);
    cairo_scale(canvas, box.width / bitmap->columns, box.height / bitmap->rows);
    cairo_set_source_surface(canvas, source->surface, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(canvas), CAIRO_EXTEND_PAD);
    cairo_rectangle(canvas, 0, 0, bitmap->columns, bitmap->rows);
    cairo_fill(canvas);
    cairo_restore(canvas);
}
