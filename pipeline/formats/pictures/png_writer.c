#include "pipeline/formats/pictures/png_writer.h"
#include "pipeline/formats/deflate.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void store_number(uint8_t *to, unsigned long number) {
    for (int i = 0; i < 4; i++)
        to[i] = (uint8_t)(number >> (24 - 8 * i));
}

static bool add_chunk(Buffer *to, const char *type, const void *bytes, size_t size) {
    enum { WRAPPING = 12 };
    uint8_t *chunk = (uint8_t *)buffer_room(to, size + WRAPPING);
    if (!chunk)
        return false;

    store_number(chunk, size);
    memcpy(chunk + 4, type, 4);
    memcpy(chunk + 8, bytes, size);
    store_number(chunk + 8 + size, crc_of(chunk + 4, size + 4));
    to->size += size + WRAPPING;
    return true;
}

static void put_chunk(Context *context, FILE *file, const char *type, const void *bytes, size_t size) {
    Buffer chunk = {.context = context};
    if (add_chunk(&chunk, type, bytes, size))
        fwrite(chunk.bytes, 1, chunk.size, file);
    free(chunk.bytes);
}

static bool wrap_pixels(Buffer *part, const char *bytes, size_t size) {
    return add_chunk(part, "IDAT", bytes, size);
}

static void put_header(Context *context, FILE *file, const Raster *raster) {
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
    put_chunk(context, file, "IHDR", header, sizeof header);
    if (raster->dpi > 0)
        put_chunk(context, file, "pHYs", resolution, sizeof resolution);
}

static void make_band(const void *subject, size_t index, Buffer *part) {
    const Raster *raster = subject;
    const Bitmap band = raster_draw_band(part->context, raster, index);

    const size_t row_size = 1 + raster_row_size(raster);
    uint8_t *row = (uint8_t *)buffer_room(part, band.rows * row_size);
    for (int y = 0; row && y < band.rows && context_continues(part->context); y++, row += row_size) {
        /* No filter: dots repeat the same few edge colours, which one would only scramble. */
        row[0] = 0;
        raster_pack_row(raster, &band, y, row + 1);
        part->size += row_size;
    }
    free(band.pixels);
}

static bool write_png(Context *context, FILE *file, const Raster *raster, const Parts *rows,
                      Compression compression) {
    put_header(context, file, raster);
    if (!parts_deflate(context, file, rows, (Packing){compression, wrap_pixels}))
        return false;
    put_chunk(context, file, "IEND", "", 0);
    return true;
}

bool raster_write_png(Context *context, FILE *file, const void *subject) {
    const Raster *raster = subject;
    return write_png(context, file, raster, &(Parts){raster_bands(raster), make_band, raster},
                     raster->pixels == PIXELS_GREY ? DEFLATE_RUNS : DEFLATE_QUICKLY);
}

enum { ROWS_A_PART = 128 };

/* A picture's rows are stored as their differences from the pixel before, which are small. */
static void make_picture_rows(const void *subject, size_t index, Buffer *part) {
    enum { FILTER_BY_LEFT = 1 };
    const Decoded *picture = subject;
    const size_t size = decoded_row_size(picture);

    for (size_t y = index * ROWS_A_PART; y < (index + 1) * ROWS_A_PART && y < (size_t)picture->height; y++) {
        const uint8_t *from = picture->samples + y * size;
        uint8_t *row = (uint8_t *)buffer_room(part, 1 + size);
        if (!row)
            return;
        row[0] = FILTER_BY_LEFT;
        for (size_t i = 0; i < size; i++)
            row[1 + i] = (uint8_t)(from[i] - (i < 4 ? 0 : from[i - 4]));
        part->size += 1 + size;
    }
}

bool png_encode(Pool *pool, const Decoded *picture, Bytes *file) {
    const Raster shape = {.columns = picture->width, .rows = picture->height, .pixels = PIXELS_RGBA};
    const Parts rows = {(picture->height - 1) / ROWS_A_PART + 1, make_picture_rows, picture};
    MemoryFile memory;
    if (!memory_file_open(&memory))
        return no_memory(pool->context);

    const bool is_written = write_png(pool->context, memory.file, &shape, &rows, DEFLATE_WELL);
    const bool is_kept = memory_file_keep(pool, &memory);
    *file = (Bytes){memory.bytes, memory.size};
    return is_written && is_kept;
}
