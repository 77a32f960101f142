/* Windows and OS/2 bitmaps, which have no library of their own. */
#include "pipeline/formats/pictures/decode.h"

#include <string.h>

#define DAMAGED "the BMP is damaged or cut short"

enum { FILE_HEADER = 14, OS2_HEADER = 12, PLAIN_HEADER = 40, ALPHA_HEADER = 56, PROFILE_HEADER = 124 };
enum { UNCOMPRESSED, RUNS_OF_8, RUNS_OF_4, BIT_FIELDS, ALPHA_BIT_FIELDS = 6 };

typedef struct {
    const uint8_t *bytes;
    size_t size, pixels_at;
    uint32_t header_size, compression, depth;
    bool is_top_down;
    uint32_t masks[4];
    uint8_t palette[256][3];
} Bmp;

/* What lies beyond the file's end reads as zeros. */
static uint32_t number_at(const Bmp *bitmap, size_t at, size_t bytes) {
    uint32_t number = 0;
    for (size_t i = 0; i < bytes && at + i < bitmap->size; i++)
        number |= (uint32_t)bitmap->bytes[at + i] << 8 * i;
    return number;
}

static bool read_header(Context *context, Bmp *bitmap, Decoded *decoded) {
    bitmap->pixels_at = number_at(bitmap, 10, 4);
    bitmap->header_size = number_at(bitmap, 14, 4);
    const bool is_old = bitmap->header_size == OS2_HEADER;
    const int32_t height = (int32_t)(is_old ? number_at(bitmap, 20, 2) : number_at(bitmap, 22, 4));
    if (bitmap->header_size < OS2_HEADER || bitmap->pixels_at > bitmap->size || height == INT32_MIN)
        return fail(context, DAMAGED);

    decoded->width = (int32_t)number_at(bitmap, 18, is_old ? 2 : 4);
    decoded->height = abs(height);
    bitmap->is_top_down = height < 0;
    bitmap->depth = number_at(bitmap, is_old ? 24 : 28, 2);
    bitmap->compression = bitmap->header_size < PLAIN_HEADER ? UNCOMPRESSED : number_at(bitmap, 30, 4);

    if (bitmap->header_size >= PLAIN_HEADER)
        decoded_set_resolution(decoded, number_at(bitmap, 38, 4), number_at(bitmap, 42, 4));

    const uint32_t depth = bitmap->depth, compression = bitmap->compression;
    const bool has_fields = compression == BIT_FIELDS || compression == ALPHA_BIT_FIELDS;
    const bool is_plain =
        compression == UNCOMPRESSED && depth && depth <= 32 && (8 % depth == 0 || depth % 8 == 0);
    return is_plain || (has_fields && (depth == 16 || depth == 24 || depth == 32)) ||
           (compression == RUNS_OF_8 && depth == 8) || (compression == RUNS_OF_4 && depth == 4) ||
           fail(context, "a BMP of %u bits with compression %u cannot be read", depth, compression);
}

static void read_colours(Bmp *bitmap) {
    const size_t entry = bitmap->header_size == OS2_HEADER ? 3 : 4;
    for (size_t i = 0; i < 256; i++)
        for (size_t c = 0; c < 3; c++)
            bitmap->palette[i][c] =
                (uint8_t)number_at(bitmap, FILE_HEADER + bitmap->header_size + entry * i + 2 - c, 1);

    const int bits = bitmap->depth == 16 ? 5 : 8;
    for (int c = 0; c < 3; c++)
        bitmap->masks[c] = ((1U << bits) - 1) << (2 - c) * bits;

    const bool states_alpha = bitmap->header_size >= ALPHA_HEADER || bitmap->compression == ALPHA_BIT_FIELDS;
    for (size_t c = 0; bitmap->compression >= BIT_FIELDS && c < (states_alpha ? 4 : 3); c++)
        bitmap->masks[c] = number_at(bitmap, FILE_HEADER + PLAIN_HEADER + 4 * c, 4);
}

static uint8_t *pixel_at(const Bmp *bitmap, const Decoded *decoded, size_t x, size_t row) {
    const size_t y = bitmap->is_top_down ? row : decoded->height - 1 - row;
    return decoded->samples + 4 * (y * decoded->width + x);
}

static void set_from_palette(const Bmp *bitmap, unsigned index, uint8_t *pixel) {
    memcpy(pixel, bitmap->palette[index], 3);
    pixel[3] = 255;
}

