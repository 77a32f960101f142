/* How points become marks on a page. Lengths are in mm. */
#ifndef DOTWORK_STYLE_H
#define DOTWORK_STYLE_H

#include "pipeline/values/points.h"

/* Dot sizes; NAN where not given. */
typedef struct {
    double diameter, min_diameter, max_diameter;
} Sizing;

typedef struct {
    Palette palette;
    Placement placement;
    Sizing sizing;
    size_t first; /* only so many points are drawn, enlarged to keep the tone; 0: all */
    bool hidden[MAX_GROUPS];
} Style;

/* A round dot. */
typedef struct {
    float x, y, radius;
} Mark;

/* Every point, in its own ink and at its own size. */
bool style_begin(Context *context, Style *style, const Palette *palette, const Layout *layout, double aspect);
/* The diameter that gives the picture's tone. */
double natural_diameter(const Points *points, const Style *style);
Mark mark_of(const Points *points, size_t index, const Style *style);

#endif
