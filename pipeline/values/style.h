/* How points become marks on a page. Lengths are in mm. */
#pragma once

#include "pipeline/values/mark_style.h"
#include "pipeline/values/points.h"

/* Dot sizes; NAN where not given. */
typedef struct {
    double diameter, min_diameter, max_diameter;
    double spread; /* by which they print wider, and so are drawn narrower */
} Sizing;

/* Who turns marks into a file's pixels or paths: our own writers, or Cairo. */
typedef enum { RENDERER_DIRECT, RENDERER_CAIRO } Renderer;
extern const char *const renderers[];

typedef struct {
    Renderer renderer;
    Palette palette;
    Placement placement;
    Sizing sizing;
    const MarkStyle *mark_style; /* for the widths of its inks; or NULL */
    const StoredMarks *marks;    /* for a CSV, unless they are round dots */
    size_t first;                /* only so many points are drawn, enlarged to keep the tone; 0: all */
    bool hidden[MAX_GROUPS];
} Style;

/* A round dot, or a trace that lies within one. */
typedef struct {
    float x, y, radius;
    uint32_t trace; /* its index in the sheet + 1, or 0 */
    float turn;     /* of that, in radians clockwise */
} Mark;

/* In mm: the shortest stroke. Plotting programs drop empty ones, and vpype's reloop takes any of 0.05 or less
 * for a closed one. */
#define TAP_LENGTH 0.06

/* Every point, in its own ink and at its own size. */
bool style_begin(Context *context, Style *style, const Palette *palette, const Layout *layout, double aspect);
/* The diameter that gives the picture's tone. */
double natural_diameter(const Points *points, const Style *style);
Mark mark_of(const Points *points, size_t index, const Style *style);
