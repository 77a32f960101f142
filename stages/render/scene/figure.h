/* The built-in sprites, as filled outlines. A figure is 1 high with its foot at the origin, and y runs down.
 */
#pragma once

#include "pipeline/values/scene.h"

enum { MOST_CORNERS = 72, MOST_OUTLINES = 64 };

typedef struct {
    Colour colour;
    int count;
    /* Each side bows out by this share of its length, which makes leafy edges from few corners. */
    double bulge;
    double corners[MOST_CORNERS][2];
} Outline;

typedef struct {
    int count;
    Outline outlines[MOST_OUTLINES];
    double spread; /* the crown's radius */
} Figure;

/* From the side the light comes from the upper left, mirrored or not. From above it comes from overhead, so
 * that the figure can turn. */
void figure_make(Figure *figure, const Prototype *prototype, bool from_above, bool mirrored);
/* The control point of the quadratic curve from corner `index` to the next. */
void outline_control(const Outline *outline, int index, double *control);
