#include "pipeline/libraries/cairo/chart.h"

#include "pipeline/formats/pictures/png_writer.h"
#include "pipeline/libraries/cairo/document.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>

void draw_text(cairo_t *cairo, double x, double y, double size, double align, const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(cairo, options);
    cairo_font_options_destroy(options);
    cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, size);
    cairo_text_extents_t extents;
    cairo_text_extents(cairo, text, &extents);
    cairo_set_source_rgb(cairo, 0.15, 0.15, 0.17);
    cairo_move_to(cairo, x - align * extents.x_advance, y);
    cairo_show_text(cairo, text);
    cairo_new_path(cairo);
}

static double share_along(const Axis *axis, double value) {
    return axis->logarithmic ? log(fmax(value, 1e-30) / axis->low) / log(axis->high / axis->low)
                             : (value - axis->low) / (axis->high - axis->low);
}

static void draw_ticks(cairo_t *cairo, const Rectangle *box, const Axis *axis, bool upright) {
    for (int tick = 0;; tick++) {
        double value = axis->logarithmic ? axis->low * pow(axis->step, tick) : axis->low + axis->step * tick;
        double share = share_along(axis, value);
        if (!(share < 1.001))
            return;
        double x = box->x + (upright ? 0 : share * box->width),
               y = box->y + box->height * (upright ? 1 - share : 1);
        cairo_set_source_rgb(cairo, 0.87, 0.87, 0.88);
        cairo_move_to(cairo, x, y);
        cairo_rel_line_to(cairo, upright ? box->width : 0, upright ? 0 : -box->height);
        cairo_stroke(cairo);
        draw_text(cairo, x - upright, y + (upright ? 0.8 : 3.2), 2.2, upright ? 1 : 0.5,
                  upright && axis->logarithmic ? "%.0e" : "%g", value);
    }
}

void draw_axes(cairo_t *cairo, const Chart *chart) {
    const Rectangle *box = &chart->box;
    cairo_set_line_width(cairo, 0.15);
    draw_ticks(cairo, box, &chart->x, false);
    draw_ticks(cairo, box, &chart->y, true);
    cairo_rectangle(cairo, box->x, box->y, box->width, box->height);
    cairo_stroke(cairo);
    draw_text(cairo, box->x + box->width / 2, box->y + box->height + 6.5, 2.4, 0.5, "%s", chart->x.label);
    cairo_save(cairo);
    cairo_translate(cairo, box->x - (chart->y.logarithmic ? 9 : 5), box->y + box->height / 2);
    cairo_rotate(cairo, -M_PI / 2);
    draw_text(cairo, 0, 0, 2.4, 0.5, "%s", chart->y.label);
    cairo_restore(cairo);
}

void draw_series(cairo_t *cairo, const Chart *chart, const double *x, const double *y, int count,
                 Colour colour) {
    const Rectangle *box = &chart->box;
    cairo_save(cairo);
    cairo_rectangle(cairo, box->x, box->y, box->width, box->height);
    cairo_clip(cairo);
    for (int i = 0; i < count; i++)
        cairo_line_to(cairo, box->x + box->width * share_along(&chart->x, x[i]),
                      box->y + box->height * (1 - share_along(&chart->y, y[i])));

    set_colour(cairo, colour, 1);
    cairo_set_line_width(cairo, 0.4);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    cairo_stroke(cairo);
    cairo_restore(cairo);
}

void draw_grey_panel(cairo_t *cairo, Rectangle box, const float *values, int side, double full) {
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, side, side);

    /* A surface that could not be made has no pixels, and passes its error on to the drawing. */
    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(image);
    for (int i = 0; pixels && i < side * side; i++)
        pixels[i] = 0x10101U * (uint32_t)lround(255 * fmax(0, fmin(1, values[i] / full)));

    cairo_surface_mark_dirty(image);
    cairo_save(cairo);
    cairo_translate(cairo, box.x, box.y);
    cairo_scale(cairo, box.width / side, box.height / side);
    cairo_set_source_surface(cairo, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_NEAREST);
    cairo_paint(cairo);
    cairo_restore(cairo);
    cairo_surface_destroy(image);
}

static bool write_vectors(Context *context, FILE *file, DrawingFormat format, const Raster *figure) {
    Document *document = document_open(context, file, format, figure->width, figure->height);
    if (!document)
        return false;
    figure->paint(context, document_cairo(document), figure->subject);
    return document_close(document);
}

static bool write_svg(Context *context, FILE *file, const void *figure) {
    return write_vectors(context, file, DRAW_SVG, figure);
}

static bool write_pdf(Context *context, FILE *file, const void *figure) {
    return write_vectors(context, file, DRAW_PDF, figure);
}

bool figure_write(Context *context, const Folder *folder, unsigned formats, View *view, Painter paint,
                  const void *subject, double width, double height) {
    static const FileWriter writers[] = {
        [DRAW_PNG] = raster_write_png, [DRAW_SVG] = write_svg, [DRAW_PDF] = write_pdf};

    /* Eight pixels a mm, so that panels of whole pixels stay sharp. */
    Raster figure;
    if (!raster_measure(context, &figure, width, height, 8 * MM_AN_INCH))
        return false;
    figure.paint = paint;
    figure.subject = subject;

    for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++) {
        char suffix[8];
        snprintf(suffix, sizeof suffix, ".%s", drawing_formats[format]);
        if (formats >> format & 1 && !output_write(context, folder, suffix, writers[format], &figure))
            return false;
    }
    return !view || view_of_painter(view, paint, subject, width, height);
}
