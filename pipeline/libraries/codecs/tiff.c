/* The first page of a TIFF. */
#include "pipeline/libraries/codecs/libtiff.h"
#include "pipeline/libraries/codecs/tiff_numbers.h"

#include <math.h>

#define DAMAGED "the TIFF is damaged or cut short"

typedef struct {
    Libtiff library;
    TIFF *tiff;
    uint16_t bits, samples, format, photometric, compression, planar;
    int stored_colours;
    bool is_premultiplied;
    const uint16_t *palette[3];
    float *numbers; /* of one channel that is signed or floating-point, in place of samples; else NULL */

    /* A strip counts as a tile that is as wide as the picture. */
    bool is_tiled;
    uint32_t tile_width, tile_height;
} Tiff;

static uint16_t short_field(const Tiff *tiff, uint32_t tag) {
    uint16_t value = 0;
    tiff->library.TIFFGetFieldDefaulted(tiff->tiff, tag, &value);
    return value;
}

static uint32_t long_field(const Tiff *tiff, uint32_t tag) {
    uint32_t value = 0;
    tiff->library.TIFFGetFieldDefaulted(tiff->tiff, tag, &value);
    return value;
}

static void read_fields(Pool *pool, Tiff *tiff, Decoded *decoded) {
    decoded->width = (int)(long_field(tiff, TIFFTAG_IMAGEWIDTH) & INT32_MAX);
    decoded->height = (int)(long_field(tiff, TIFFTAG_IMAGELENGTH) & INT32_MAX);
    const int orientation = short_field(tiff, TIFFTAG_ORIENTATION);
    decoded->orientation = orientation >= 1 && orientation <= 8 ? orientation : 1;

    tiff->bits = short_field(tiff, TIFFTAG_BITSPERSAMPLE);
    tiff->samples = short_field(tiff, TIFFTAG_SAMPLESPERPIXEL);
    tiff->format = short_field(tiff, TIFFTAG_SAMPLEFORMAT);
    tiff->photometric = short_field(tiff, TIFFTAG_PHOTOMETRIC);
    tiff->compression = short_field(tiff, TIFFTAG_COMPRESSION);
    tiff->planar = short_field(tiff, TIFFTAG_PLANARCONFIG);
    tiff->is_tiled = tiff->library.TIFFIsTiled(tiff->tiff);
    tiff->tile_width = tiff->is_tiled ? long_field(tiff, TIFFTAG_TILEWIDTH) : (uint32_t)decoded->width;
    tiff->tile_height = long_field(tiff, tiff->is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP);
    if (!tiff->is_tiled && tiff->tile_height > (uint32_t)decoded->height)
        tiff->tile_height = decoded->height;

    float across = 0, down = 0;
    tiff->library.TIFFGetField(tiff->tiff, TIFFTAG_XRESOLUTION, &across);
    tiff->library.TIFFGetField(tiff->tiff, TIFFTAG_YRESOLUTION, &down);
    decoded_set_resolution(decoded, across, down);

    uint32_t size;
    void *profile;
    if (tiff->library.TIFFGetField(tiff->tiff, TIFFTAG_ICCPROFILE, &size, &profile))
        decoded->profile = (Bytes){pool_copy(pool, profile, size, 1), size};
}

/* How many of a pixel's samples are colours; 0 if only libtiff can turn them into RGB. */
static int colours_of(const Tiff *tiff) {
    switch (tiff->photometric) {
    case PHOTOMETRIC_MINISWHITE:
    case PHOTOMETRIC_MINISBLACK:
    case PHOTOMETRIC_PALETTE:
        return 1;
    case PHOTOMETRIC_RGB:
    case PHOTOMETRIC_CIELAB:
    case PHOTOMETRIC_ICCLAB:
        return 3;
    case PHOTOMETRIC_SEPARATED:
        return 4;
    default:
        return 0;
    }
}

static bool holds_numbers(const Tiff *tiff) {
    const bool is_grey = tiff->samples == 1 && tiff->photometric == PHOTOMETRIC_MINISBLACK;
    return is_grey && (tiff->format == SAMPLEFORMAT_IEEEFP || tiff->format == SAMPLEFORMAT_INT);
}

