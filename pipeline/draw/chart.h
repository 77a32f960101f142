/* Charts and labelled panels, and the figures that hold them. Lengths are in mm. */
#ifndef DOTWORK_CHART_H
#define DOTWORK_CHART_H

#include "pipeline/draw/canvas.h"
#include "pipeline/draw/sheet.h"

/* The formats that figure_write knows, as the first of a stage's choices. */
#define FIGURE_FORMATS "png|svg|pdf"

#define FIGURE_SUFFIX_KEY(record, word)                                                                      \
    KEY(record, suffix, TEXT, word,                                                                          \
        "Added to the files' names, to set them apart from a drawing's; none for no suffix")

typedef struct {
    const char *label;
    double low, high;
    double step; /* between ticks; on a logarithmic axis, their ratio */
    bool logarithmic;
} Axis;

typedef struct {
    Rectangle box;
    Axis x, y;
} Chart;

/* `align` is 0 for text that starts at x, 0.5 for centred text, and 1 for text that ends there. */
void draw_text(cairo_t *cairo, double x, double y, double size, double align, const char *format, ...)
    PRINTF_LIKE(6);
void draw_axes(cairo_t *cairo, const Chart *chart);
void draw_series(cairo_t *cairo, const Chart *chart, const double *x, const double *y, int count,
                 Colour colour);
/* A square of values, black at 0 and white at `full`. */
void draw_grey_panel(cairo_t *cairo, Rectangle box, const float *values, int side, double full);

/* Writes folder/name + `stem` + the extension of each format whose bit is set. */
bool figure_write(Painter paint, const void *subject, double width, double height, unsigned formats,
                  const Folder *folder, const char *stem, Error *error);
/* "-" and the plain form of a stage's `suffix` key; empty for "none". */
const char *figure_stem(const char *suffix, Pool *pool);

#endif
