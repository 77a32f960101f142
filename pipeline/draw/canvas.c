#include "pipeline/draw/canvas.h"

#include <cairo-pdf.h>
#include <math.h>
#include <png.h>
#include <stdatomic.h>
#include <stdint.h>

enum { BAND_PIXELS = 1 << 20 };

void set_colour(cairo_t *cairo, Colour colour, double opacity) {
    cairo_set_source_rgba(cairo, colour.rgb[0], colour.rgb[1], colour.rgb[2], opacity);
}

void check_memory(cairo_status_t status) {
    if (status == CAIRO_STATUS_NO_MEMORY)
        out_of_memory();
}

bool raster_measure(Raster *raster, double width, double height, double dpi, Error *error) {
    double columns = fmax(1, round(width * dpi / MM_AN_INCH)),
           rows = fmax(1, round(height * dpi / MM_AN_INCH));
    if (fmax(columns, rows) > MAX_RASTER_SIDE)
        return misuse(
            error,
            "a raster %.0f pixels long is over the limit of %d a side; lower the dpi, or write SVG or PDF",
            fmax(columns, rows), MAX_RASTER_SIDE);
    *raster =
        (Raster){.width = width, .height = height, .columns = (int)columns, .rows = (int)rows, .dpi = dpi};
    return true;
}

int raster_band_rows(const Raster *raster) {
    return (int)fmax(64, fmin(ceil(raster->rows / 4.0), (double)BAND_PIXELS / raster->columns));
}

cairo_surface_t *raster_band(const Raster *raster, int top) {
    int rows = (int)fmin(raster_band_rows(raster), raster->rows - top);
    cairo_surface_t *band = cairo_image_surface_create(CAIRO_FORMAT_RGB24, raster->columns, rows);
    cairo_t *cairo = cairo_create(band);
    cairo_translate(cairo, 0, -top);
    cairo_scale(cairo, raster->columns / raster->width, raster->rows / raster->height);
    raster->paint(cairo, raster->subject);
    check_memory(cairo_status(cairo));
    cairo_destroy(cairo);
    cairo_surface_flush(band);
    return band;
}

/* Write faults stay on the FILE for output_close to find. That leaves libpng only memory to fail on. */
static void on_png_error(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
    out_of_memory();
}

static void write_png_bytes(png_structp png, png_bytep bytes, size_t size) {
    fwrite(bytes, 1, size, png_get_io_ptr(png));
}

static void write_band(png_structp png, const Raster *raster, cairo_surface_t *band, uint8_t *row) {
    for (int y = 0; y < cairo_image_surface_get_height(band); y++) {
        const uint32_t *pixels = (const uint32_t *)(cairo_image_surface_get_data(band) +
                                                    (size_t)y * cairo_image_surface_get_stride(band));
        for (size_t x = 0; x < (size_t)raster->columns; x++)
            for (int c = 0; c < (raster->grey ? 1 : 3); c++)
                row[raster->grey ? x : 3 * x + c] = (uint8_t)(pixels[x] >> (16 - 8 * c));
        png_write_row(png, row);
    }
}

bool raster_write_png(const Raster *raster, const Folder *folder, const char *suffix, Error *error) {
    Output output;
    if (!output_open(&output, folder, suffix, error))
        return false;
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_png_error, NULL);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (!info)
        out_of_memory();
    png_set_write_fn(png, output.file, write_png_bytes, NULL);
    png_set_IHDR(png, info, raster->columns, raster->rows, 8,
                 raster->grey ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_uint_32 a_metre = (png_uint_32)lround(raster->dpi * 1000 / MM_AN_INCH);
    png_set_pHYs(png, info, a_metre, a_metre, PNG_RESOLUTION_METER);
    /* Dots repeat the same few edge colours, which filters would only scramble. */
    png_set_filter(png, 0, PNG_FILTER_NONE);
    png_set_compression_level(png, 3);
    png_write_info(png, info);
    uint8_t *row = allocate(raster->columns, 3);
    int band_rows = raster_band_rows(raster);
    atomic_bool failed = false;
#pragma omp parallel for ordered schedule(dynamic)
    for (int top = 0; top < raster->rows; top += band_rows) {
        cairo_surface_t *band = failed ? NULL : raster_band(raster, top);
#pragma omp ordered
        if (!failed) {
            write_band(png, raster, band, row);
            failed = ferror(output.file);
        }
        cairo_surface_destroy(band);
    }
    if (!failed)
        png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    free(row);
    return output_close(&output, true, error);
}

cairo_status_t write_cairo_bytes(void *file, const unsigned char *bytes, unsigned size) {
    return fwrite(bytes, 1, size, file) == size ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

cairo_t *pdf_begin(FILE *file, double width, double height) {
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(write_cairo_bytes, file,
                                                                   width * POINTS_A_MM, height * POINTS_A_MM);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "dotwork");
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "2000-01-01T00:00:00Z");
    cairo_t *cairo = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_scale(cairo, POINTS_A_MM, POINTS_A_MM);
    return cairo;
}

bool document_end(cairo_t *cairo, Error *error) {
    cairo_status_t status = cairo_status(cairo);
    cairo_surface_finish(cairo_get_target(cairo));
    status = status ? status : cairo_surface_status(cairo_get_target(cairo));
    cairo_destroy(cairo);
    check_memory(status);
    return !status || fail(error, "cannot draw: %s", cairo_status_to_string(status));
}