static bool can_read_samples(const Tiff *tiff) {
    const int bits = tiff->bits;
    switch (tiff->format) {
    case SAMPLEFORMAT_IEEEFP:
        return (bits == 16 || bits == 32 || bits == 64) && tiff->photometric != PHOTOMETRIC_PALETTE;
    case SAMPLEFORMAT_INT:
        return (bits == 8 || bits == 16 || bits == 32) && holds_numbers(tiff);
    case SAMPLEFORMAT_UINT:
    case SAMPLEFORMAT_VOID:
        return bits && (bits <= 16 || bits == 32);
    default:
        return false;
    }
}

static bool choose_channels(Context *context, Tiff *tiff, Decoded *decoded) {
    if (!can_read_samples(tiff))
        return fail(context, "a TIFF of %d-bit %s samples cannot be read; save it with 16 unsigned bits",
                    tiff->bits, tiff->format == SAMPLEFORMAT_IEEEFP ? "floating-point" : "signed or wide");

    /* An extra sample of no stated meaning is a saved selection, or a spot colour. */
    uint16_t extra_count = 0, *extras;
    tiff->library.TIFFGetFieldDefaulted(tiff->tiff, TIFFTAG_EXTRASAMPLES, &extra_count, &extras);
    const bool has_other_inks =
        tiff->photometric == PHOTOMETRIC_SEPARATED && short_field(tiff, TIFFTAG_INKSET) == INKSET_MULTIINK;
    if (tiff->samples < tiff->stored_colours || has_other_inks)
        return fail(context,
                    "a TIFF with %d inks or channels of its own cannot be read; save it as RGB or CMYK",
                    tiff->samples);

    const bool has_palette = tiff->photometric == PHOTOMETRIC_PALETTE;
    if (has_palette &&
        (tiff->bits > 16 || !tiff->library.TIFFGetField(tiff->tiff, TIFFTAG_COLORMAP, &tiff->palette[0],
                                                        &tiff->palette[1], &tiff->palette[2])))
        return fail(context, DAMAGED);

    decoded->has_alpha =
        extra_count && extras[0] != EXTRASAMPLE_UNSPECIFIED && tiff->samples > tiff->stored_colours;
    tiff->is_premultiplied = decoded->has_alpha && extras[0] == EXTRASAMPLE_ASSOCALPHA;
    decoded->colours = has_palette ? 3 : tiff->stored_colours;
    decoded->is_16_bit = tiff->bits > 8;
    if (tiff->samples > tiff->stored_colours + decoded->has_alpha)
        decoded->oddity = "its further channels, which may be spot colours or selections, are left out";
    return true;
}

/* As stored, or on a scale of 16 bits if it has more. */
static unsigned stored_sample(const Tiff *tiff, const uint8_t *row, size_t index) {
    if (tiff->format == SAMPLEFORMAT_IEEEFP) {
        const float value = tiff_float_at(row, index, tiff->bits);
        return value >= 1 ? 65535 : value > 0 ? (unsigned)(65535 * value + 0.5F) : 0;
    }
    if (tiff->bits == 8)
        return row[index];
    if (tiff->bits == 16)
        return ((const uint16_t *)row)[index];
    if (tiff->bits == 32)
        return ((const uint32_t *)row)[index] >> 16;

    unsigned value = 0;
    for (size_t bit = index * tiff->bits; bit < (index + 1) * tiff->bits; bit++)
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    return value;
}

static void store_sample(const Tiff *tiff, const Decoded *decoded, size_t pixel, int sample, unsigned value) {
    const size_t first = pixel * (decoded->colours + decoded->has_alpha);
    if (tiff->palette[0] && !sample) {
        for (int c = 0; c < 3; c++)
            decoded_set(decoded, first + c, tiff->palette[c][value] >> (decoded->is_16_bit ? 0 : 8));
        return;
    }

    if (tiff->bits % 8)
        value = value * (decoded->is_16_bit ? 65535 : 255) / ((1U << tiff->bits) - 1);
    decoded_set(decoded, first + sample + decoded->colours - tiff->stored_colours, value);
}

