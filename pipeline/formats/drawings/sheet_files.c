#include "pipeline/formats/drawings/sheet_files.h"

#include "pipeline/formats/pictures/png_writer.h"
#include "pipeline/libraries/cairo/sheet_cairo.h"

bool sheet_pages_begin(Context *context, FILE *file, const Sheet *first, SheetPages *pages) {
    *pages = (SheetPages){0};
    if (first->renderer == RENDERER_CAIRO) {
        pages->document =
            document_open(context, file, DRAW_PDF, first->placement.width, first->placement.height);
        if (!pages->document)
            return false;
    } else {
        pdf_begin(&pages->pdf, context, file, "1.4");
    }
    pages->context = context;
    return true;
}

bool sheet_pages_add(SheetPages *pages, const Sheet *sheet) {
    if (!pages->document)
        return sheet_put_pdf_page(&pages->pdf, sheet);

    document_draw(pages->document, sheet_draw_with_cairo, sheet);
    return context_continues(pages->context);
}

bool sheet_pages_end(SheetPages *pages) {
    pages->context = NULL;
    return pages->document ? document_close(pages->document) : pdf_end(&pages->pdf);
}

static bool write_pdf(Context *context, FILE *file, const void *sheet) {
    SheetPages pages;
    if (!sheet_pages_begin(context, file, sheet, &pages))
        return false;
    sheet_pages_add(&pages, sheet);
    return sheet_pages_end(&pages);
}

bool sheet_write(Context *context, const Sheet *sheet, DrawingFormat format, double dpi, const Folder *folder,
                 const char *stem) {
    char suffix[128];
    snprintf(suffix, sizeof suffix, "%s.%s", stem, drawing_formats[format]);
    if (format != DRAW_PNG)
        return output_write(context, folder, suffix, format == DRAW_SVG ? sheet_write_svg : write_pdf, sheet);

    Raster raster;
    return sheet_raster(context, sheet, dpi, &raster) &&
           output_write(context, folder, suffix, raster_write_png, &raster);
}
