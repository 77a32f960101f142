#include "pipeline/draw/canvas.h"

#include "pipeline/base/threads.h"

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

typedef struct {
    Context *context;
    const Raster *raster;
    int band_rows;
    BandReader read;
    void *reader;
    cairo_surface_t *bands[FSOT_MOST_THREADS];
} Banding;

static void make_band(void *user, size_t index, int thread) {
    Banding *banding = user;
    int top = (int)index * banding->band_rows;
    cairo_surface_destroy(banding->bands[thread]);
    banding->bands[thread] = draw_band(banding->context, banding->raster, top,
                                       (int)fmin(banding->band_rows, banding->raster->rows - top));
}

static bool use_band(void *user, size_t index, int thread) {
    const Banding *banding = user;
    return banding->read(banding->reader, banding->bands[thread], (int)index * banding->band_rows);
}

bool raster_draw(Context *context, const Raster *raster, BandReader read, void *reader) {
    /* Small enough to keep memory low and threads busy. */
    enum { BAND_PIXELS = 1 << 20 };
    int band_rows = (int)fmax(64, fmin(ceil(raster->rows / 4.0), (double)BAND_PIXELS / raster->columns));

    Banding banding = {context, raster, band_rows, read, reader, {0}};
    bool drawn =
        context_relay(context, &(Relay){(raster->rows - 1) / band_rows + 1, make_band, use_band, &banding});
    for (int thread = 0; thread < FSOT_MOST_THREADS; thread++)
        cairo_surface_destroy(banding.bands[thread]);
    return drawn;
}
