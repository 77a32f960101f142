/* Takes away the ink that strokes have too much of, from their ends where it can. */
#pragma once

#include "kernels/fsot.h"
#include "pipeline/values/polylines.h"

/* Lengths are in widths of the picture. */
typedef struct {
    fsot_density frequency; /* that the strokes should have */
    double height;          /* of the picture */
    float pen, step;        /* the second between corners */
    float shortest;
} Trimming;

/* What is left shares the strokes' corners. */
bool strokes_trim(Pool *pool, const Trimming *trimming, const Polylines *strokes, Polylines *left);
