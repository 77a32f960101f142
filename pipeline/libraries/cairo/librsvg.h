/* SVG files, through librsvg. It is loaded only when needed: it is optional, and slow to start. */
#pragma once

#include "pipeline/libraries/cairo/canvas.h"

typedef struct {
    const char *path;
    double width, height;
    void *handle;
    int (*render)(void *handle, Canvas *canvas, const void *viewport, void *error);
} SvgFile;

/* It stays open until the pool is freed. */
bool svg_open(Pool *pool, const char *path, SvgFile *svg);
/* Stretches it over all of a clear bitmap. */
bool svg_draw_pixels(Context *context, const SvgFile *svg, const Bitmap *bitmap);
/* A recording of it, fitted into `bounds`. */
bool svg_record(Pool *pool, const SvgFile *svg, Rectangle bounds, Source *source);
