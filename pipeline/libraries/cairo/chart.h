/* Charts and labelled panels. Lengths are in mm. */
#pragma once

#include "pipeline/libraries/cairo/canvas.h"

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
void draw_text(Canvas *canvas, double x, double y, double size, double align, const char *format, ...)
    PRINTF_LIKE(6);
void draw_axes(Canvas *canvas, const Chart *chart);
void draw_series(Canvas *canvas, const Chart *chart, const double *x, const double *y, int count,
                 Colour colour);
/* A square of values, black at 0 and white at `full`. */
void draw_grey_panel(Canvas *canvas, Rectangle box, const float *values, int side, double full);
