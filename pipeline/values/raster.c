#include "pipeline/values/raster.h"

#include "pipeline/base/threads.h"
#include "pipeline/system/locale.h"

#include <math.h>
#include <stdlib.h>

const char *const drawing_formats[] = {DRAWING_FORMATS, NULL};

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

Bitmap raster_draw_band(Context *context, const Raster *raster, size_t index) {
    const int top = (int)index * rows_a_band(raster),
              rows = (int)fmin(rows_a_band(raster), raster->rows - top);
    const Affine scale = affine_scale(raster->columns / raster->width, raster->rows / raster->height);
    const Bitmap band = {
        calloc((size_t)raster->columns * rows, sizeof(uint32_t)), raster->columns, rows,
        raster->pixels == PIXELS_RGBA,
        affine_after(affine_after(affine_shift(0, -top), scale), affine_shift(-raster->left, -raster->top))};
    if (!band.pixels) {
        no_memory(context);
        return band;
    }

    /* A worker thread starts in the host's locale, and painters print labels. */
    Locale outer_locale = locale_make_plain();
    raster->paint(context, &band, raster->subject);
    locale_restore(outer_locale);
    return band;
}

typedef struct {
    Context *context;
    const Raster *raster;
    BandReader read;
    void *reader;
    Bitmap bands[FSOT_MOST_THREADS];
} Banding;

static void make_band(void *user, size_t index, int thread) {
    Banding *banding = user;
    free(banding->bands[thread].pixels);
    banding->bands[thread] = raster_draw_band(banding->context, banding->raster, index);
}

static bool use_band(void *user, size_t index, int thread) {
    const Banding *banding = user;
    return banding->read(banding->reader, &banding->bands[thread], (int)index * rows_a_band(banding->raster));
}

bool raster_draw(Context *context, const Raster *raster, BandReader read, void *reader) {
    Banding banding = {context, raster, read, reader, .bands = {{0}}};
    bool drawn = context_relay(context, &(Relay){raster_bands(raster), make_band, use_band, &banding});
    for (int thread = 0; thread < FSOT_MOST_THREADS; thread++)
        free(banding.bands[thread].pixels);
    return drawn;
}
