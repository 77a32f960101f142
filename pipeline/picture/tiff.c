/* The first page of a TIFF. */
#include "pipeline/picture/decode.h"
#include "pipeline/picture/libtiff.h"

#define DAMAGED "the TIFF is damaged or cut short"

typedef struct {
    Libtiff library;
    TIFF *tiff;
    uint16_t bits, samples, format, photometric, compression, planar;
    int stored_colours;
    bool is_premultiplied;
    const uint16_t *palette[3];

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
        return 3;
    case PHOTOMETRIC_SEPARATED:
        return 4;
    default:
        return 0;
    }
}

static bool choose_channels(Context *context, Tiff *tiff, Decoded *decoded) {
    const bool is_float = tiff->format == SAMPLEFORMAT_IEEEFP && tiff->bits == 32;
    const bool is_whole = tiff->format != SAMPLEFORMAT_IEEEFP && tiff->format != SAMPLEFORMAT_INT &&
                          tiff->bits && (tiff->bits <= 16 || tiff->bits == 32);
    if (!is_float && !is_whole)
        return fail(context, "a TIFF of %d-bit %s samples cannot be read; save it with 16 unsigned bits",
                    tiff->bits, tiff->format == SAMPLEFORMAT_IEEEFP ? "floating-point" : "signed or wide");
    if (tiff->samples < tiff->stored_colours)
        return fail(context, "a TIFF with %d inks cannot be read", tiff->samples);

    const bool has_palette = tiff->photometric == PHOTOMETRIC_PALETTE;
    if (has_palette &&
        (tiff->bits > 16 || !tiff->library.TIFFGetField(tiff->tiff, TIFFTAG_COLORMAP, &tiff->palette[0],
                                                        &tiff->palette[1], &tiff->palette[2])))
        return fail(context, DAMAGED);

    /* An extra sample of no stated meaning is a saved selection, or a spot colour. */
    uint16_t extra_count = 0, *extras;
    tiff->library.TIFFGetFieldDefaulted(tiff->tiff, TIFFTAG_EXTRASAMPLES, &extra_count, &extras);
    decoded->has_alpha =
        extra_count && extras[0] != EXTRASAMPLE_UNSPECIFIED && tiff->samples > tiff->stored_colours;
    tiff->is_premultiplied = decoded->has_alpha && extras[0] == EXTRASAMPLE_ASSOCALPHA;
    decoded->colours = has_palette ? 3 : tiff->stored_colours;
    decoded->is_16_bit = tiff->bits > 8;
    return true;
}

/* As stored, or on a scale of 16 bits if it has more. */
static unsigned stored_sample(const Tiff *tiff, const uint8_t *row, size_t index) {
    if (tiff->bits == 8)
        return row[index];
    if (tiff->bits == 16)
        return ((const uint16_t *)row)[index];
    if (tiff->bits == 32 && tiff->format != SAMPLEFORMAT_IEEEFP)
        return ((const uint32_t *)row)[index] >> 16;
    if (tiff->bits == 32) {
        float value = ((const float *)row)[index];
        return value >= 1 ? 65535 : value > 0 ? (unsigned)(65535 * value + 0.5F) : 0;
    }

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
        for (size_t x = 0; x < columns; x++)
            for (size_t s = 0; s < used; s++)
                store_sample(tiff, decoded, (corner[1] + y) * decoded->width + corner[0] + x, plane + (int)s,
                             stored_sample(tiff, room + y * stride, x * held + s));
    return true;
}

static bool read_samples(Pool *pool, const Tiff *tiff, Decoded *decoded) {
    Context *context = pool->context;
    const double tile_samples = (double)tiff->tile_width * tiff->tile_height * tiff->samples;
    if (tile_samples < 1 || tile_samples > 8.0 * MAX_PICTURE_PIXELS)
        return fail(context, DAMAGED);
    uint8_t *room = pool_take(pool, (size_t)tile_samples, (tiff->bits + 7) / 8);
    if (!room || !decoded_allocate(pool, decoded))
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

/* YCbCr, CIELAB and rarer kinds. */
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
    read_fields(pool, tiff, decoded);
    if (!decoded_fits(context, decoded))
        return false;
    if (!tiff->library.TIFFIsCODECConfigured(tiff->compression))
        return fail(context, "the TIFF's compression (%d) is one that libtiff lacks here", tiff->compression);

    tiff->stored_colours = colours_of(tiff);
    if (!tiff->stored_colours)
        return read_as_rgb(pool, tiff, decoded);
    if (!choose_channels(context, tiff, decoded) || !read_samples(pool, tiff, decoded))
        return false;

    if (tiff->is_premultiplied)
        decoded_divide_by_alpha(context, decoded);
    if (tiff->photometric == PHOTOMETRIC_MINISWHITE || tiff->photometric == PHOTOMETRIC_SEPARATED)
        invert_colours(decoded);
    return true;
}

bool decode_tiff(Pool *pool, const Bytes *file, Decoded *decoded) {
    Tiff tiff = {0};
    if (!libtiff_load(pool->context, &tiff.library))
        return false;
    FILE *stream = fmemopen(file->data, file->size, "r");
    if (!stream)
        return no_memory(pool->context);

    tiff.tiff = libtiff_open(&tiff.library, stream, "rm");
    bool read = tiff.tiff ? read_page(pool, &tiff, decoded) : fail(pool->context, DAMAGED);
    if (tiff.tiff)
        tiff.library.TIFFCleanup(tiff.tiff);
    fclose(stream);
    return read && context_continues(pool->context);
}
