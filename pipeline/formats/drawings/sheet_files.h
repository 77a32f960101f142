/* A sheet as PNG, SVG and PDF. Each ink is one flat shape: it multiplies with other inks, never with itself.
 */
#pragma once

#include "pipeline/formats/drawings/pdf.h"
#include "pipeline/libraries/cairo/document.h"
#include "pipeline/print/pixels/sheet_pixels.h"
#include "pipeline/values/sheet.h"

/* Writes folder/name + `stem` + the format's extension. */
bool sheet_write(Context *context, const Sheet *sheet, DrawingFormat format, double dpi, const Folder *folder,
                 const char *stem);
/* A PDF for the screen, with a sheet on each page. They are all like the first, which may be an outline. */
typedef struct {
    Context *context; /* NULL unless it is open */
    Pdf pdf;
    Document *document; /* in place of that, for Cairo */

} SheetPages;

bool sheet_pages_begin(Context *context, FILE *file, const Sheet *first, SheetPages *pages);
bool sheet_pages_add(SheetPages *pages, const Sheet *sheet);
/* Once it has begun well, whatever has happened since. */
bool sheet_pages_end(SheetPages *pages);
/* The direct writer's page: pdf_begin, then this for each, then pdf_end. */
bool sheet_put_pdf_page(Pdf *pdf, const Sheet *sheet);

/* A FileWriter. */
bool sheet_write_svg(Context *context, FILE *file, const void *sheet);
/* The parts of that file, for others that hold sheets. */
void svg_begin(FILE *file, double width, double height, double units_a_mm);
void svg_put_paper(FILE *file, Colour paper);
