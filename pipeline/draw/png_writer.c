/* Writes a raster as PNG, a band at a time. */
#include "pipeline/draw/canvas.h"

#include <math.h>
#include <png.h>
#include <stdint.h>

typedef struct {
    const Raster *raster;
    FILE *file;
    png_structp png;
    png_infop info;
    uint8_t *row;
} PngWriter;

/* Write faults stay on the FILE for output_close to find. That leaves libpng only memory to fail on. */
static void on_error(png_structp png, png_const_charp message) {
    (void)message;
    no_memory(png_get_error_ptr(png));
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void write_png_bytes(png_structp png, png_bytep bytes, size_t size) {
    fwrite(bytes, 1, size, png_get_io_ptr(png));
}

static bool write_header(const PngWriter *writer) {
    const Raster *raster = writer->raster;
    png_structp png = writer->png;
    if (setjmp(png_jmpbuf(png)))
        return false;

    png_set_write_fn(png, writer->file, write_png_bytes, NULL);
    png_set_IHDR(png, writer->info, raster->columns, raster->rows, 8,
                 raster->grey ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_uint_32 a_metre = (png_uint_32)lround(raster->dpi * 1000 / MM_AN_INCH);
    png_set_pHYs(png, writer->info, a_metre, a_metre, PNG_RESOLUTION_METER);

    /* Dots repeat the same few edge colours, which filters would only scramble. */
    png_set_filter(png, 0, PNG_FILTER_NONE);
    png_set_compression_level(png, 3);
    png_write_info(png, writer->info);
    return true;
}

static void write_rows(const PngWriter *writer, cairo_surface_t *band) {
    const Context *context = png_get_error_ptr(writer->png);
    size_t channels = writer->raster->grey ? 1 : 3, columns = writer->raster->columns;
    uint8_t *row = writer->row;
    for (int y = 0; y < cairo_image_surface_get_height(band) && context_continues(context); y++) {
        const uint32_t *pixels = (const uint32_t *)(cairo_image_surface_get_data(band) +
                                                    (size_t)y * cairo_image_surface_get_stride(band));
        for (size_t x = 0; x < columns; x++)
            for (size_t c = 0; c < channels; c++)
                row[channels * x + c] = (uint8_t)(pixels[x] >> (16 - 8 * c));
        png_write_row(writer->png, row);
    }
}

static bool write_band(void *reader, cairo_surface_t *band, int top) {
    const PngWriter *writer = reader;
    if (setjmp(png_jmpbuf(writer->png)))
        return false;

    write_rows(writer, band);
    if (top + cairo_image_surface_get_height(band) == writer->raster->rows)
        png_write_end(writer->png, NULL);
    return !ferror(writer->file);
}

bool raster_write_png(Context *context, FILE *file, const void *raster) {
    Pool scratch = {.context = context};
    PngWriter writer = {.raster = raster, .file = file};
    writer.png = png_create_write_struct(PNG_LIBPNG_VER_STRING, context, on_error, on_warning);
    writer.info = writer.png ? png_create_info_struct(writer.png) : NULL;
    writer.row = pool_take(&scratch, writer.raster->columns, 3);
    if (!writer.info)
        no_memory(context);

    bool written = context_continues(context) && write_header(&writer) &&
                   raster_draw(context, writer.raster, write_band, &writer);
    png_destroy_write_struct(&writer.png, &writer.info);
    pool_free(&scratch);
    return written;
}
