/* A sheet drawn by Cairo, for every format. It shares no drawing code with the direct writers, so that each
 * can be tested against it. */
#pragma once

#include "pipeline/libraries/cairo/canvas.h"
#include "pipeline/values/sheet.h"

/* Drawings of a Sheet: the whole, for pixels or a PDF's page, and two parts for the direct renderer. */
void sheet_draw_with_cairo(Context *context, Canvas *cairo, const void *subject);
void sheet_draw_tiles(Context *context, Canvas *cairo, const void *subject);
void sheet_draw_label(Context *context, Canvas *cairo, const void *subject);
/* One letter as a glyph of a PDF's Type 3 font. Returns its width. */
double letter_put_pdf_path(Context *context, FILE *file, const char *letter, double size);

/* Cairo's SVG has no layers, and turns a page with multiplied inks into a bitmap. So it draws a few
 * marks of one ink at a time, and only its paths are taken. They are in SVG_UNITS_A_MM. */
Parts cairo_svg_parts(const InkTraces *marks);

/* The same for a pen's strokes. It starts with the first five fields, and must stay where it is until
 * flushed. */
typedef struct {
    Context *context;
    FILE *file;
    const Placement *page;
    Colour colour;
    double width;

    Buffer text;
    Canvas *canvas; /* NULL while it holds no strokes */
    int strokes;
} CairoPen;

/* Lifting the pen ends a path. */
void cairo_pen_move(CairoPen *pen, Vec2 to, bool is_lifted);
void cairo_pen_flush(CairoPen *pen);
