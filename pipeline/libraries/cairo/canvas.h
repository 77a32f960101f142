/* Drawing with Cairo, in pixels or in a document. */
#pragma once

#include "pipeline/values/layout.h"
#include "pipeline/values/raster.h"

/* Cairo's own types. */
typedef struct _cairo Canvas;          /* NOLINT(bugprone-reserved-identifier) */
typedef struct _cairo_surface Surface; /* NOLINT(bugprone-reserved-identifier) */

/* It need draw only what falls within the canvas's window. */
typedef void (*Drawing)(Context *context, Canvas *canvas, const void *subject);

/* For any thread. */
void bitmap_draw(Context *context, const Bitmap *bitmap, Drawing draw, const void *subject);

/* What is drawn until canvas_pop goes through `place`. */
void canvas_push(Canvas *canvas, Affine place);
void canvas_pop(Canvas *canvas);
Rectangle canvas_window(Canvas *canvas);

void canvas_clear(Canvas *canvas, Colour colour);
void canvas_fill_rectangle(Canvas *canvas, Rectangle box, Colour colour);
void canvas_fill_disc(Canvas *canvas, double x, double y, double radius, Colour colour, double opacity);
/* Joined cubic curves: a first point, and then three for each. */
void canvas_fill_curves(Canvas *canvas, const double *points, int curve_count, Colour colour);

/* Something to draw from, many times: pixels, or else a recording, whose bitmap has only `to_pixels`. */
typedef struct {
    Surface *surface;
    Bitmap bitmap;
} Source;

/* Each lasts as long as the pool. Pixels start clear, and may be written until they are first drawn from. */
bool source_allocate(Pool *pool, Source *source, int columns, int rows);
/* Cairo rounds paths to 1/256 of a unit, so recordings are made this much larger. */
#define RECORDING_SCALE 256.0
bool source_record(Pool *pool, Source *source, Rectangle bounds, Drawing draw, const void *subject);
bool source_is_blank(const Source *source);

/* In its own units. Smooth is slower, and better where it shrinks by more than half. */
void canvas_paint(Canvas *canvas, const Source *source, bool is_smooth);
/* Stretches its pixels over the box. */
void canvas_fill_with(Canvas *canvas, const Source *source, Rectangle box);
