/* A band's pixels as the rows of a file. */
#include "pipeline/values/raster.h"

#include <string.h>

size_t raster_row_size(const Raster *raster) {
    static const size_t bits[] = {
        [PIXELS_RGB] = 24, [PIXELS_RGBA] = 32, [PIXELS_GREY] = 8, [PIXELS_BITS] = 1};
    return (raster->columns * bits[raster->pixels] + 7) / 8;
}

static void pack_rgb(const uint32_t *restrict pixels, size_t count, uint8_t *restrict row) {
    for (size_t x = 0; x < count; x++)
        for (size_t c = 0; c < 3; c++)
            row[3 * x + c] = (uint8_t)(pixels[x] >> (16 - 8 * c));
}

static void pack_rgba(const uint32_t *restrict pixels, size_t count, uint8_t *restrict row) {
    for (size_t x = 0; x < count; x++) {
        const unsigned alpha = pixels[x] >> 24;
        for (size_t c = 0; c < 3; c++)
            row[4 * x + c] = unmultiplied(pixels[x] >> (16 - 8 * c) & 255, alpha);
        row[4 * x + 3] = (uint8_t)alpha;
    }
}

static void pack_grey(const uint32_t *restrict pixels, size_t count, uint8_t *restrict row) {
    for (size_t x = 0; x < count; x++)
        row[x] = (uint8_t)(pixels[x] >> 16);
}

static void pack_bits(const uint32_t *restrict pixels, size_t count, uint8_t *restrict row) {
    memset(row, 0, (count + 7) / 8);
    for (size_t x = 0; x < count; x++)
        row[x / 8] |= (uint8_t)((pixels[x] >> 16 & 128) >> x % 8);
}

void raster_pack_row(const Raster *raster, const Bitmap *band, int y, uint8_t *row) {
    static void (*const packers[])(const uint32_t *, size_t, uint8_t *) = {[PIXELS_RGB] = pack_rgb,
                                                                           [PIXELS_RGBA] = pack_rgba,
                                                                           [PIXELS_GREY] = pack_grey,
                                                                           [PIXELS_BITS] = pack_bits};
    packers[raster->pixels](band->pixels + (size_t)y * band->columns, raster->columns, row);
}
