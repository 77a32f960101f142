/* Charts and labelled panels, and the figures that hold them. Lengths are in mm. */
#pragma once

#include "pipeline/values/view.h"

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

/* Writes a file for each DrawingFormat whose bit is set, and fills in the view unless it is NULL. */
bool figure_write(Context *context, const Folder *folder, unsigned formats, View *view, Painter paint,
                  const void *subject, double width, double height);
