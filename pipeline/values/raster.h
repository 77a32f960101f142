/* Rasters: drawings in pixels, which are made in bands. */
#pragma once

#include "pipeline/base/output.h"
#include "pipeline/base/units.h"
#include "pipeline/values/affine.h"

enum { MAX_RASTER_SIDE = 32000 };

/* Every drawing can take these formats. They start its stage's table of choices. */
typedef enum { DRAW_PNG, DRAW_SVG, DRAW_PDF, DRAWING_FORMAT_COUNT } DrawingFormat;
#define DRAWING_FORMATS [DRAW_PNG] = "png", [DRAW_SVG] = "svg", [DRAW_PDF] = "pdf"
extern const char *const drawing_formats[];

typedef struct {
    uint32_t
        *pixels; /* alpha, red, green and blue, from the top byte down. Colours are multiplied by alpha */
    int columns, rows;
    bool has_alpha;   /* else that byte means nothing */
    Affine to_pixels; /* from the units of what is drawn in it */
} Bitmap;

/* Draws into a band, which starts as zeros. Several threads call it at once, each with a band of its own. */
typedef void (*Painter)(Context *context, const Bitmap *band, const void *subject);

/* What a file keeps of each pixel. Grey and bits come from the red. */
typedef enum { PIXELS_RGB, PIXELS_RGBA, PIXELS_GREY, PIXELS_BITS } PixelKind;

typedef struct {
    double left, top, width, height; /* in the painter's units */
    int columns, rows;
    double dpi; /* to record in the file */
    PixelKind pixels;
    Painter paint;
    const void *subject;
} Raster;

/* Sets the size in pixels from one in mm. */
bool raster_measure(Context *context, Raster *raster, double width, double height, double dpi);
/* The size of bands does not depend on the threads. All but the last have an even number of rows. */
size_t raster_bands(const Raster *raster);
/* For any thread. The caller frees the pixels, which are whole only if the run goes on. */
Bitmap raster_draw_band(Context *context, const Raster *raster, size_t index);

/* Takes the pixels of the band that starts at row `top`. */
typedef bool (*BandReader)(void *reader, const Bitmap *band, int top);
/* Draws bands side by side, and hands them over one at a time from the top. False if the reader is, or the
 * run must stop. */
bool raster_draw(Context *context, const Raster *raster, BandReader read, void *reader);
/* Row `y` of a band as files hold it, in so many bytes. A set bit is white. */
size_t raster_row_size(const Raster *raster);
void raster_pack_row(const Raster *raster, const Bitmap *band, int y, uint8_t *row);

/* A bitmap's colours are multiplied by their alpha, and a file's are not. */
static inline uint8_t unmultiplied(unsigned value, unsigned alpha) {
    return (uint8_t)(value < alpha ? (255 * value + alpha / 2) / alpha : 255);
}