/* `plane` is the one sample that the tile holds, if each has its own. */
static bool read_tile(const Tiff *tiff, const Decoded *decoded, const uint32_t *corner, int plane,
                      uint8_t *room) {
    const Libtiff *library = &tiff->library;
    const size_t held = tiff->planar == PLANARCONFIG_SEPARATE ? 1 : tiff->samples;
    const size_t stride = (tiff->tile_width * held * tiff->bits + 7) / 8;
    const size_t columns =
        decoded->width - corner[0] < tiff->tile_width ? decoded->width - corner[0] : tiff->tile_width;
    const size_t rows =
        decoded->height - corner[1] < tiff->tile_height ? decoded->height - corner[1] : tiff->tile_height;
    const tmsize_t size = (tmsize_t)(stride * rows);
    const tmsize_t got =
        tiff->is_tiled ? library->TIFFReadEncodedTile(
                             tiff->tiff, library->TIFFComputeTile(tiff->tiff, corner[0], corner[1], 0, plane),
                             room, (tmsize_t)(stride * tiff->tile_height))
                       : library->TIFFReadEncodedStrip(
                             tiff->tiff, library->TIFFComputeStrip(tiff->tiff, corner[1], plane), room, size);
    if (got < size)
        return false;

    const size_t used = held == 1 ? 1 : tiff->stored_colours + decoded->has_alpha;
    for (size_t y = 0; y < rows; y++)
        for (size_t x = 0; x < columns; x++) {
            const size_t pixel = (corner[1] + y) * decoded->width + corner[0] + x;
            const uint8_t *row = room + y * stride;
            if (tiff->numbers)
                tiff->numbers[pixel] =
                    (tiff->format == SAMPLEFORMAT_INT ? tiff_signed_at : tiff_float_at)(row, x, tiff->bits);
            else
                for (size_t s = 0; s < used; s++)
                    store_sample(tiff, decoded, pixel, plane + (int)s,
                                 stored_sample(tiff, row, x * held + s));
        }
    return true;
}

static bool read_samples(Pool *pool, const Tiff *tiff, Decoded *decoded) {
    Context *context = pool->context;
    const double tile_samples = (double)tiff->tile_width * tiff->tile_height * tiff->samples;
    if (tile_samples < 1 || tile_samples > 8.0 * MAX_PICTURE_PIXELS)
        return fail(context, DAMAGED);
    uint8_t *room = pool_take(pool, (size_t)tile_samples, (tiff->bits + 7) / 8);
    if (!room || (!tiff->numbers && !decoded_allocate(pool, decoded)))
        return false;

    const int planes = tiff->planar == PLANARCONFIG_SEPARATE ? tiff->stored_colours + decoded->has_alpha : 1;
    for (int plane = 0; plane < planes; plane++)
        for (uint64_t y = 0; y < (uint64_t)decoded->height; y += tiff->tile_height)
            for (uint64_t x = 0; x < (uint64_t)decoded->width; x += tiff->tile_width)
                if (!context_continues(context) ||
                    !read_tile(tiff, decoded, (uint32_t[]){(uint32_t)x, (uint32_t)y}, plane, room))
                    return fail(context, DAMAGED);
    pool_drop(pool, room);
    return true;
}

static void invert_colours(const Decoded *decoded) {
    const size_t channels = decoded->colours + decoded->has_alpha,
                 count = (size_t)decoded->width * decoded->height * channels;
    for (size_t pixel = 0; pixel < count; pixel += channels)
        for (size_t i = pixel; i < pixel + decoded->colours; i++)
            decoded_set(decoded, i, ~decoded_sample(decoded, i));
}

/* GDAL's tag, which libtiff reads with a count unless it knows it. */
static float read_no_data(const Tiff *tiff) {
    enum { GDAL_NO_DATA = 42113 };
    const Libtiff *library = &tiff->library;
    const TIFFField *field = library->TIFFFindField(tiff->tiff, GDAL_NO_DATA, TIFF_ASCII);
    const char *stored = NULL;
    uint32_t count = UINT32_MAX;
    if (field && library->TIFFFieldPassCount(field))
        library->TIFFGetField(tiff->tiff, GDAL_NO_DATA, &count, &stored);
    else if (field)
        library->TIFFGetField(tiff->tiff, GDAL_NO_DATA, &stored);
    if (!stored)
        return NAN;

    char text[40];
    snprintf(text, sizeof text, "%.*s", (int)fmin(count, sizeof text), stored);
    return strtof(text, NULL);
}

