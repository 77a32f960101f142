/* A sheet drawn by Cairo, for every format. It shares no drawing code with the direct writers, so that each
 * can be tested against it. */
#pragma once

#include "pipeline/values/sheet.h"

#include <cairo.h>

/* A Painter of a Sheet, for pixels or a PDF's page. */
void sheet_paint_with_cairo(const Context *context, cairo_t *cairo, const void *sheet);

/* Cairo's SVG has no layers, and turns a page with multiplied inks into a bitmap. So it draws a few
 * marks of one ink at a time, and only its paths are taken. They are in SVG_UNITS_A_MM. */
typedef struct {
    Buffer text;
    cairo_t *cairo; /* in mm */
} CairoPaths;

/* Cairo's time for an SVG grows with the square of its marks. */
enum { CAIRO_MARKS_A_PART = 100 };

/* It must stay where it is until it ends. */
void cairo_paths_begin(Context *context, const Placement *page, CairoPaths *paths);
/* Adds the paths to `to`, and frees the rest. */
void cairo_paths_end(CairoPaths *paths, Buffer *to);
Parts cairo_svg_parts(const InkTraces *marks);
