#include "pipeline/values/raster.h"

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
    if (!cairo_surface_status(surface) && cairo_surface_get_type(surface) == CAIRO_SURFACE_TYPE_IMAGE)
        pool->bytes +=
            (size_t)cairo_image_surface_get_stride(surface) * cairo_image_surface_get_height(surface);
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

static int rows_a_band(const Raster *raster) {
    /* Small enough to stay in the cache, and to keep many threads busy. */
    enum { BAND_PIXELS = 1 << 18, LEAST_ROWS = 64 };
    return (int)fmax(LEAST_ROWS, fmin(ceil(raster->rows / 4.0), (double)BAND_PIXELS / raster->columns)) / 2 *
           2;
}

size_t raster_bands(const Raster *raster) {
    return (raster->rows - 1) / rows_a_band(raster) + 1;
}

cairo_surface_t *raster_draw_band(Context *context, const Raster *raster, size_t index) {
    const int top = (int)index * rows_a_band(raster),
              rows = (int)fmin(rows_a_band(raster), raster->rows - top);

    /* A worker thread starts in the host's locale, and painters print labels. */
    Locale outer_locale = locale_make_plain();
    cairo_surface_t *band = cairo_image_surface_create(
        raster->pixels == PIXELS_RGBA ? CAIRO_FORMAT_ARGB32 : CAIRO_FORMAT_RGB24, raster->columns, rows);
    cairo_t *cairo = cairo_create(band);
    cairo_translate(cairo, 0, -top);
    cairo_scale(cairo, raster->columns / raster->width, raster->rows / raster->height);
    cairo_translate(cairo, -raster->left, -raster->top);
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
    BandReader read;
    void *reader;
    cairo_surface_t *bands[FSOT_MOST_THREADS];
} Banding;

static void make_band(void *user, size_t index, int thread) {
    Banding *banding = user;
    cairo_surface_destroy(banding->bands[thread]);
    banding->bands[thread] = raster_draw_band(banding->context, banding->raster, index);
}

static bool use_band(void *user, size_t index, int thread) {
    const Banding *banding = user;
    return banding->read(banding->reader, banding->bands[thread], (int)index * rows_a_band(banding->raster));
}

bool raster_draw(Context *context, const Raster *raster, BandReader read, void *reader) {
    Banding banding = {context, raster, read, reader, {0}};
    bool drawn = context_relay(context, &(Relay){raster_bands(raster), make_band, use_band, &banding});
    for (int thread = 0; thread < FSOT_MOST_THREADS; thread++)
        cairo_surface_destroy(banding.bands[thread]);
    return drawn;
}
