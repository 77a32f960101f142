#include "pipeline/draw/sheet_files.h"

static bool write_pdf(Context *context, FILE *file, const void *sheet) {
    Pdf pdf;
    pdf_begin(&pdf, context, file, "1.4");
    sheet_put_pdf_page(&pdf, sheet);
    return pdf_end(&pdf);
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