static void set_from_fields(const Bmp *bitmap, uint32_t value, uint8_t *pixel) {
    for (int c = 0; c < 4; c++) {
        const uint64_t mask = bitmap->masks[c];
        pixel[c] = mask ? (uint8_t)(((value & mask) * 255 + mask / 2) / mask) : c == 3 ? 255 : 0;
    }
}

/* Indices of fewer than 8 bits start at a byte's top. */
static unsigned index_in(unsigned byte, size_t place, uint32_t depth) {
    return byte >> (8 - depth - place * depth % 8) & ((1U << depth) - 1);
}

static uint64_t row_size(const Bmp *bitmap, const Decoded *decoded) {
    return ((uint64_t)decoded->width * bitmap->depth + 31) / 32 * 4;
}

static void read_rows(const Context *context, const Bmp *bitmap, const Decoded *decoded) {
    const uint32_t depth = bitmap->depth;
    for (size_t row = 0; row < (size_t)decoded->height && context_continues(context); row++) {
        const size_t start = bitmap->pixels_at + row * row_size(bitmap, decoded);
        for (size_t x = 0; x < (size_t)decoded->width; x++) {
            uint32_t value = number_at(bitmap, start + (uint64_t)x * depth / 8, (depth + 7) / 8);
            if (depth <= 8)
                set_from_palette(bitmap, index_in(value, x, depth), pixel_at(bitmap, decoded, x, row));
            else
                set_from_fields(bitmap, value, pixel_at(bitmap, decoded, x, row));
        }
    }
}

/* Pixels that the runs skip stay transparent. False if the file ends before the picture. */
static bool read_runs(const Context *context, const Bmp *bitmap, const Decoded *decoded) {
    enum { END_OF_ROW, END_OF_PICTURE, JUMP };
    const size_t width = decoded->width, height = decoded->height;
    size_t at = bitmap->pixels_at, x = 0, row = 0;
    while (row < height && (x < width || row + 1 < height) && context_continues(context)) {
        if (at + 2 > bitmap->size)
            return false;
        const size_t repeats = bitmap->bytes[at], code = bitmap->bytes[at + 1];
        at += 2;
        if (!repeats && code == END_OF_PICTURE)
            return true;
        if (!repeats && code == END_OF_ROW) {
            x = 0;
            row++;
            continue;
        }
        if (!repeats && code == JUMP) {
            x += number_at(bitmap, at, 1);
            row += number_at(bitmap, at + 1, 1);
            at += 2;
            continue;
        }

        /* A run repeats one byte. Otherwise `code` indices follow, padded to an even number of bytes. */
        const size_t count = repeats ? repeats : code;
        for (size_t i = 0; i < count && x < width; i++, x++) {
            unsigned byte = repeats ? code : number_at(bitmap, at + i * bitmap->depth / 8, 1);
            set_from_palette(bitmap, index_in(byte, i, bitmap->depth), pixel_at(bitmap, decoded, x, row));
        }
        at += repeats ? 0 : (count * bitmap->depth + 15) / 16 * 2;
    }
    return at <= bitmap->size;
}

static bool read_profile(Pool *pool, const Bmp *bitmap, Decoded *decoded) {
    const uint32_t embedded = 0x4d424544;
    if (bitmap->header_size < PROFILE_HEADER || number_at(bitmap, 70, 4) != embedded)
        return true;

    const uint64_t at = FILE_HEADER + (uint64_t)number_at(bitmap, 126, 4), size = number_at(bitmap, 130, 4);
    if (at + size > bitmap->size)
        return fail(pool->context, DAMAGED);
    decoded->profile = (Bytes){pool_copy(pool, bitmap->bytes + at, size, 1), size};
    return decoded->profile.data;
}

bool decode_bmp(Pool *pool, const Bytes *file, Decoded *decoded) {
    Context *context = pool->context;
    Bmp bitmap = {.bytes = (const uint8_t *)file->data, .size = file->size};
    decoded->colours = 3;
    decoded->has_alpha = true;
    if (!read_header(context, &bitmap, decoded) || !decoded_fits(context, decoded) ||
        !read_profile(pool, &bitmap, decoded))
        return false;

    const bool has_runs = bitmap.compression == RUNS_OF_8 || bitmap.compression == RUNS_OF_4;
    if (!has_runs && row_size(&bitmap, decoded) * decoded->height > bitmap.size - bitmap.pixels_at)
        return fail(context, DAMAGED);
    if (!decoded_allocate(pool, decoded))
        return false;

    read_colours(&bitmap);
    if (has_runs)
        return read_runs(context, &bitmap, decoded) || fail(context, DAMAGED);
    read_rows(context, &bitmap, decoded);
    return true;
}
