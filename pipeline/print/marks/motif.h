/* A motif: the dash, square or shape that every point gets, for a diameter of 1. */
#pragma once

#include "pipeline/print/marks/contours.h"
#include "pipeline/values/mark_style.h"
#include "pipeline/values/picture.h"

/* `width` is of its stroke, or 0 to fill it. */
Trace motif_of(const Contours *contours, float width);
/* `diameter` is in mm, to set against the mark style's pen. */
bool motif_make(Pool *pool, const MarkStyle *mark_style, const Picture *shape, double diameter, Trace *motif);
/* With its contours. NULL on failure. */
Trace *motif_copy(Pool *pool, const Trace *motif);

/* The outline of what a picture shows: what is opaque, or if all is, what is dark. It is centred,
 * and its longer side is 1. */
bool shape_trace(Pool *pool, const Picture *picture, const char *path, Contours *outline);
/* The strokes with which a pen of this width fills an outline of that size. */
bool shape_fill_by_pen(Pool *pool, const Contours *outline, double pen, Contours *strokes);

/* Places at even steps along the edge of a motif's ink, and a unit vector across the edge at each. */
enum { MOST_EDGE_SAMPLES = 48 };
typedef struct {
    int count;
    Vec2 places[MOST_EDGE_SAMPLES], normals[MOST_EDGE_SAMPLES];
} EdgeSamples;

/* The steps are about `step` long. */
bool motif_sample_edge(Pool *pool, const Trace *motif, double step, EdgeSamples *edge);
