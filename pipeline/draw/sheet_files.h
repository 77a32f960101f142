/* A sheet as PNG, SVG and PDF. Each ink is one flat shape: it multiplies with other inks, never with itself.
 */
#ifndef DOTWORK_SHEET_FILES_H
#define DOTWORK_SHEET_FILES_H

#include "pipeline/draw/canvas.h"
#include "pipeline/draw/sheet.h"

/* Writes folder/name + `stem` + the format's extension. */
bool sheet_write(Context *context, const Sheet *sheet, DrawingFormat format, double dpi, const Folder *folder,
                 const char *stem);
/* Sizes a raster of the sheet, and so checks that there can be one. An outline will do. */
bool sheet_raster(Context *context, const Sheet *sheet, double dpi, Raster *raster);
/* Draws on a surface whose unit is the mm. */
void sheet_draw_vectors(const Context *context, cairo_t *cairo, const Sheet *sheet);

/* A FileWriter. */
bool sheet_write_svg(Context *context, FILE *file, const void *sheet);
/* The parts of that file, for others that hold sheets. */
void svg_begin(FILE *file, double width, double height, double units_a_mm);
void svg_put_paper(FILE *file, Colour paper);
void svg_put_inks(const Context *context, FILE *file, const Sheet *sheet, bool as_layers);
#define SVG_UNITS_A_MM 1000.0

#endif
