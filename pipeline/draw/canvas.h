/* Cairo surfaces that end in files: PNG drawn in bands, and PDF. */
#ifndef DOTWORK_CANVAS_H
#define DOTWORK_CANVAS_H

#include "pipeline/base/output.h"
#include "pipeline/base/units.h"

#include <cairo.h>

enum { MAX_RASTER_SIDE = 32000 };

/* Draws what falls within the clip. Several threads call it at once, each with a band of its own. */
typedef void (*Painter)(cairo_t *cairo, const void *subject);

typedef struct {
    double width, height; /* in the painter's units */
    int columns, rows;
    double dpi; /* to record in the file */
    bool grey;
    Painter paint;
    const void *subject;
} Raster;

/* Sets the size in pixels from one in mm. */
bool raster_measure(Raster *raster, double width, double height, double dpi, Error *error);
/* Bands are small enough to keep memory low and threads busy. Their size does not depend on the threads. */
int raster_band_rows(const Raster *raster);
/* The band that starts at row `top`. */
cairo_surface_t *raster_band(const Raster *raster, int top);
bool raster_write_png(const Raster *raster, const Folder *folder, const char *suffix, Error *error);

/* A PDF whose unit is the mm. Its bytes do not depend on the date. */
cairo_t *pdf_begin(FILE *file, double width, double height);
/* Finishes and frees a PDF or an SVG. */
bool document_end(cairo_t *cairo, Error *error);

/* A cairo_write_func_t for a FILE. */
cairo_status_t write_cairo_bytes(void *file, const unsigned char *bytes, unsigned size);
void set_colour(cairo_t *cairo, Colour colour, double opacity);
/* Exits if Cairo ran out of memory, as every other allocation does. */
void check_memory(cairo_status_t status);

#endif
