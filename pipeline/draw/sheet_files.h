/* A sheet as PNG, SVG and PDF. Each ink is one flat shape: it multiplies with other inks, never with itself.
 */
#ifndef DOTWORK_SHEET_FILES_H
#define DOTWORK_SHEET_FILES_H

#include "pipeline/draw/canvas.h"
#include "pipeline/draw/pdf.h"
#include "pipeline/draw/sheet.h"

/* Writes folder/name + `stem` + the format's extension. */
bool sheet_write(Context *context, const Sheet *sheet, DrawingFormat format, double dpi, const Folder *folder,
                 const char *stem);
/* Sizes a raster of the sheet, and so checks that there can be one. An outline will do. */
bool sheet_raster(Context *context, const Sheet *sheet, double dpi, Raster *raster);
/* Sets the painter of a raster that has its size. */
void sheet_paint_raster(const Sheet *sheet, Raster *raster);

/* A PDF for the screen, a sheet a page: pdf_begin, then this for each, then pdf_end. */
bool sheet_put_pdf_page(Pdf *pdf, const Sheet *sheet);

/* A FileWriter. */
bool sheet_write_svg(Context *context, FILE *file, const void *sheet);
/* The parts of that file, for others that hold sheets. */
void svg_begin(FILE *file, double width, double height, double units_a_mm);
void svg_put_paper(FILE *file, Colour paper);

#endif
