#include "pipeline/draw/canvas.h"

#include <math.h>

const char *const drawing_formats[] = {DRAWING_FORMATS, NULL};

void set_colour(cairo_t *cairo, Colour colour, double opacity) {
    cairo_set_source_rgba(cairo, colour.rgb[0], colour.rgb[1], colour.rgb[2], opacity);
}

bool cairo_went_well(Context *context, cairo_status_t status) {
    if (status == CAIRO_STATUS_NO_MEMORY)
        return no_memory(context);
    return !status || fail(context, "cannot draw: %s", cairo_status_to_string(status));
}

static void destroy_surface(void *surface) {
    cairo_surface_destroy(surface);
}

cairo_surface_t *pool_adopt_surface(Pool *pool, cairo_surface_t *surface) {
    if (!pool_defer(pool, destroy_surface, surface))
        return NULL;
    return cairo_went_well(pool->context, cairo_surface_status(surface)) ? surface : NULL;
}

bool raster_measure(Context *context, Raster *raster, double width, double height, double dpi) {
    double columns = fmax(1, round(width * dpi / MM_AN_INCH)),
           rows = fmax(1, round(height * dpi / MM_AN_INCH));
    if (fmax(columns, rows) > MAX_RASTER_SIDE)
        return misuse(
            context,
            "a raster %.0f pixels long is over the limit of %d a side; lower the dpi, or write SVG or PDF",
            fmax(columns, rows), MAX_RASTER_SIDE);
    *raster =
        (Raster){.width = width, .height = height, .columns = (int)columns, .rows = (int)rows, .dpi = dpi};
    return true;
}

static cairo_surface_t *draw_band(Context *context, const Raster *raster, int top, int rows) {
    /* A worker thread starts in the host's locale, and painters print labels. */
    locale_t outer_locale = locale_make_plain();
    cairo_surface_t *band = cairo_image_surface_create(CAIRO_FORMAT_RGB24, raster->columns, rows);
    cairo_t *cairo = cairo_create(band);
    cairo_translate(cairo, 0, -top);
    cairo_scale(cairo, raster->columns / raster->width, raster->rows / raster->height);
    raster->paint(context, cairo, raster->subject);
    if (cairo_status(cairo) == CAIRO_STATUS_NO_MEMORY)
        no_memory(context);

    cairo_destroy(cairo);
    cairo_surface_flush(band);
    locale_restore(outer_locale);
    return band;
}

bool raster_draw(Context *context, const Raster *raster, BandReader read, void *reader) {
    /* Small enough to keep memory low and threads busy. */
    enum { BAND_PIXELS = 1 << 20 };
    int band_rows = (int)fmax(64, fmin(ceil(raster->rows / 4.0), (double)BAND_PIXELS / raster->columns));

    atomic_bool goes_on = true;
#pragma omp parallel for ordered schedule(dynamic) num_threads(context_threads(context))
    for (int top = 0; top < raster->rows; top += band_rows) {
        cairo_surface_t *band = NULL;
        if (goes_on && context_continues(context))
            band = draw_band(context, raster, top, (int)fmin(band_rows, raster->rows - top));
#pragma omp ordered
        goes_on = goes_on && context_continues(context) && read(reader, band, top);
        cairo_surface_destroy(band);
    }
    return goes_on;
}
