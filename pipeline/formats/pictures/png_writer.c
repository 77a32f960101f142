#include "pipeline/formats/pictures/png_writer.h"

#include "pipeline/base/parts.h"

#include <math.h>
#include <stdint.h>
#include <zlib.h>

static void store_number(uint8_t *to, unsigned long number) {
    for (int i = 0; i < 4; i++)
        to[i] = (uint8_t)(number >> (24 - 8 * i));
}

static void put_chunk(FILE *file, const char *type, const void *bytes, size_t size) {
    uint8_t length[4], checksum[4];
    store_number(length, size);
    store_number(checksum, crc32(crc32(0, (const Bytef *)type, 4), bytes, (uInt)size));
    fwrite(length, 1, 4, file);
    fwrite(type, 1, 4, file);
    fwrite(bytes, 1, size, file);
    fwrite(checksum, 1, 4, file);
}

static void put_pixels(FILE *file, const char *bytes, size_t size) {
    put_chunk(file, "IDAT", bytes, size);
}

static void put_header(FILE *file, const Raster *raster) {
    enum { METRES = 1 };
    static const uint8_t colour_types[] = {
        [PIXELS_RGB] = 2, [PIXELS_RGBA] = 6, [PIXELS_GREY] = 0, [PIXELS_BITS] = 0};
    uint8_t header[13] = {[8] = raster->pixels == PIXELS_BITS ? 1 : 8, [9] = colour_types[raster->pixels]};
    uint8_t resolution[9] = {[8] = METRES};
    store_number(header, raster->columns);
    store_number(header + 4, raster->rows);
    store_number(resolution, lround(raster->dpi * 1000 / MM_AN_INCH));
    store_number(resolution + 4, lround(raster->dpi * 1000 / MM_AN_INCH));

    fputs("\x89PNG\r\n\x1a\n", file);
    put_chunk(file, "IHDR", header, sizeof header);
    put_chunk(file, "pHYs", resolution, sizeof resolution);
}

static void make_band(const void *subject, size_t index, Buffer *part) {
    const Raster *raster = subject;
    cairo_surface_t *band = raster_draw_band(part->context, raster, index);
    const int rows = cairo_image_surface_get_height(band);
    const size_t row_size = 1 + raster_row_size(raster);
    uint8_t *row = (uint8_t *)buffer_room(part, rows * row_size);
    for (int y = 0; row && y < rows && context_continues(part->context); y++, row += row_size) {
        /* No filter: dots repeat the same few edge colours, which one would only scramble. */
        row[0] = 0;
        raster_pack_row(raster, band, y, row + 1);
        part->size += row_size;
    }
    cairo_surface_destroy(band);
}

bool raster_write_png(Context *context, FILE *file, const void *subject) {
    const Raster *raster = subject;
    put_header(file, raster);
    if (!parts_deflate(context, file, &(Parts){raster_bands(raster), make_band, raster},
                       (Packing){raster->pixels == PIXELS_GREY, put_pixels}))
        return false;
    put_chunk(file, "IEND", "", 0);
    return true;
}
