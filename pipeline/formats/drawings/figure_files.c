#include "pipeline/formats/drawings/figure_files.h"

#include "pipeline/base/value.h"
#include "pipeline/formats/pictures/png_writer.h"
#include "pipeline/libraries/cairo/document.h"

static void paint(Context *context, const Bitmap *band, const void *subject) {
    const ChartPage *figure = subject;
    bitmap_draw(context, band, figure->draw, figure->subject);
}

static bool write_png(Context *context, FILE *file, const void *subject) {
    const ChartPage *figure = subject;

    /* Eight pixels a mm, so that panels of whole pixels stay sharp. */
    Raster raster;
    if (!raster_measure(context, &raster, figure->width, figure->height, 8 * MM_AN_INCH))
        return false;
    raster.paint = paint;
    raster.subject = figure;
    return raster_write_png(context, file, &raster);
}

static bool write_vectors(Context *context, FILE *file, DrawingFormat format, const ChartPage *figure) {
    Document *document = document_open(context, file, format, figure->width, figure->height);
    if (!document)
        return false;
    document_draw(document, figure->draw, figure->subject);
    return document_close(document);
}

static bool write_svg(Context *context, FILE *file, const void *figure) {
    return write_vectors(context, file, DRAW_SVG, figure);
}

static bool write_pdf(Context *context, FILE *file, const void *figure) {
    return write_vectors(context, file, DRAW_PDF, figure);
}

bool figure_write(Context *context, const Folder *folder, unsigned formats, View *view, ChartPage figure) {
    static const FileWriter writers[] = {
        [DRAW_PNG] = write_png, [DRAW_SVG] = write_svg, [DRAW_PDF] = write_pdf};
    for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++) {
        char suffix[8];
        snprintf(suffix, sizeof suffix, ".%s", drawing_formats[format]);
        if (formats >> format & 1 && !output_write(context, folder, suffix, writers[format], &figure))
            return false;
    }
    if (!view)
        return true;

    const ChartPage *lasting = pool_copy(value_pool(view), &figure, 1, sizeof figure);
    return lasting && view_of_painter(view, paint, lasting, figure.width, figure.height);
}