static bool read_numbers(Pool *pool, Tiff *tiff, Decoded *decoded) {
    tiff->numbers = pool_take(pool, decoded->height, decoded->width * sizeof(float));
    const bool is_read = tiff->numbers && read_samples(pool, tiff, decoded) &&
                         decoded_from_numbers(pool, tiff->numbers, tiff->format == SAMPLEFORMAT_INT,
                                              read_no_data(tiff), decoded);
    pool_drop(pool, tiff->numbers);
    return is_read;
}

/* Some files start with a thumbnail. */
static void find_first_page(const Tiff *tiff) {
    while (long_field(tiff, TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE)
        if (!tiff->library.TIFFReadDirectory(tiff->tiff)) {
            tiff->library.TIFFSetDirectory(tiff->tiff, 0);
            return;
        }
}

/* YCbCr and rarer kinds. */
static bool read_as_rgb(Pool *pool, const Tiff *tiff, Decoded *decoded) {
    decoded->colours = 3;
    decoded->has_alpha = true;
    if (!decoded_allocate(pool, decoded))
        return false;

    /* Asked for the file's own orientation, it turns nothing. */
    uint32_t *pixels = (uint32_t *)decoded->samples;
    if (!tiff->library.TIFFReadRGBAImageOriented(tiff->tiff, decoded->width, decoded->height, pixels,
                                                 decoded->orientation, 1))
        return fail(pool->context, "the TIFF is damaged, or has colours of a kind that cannot be read (%d)",
                    tiff->photometric);

    for (size_t i = 0; i < (size_t)decoded->width * decoded->height; i++) {
        const uint32_t pixel = pixels[i];
        for (int c = 0; c < 4; c++)
            decoded->samples[4 * i + c] = (uint8_t)(pixel >> 8 * c);
    }
    decoded_divide_by_alpha(pool->context, decoded);
    return true;
}

static bool read_page(Pool *pool, Tiff *tiff, Decoded *decoded) {
    Context *context = pool->context;
    find_first_page(tiff);
    read_fields(pool, tiff, decoded);
    if (!decoded_fits(context, decoded))
        return false;
    if (!tiff->library.TIFFIsCODECConfigured(tiff->compression))
        return fail(context, "the TIFF's compression (%d) is one that libtiff lacks here", tiff->compression);

    tiff->stored_colours = colours_of(tiff);
    if (!tiff->stored_colours)
        return read_as_rgb(pool, tiff, decoded);
    if (!choose_channels(context, tiff, decoded))
        return false;
    if (holds_numbers(tiff))
        return read_numbers(pool, tiff, decoded);
    if (!read_samples(pool, tiff, decoded))
        return false;

    if (tiff->is_premultiplied)
        decoded_divide_by_alpha(context, decoded);
    if (tiff->photometric == PHOTOMETRIC_MINISWHITE || tiff->photometric == PHOTOMETRIC_SEPARATED)
        invert_colours(decoded);
    if (tiff->photometric == PHOTOMETRIC_CIELAB || tiff->photometric == PHOTOMETRIC_ICCLAB)
        return decoded_from_lab(context, tiff->photometric == PHOTOMETRIC_CIELAB, decoded);
    return true;
}

bool decode_tiff(Pool *pool, const Bytes *file, Decoded *decoded) {
    Tiff tiff = {0};
    if (!libtiff_load(pool->context, &tiff.library))
        return false;
    FILE *stream = memory_reader(file->data, file->size);
    if (!stream)
        return no_memory(pool->context);

    tiff.tiff = libtiff_open(&tiff.library, stream, "rm");
    bool read = tiff.tiff ? read_page(pool, &tiff, decoded) : fail(pool->context, DAMAGED);
    if (tiff.tiff)
        tiff.library.TIFFCleanup(tiff.tiff);
    fclose(stream);
    return read && context_continues(pool->context);
}
