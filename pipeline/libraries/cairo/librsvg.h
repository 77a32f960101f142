/* SVG files, through librsvg. It is loaded only when needed: it is optional, and slow to start. */
#pragma once

#include "pipeline/base/pool.h"

#include <cairo.h>

typedef struct {
    const char *path;
    double width, height;
    void *handle;
    int (*render)(void *handle, cairo_t *cairo, const cairo_rectangle_t *viewport, void *error);
} SvgFile;

/* By its name. */
bool is_svg_file(const char *path);
/* It stays open until the pool is freed. */
bool svg_open(Pool *pool, const char *path, SvgFile *svg);
/* Fits it into a rectangle at the origin. */
bool svg_draw(Context *context, const SvgFile *svg, cairo_t *cairo, double width, double height);
