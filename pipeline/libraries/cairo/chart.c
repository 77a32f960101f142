#include "pipeline/libraries/cairo/chart.h"

#include "kernels/maths/elementary.h"
#include "pipeline/libraries/cairo/shared.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>

void draw_text(Canvas *canvas, double x, double y, double size, double align, const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(canvas, options);
    cairo_font_options_destroy(options);
    set_font(canvas, size);

    cairo_text_extents_t extents;
    cairo_text_extents(canvas, text, &extents);
    cairo_set_source_rgb(canvas, 0.15, 0.15, 0.17);
    cairo_move_to(canvas, x - align * extents.x_advance, y);
    cairo_show_text(canvas, text);
    cairo_new_path(canvas);
}

static double share_along(const Axis *axis, double value) {
    return axis->logarithmic ? fsot_log(fmax(value, 1e-30) / axis->low) / fsot_log(axis->high / axis->low)
                             : (value - axis->low) / (axis->high - axis->low);
}

static void draw_ticks(Canvas *canvas, const Rectangle *box, const Axis *axis, bool upright) {
    for (int tick = 0;; tick++) {
        double value =
            axis->logarithmic ? axis->low * fsot_pow(axis->step, tick) : axis->low + axis->step * tick;
        double share = share_along(axis, value);
        if (!(share < 1.001))
            return;
        double x = box->x + (upright ? 0 : share * box->width),
               y = box->y + box->height * (upright ? 1 - share : 1);
        cairo_set_source_rgb(canvas, 0.87, 0.87, 0.88);
        cairo_move_to(canvas, x, y);
        cairo_rel_line_to(canvas, upright ? box->width : 0, upright ? 0 : -box->height);
        cairo_stroke(canvas);
        draw_text(canvas, x - upright, y + (upright ? 0.8 : 3.2), 2.2, upright ? 1 : 0.5,
                  upright && axis->logarithmic ? "%.0e" : "%g", value);
    }
}

void draw_axes(Canvas *canvas, const Chart *chart) {
    const Rectangle *box = &chart->box;
    cairo_set_line_width(canvas, 0.15);
    draw_ticks(canvas, box, &chart->x, false);
    draw_ticks(canvas, box, &chart->y, true);
    cairo_rectangle(canvas, box->x, box->y, box->width, box->height);
    cairo_stroke(canvas);
    draw_text(canvas, box->x + box->width / 2, box->y + box->height + 6.5, 2.4, 0.5, "%s", chart->x.label);
    cairo_save(canvas);
    cairo_translate(canvas, box->x - (chart->y.logarithmic ? 9 : 5), box->y + box->height / 2);
    cairo_rotate(canvas, -M_PI / 2);
    draw_text(canvas, 0, 0, 2.4, 0.5, "%s", chart->y.label);
    cairo_restore(canvas);
}

void draw_series(Canvas *canvas, const Chart *chart, const double *x, const double *y, int count,
                 Colour colour) {
    const Rectangle *box = &chart->box;
    cairo_save(canvas);
    cairo_rectangle(canvas, box->x, box->y, box->width, box->height);
    cairo_clip(canvas);
    for (int i = 0; i < count; i++)
        cairo_line_to(canvas, box->x + box->width * share_along(&chart->x, x[i]),
                      box->y + box->height * (1 - share_along(&chart->y, y[i])));

    set_colour(canvas, colour, 1);
    cairo_set_line_width(canvas, 0.4);
    cairo_set_line_join(canvas, CAIRO_LINE_JOIN_ROUND);
    cairo_stroke(canvas);
    cairo_restore(canvas);
}

void draw_grey_panel(Canvas *canvas, Rectangle box, const float *values, int side, double full) {
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, side, side);

    /* A surface that could not be made has no pixels, and passes its error on to the drawing. */
    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(image);
    for (int i = 0; pixels && i < side * side; i++)
        pixels[i] = 0x10101U * (uint32_t)lround(255 * fmax(0, fmin(1, values[i] / full)));

    cairo_surface_mark_dirty(image);
    cairo_save(canvas);
    cairo_translate(canvas, box.x, box.y);
    cairo_scale(canvas, box.width / side, box.height / side);
    cairo_set_source_surface(canvas, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(canvas), CAIRO_FILTER_NEAREST);
    cairo_paint(canvas);
    cairo_restore(canvas);
    cairo_surface_destroy(image);
}
