/* The lines that matter in a picture: smooth curves along its strongest edges. */
#pragma once

#include "pipeline/values/picture.h"
#include "pipeline/values/polylines.h"

/* No line has more corners. */
enum { MOST_EDGE_CORNERS = 900 };

typedef struct {
    Colour paper;
    size_t most;           /* lines */
    double width;          /* of the strongest, in widths of the picture */
    bool is_tapered;       /* else all have that width throughout */
    bool finds_thin_lines; /* as well as steps; else they count as two steps */
    bool is_rough;
} EdgePlan;

/* The most important comes first. Lengths are in widths of the picture. */
bool edges_find(Pool *pool, const Picture *picture, const EdgePlan *plan, Polylines *lines);
