/* Picture files decoded as they are stored. */
#pragma once

#include "pipeline/base/text.h"

#include <stdint.h>

/* A fuzzer would spend its time on blank pictures of the full size. */
#ifndef MAX_PICTURE_PIXELS
#define MAX_PICTURE_PIXELS 500000000
#endif
#define MAX_PICTURE_BYTES ((uint64_t)4 << 30)
#define PICTURE_FORMATS "PNG, JPEG, WebP, TIFF, HEIC, AVIF, GIF, BMP or SVG"

typedef struct {
    int width, height;
    int colours; /* 1 grey, 3 RGB, 4 CMYK with the greatest value for no ink */
    bool has_alpha, is_16_bit;
    uint8_t *samples;    /* interleaved, in the machine's byte order. Colours are not multiplied by alpha */
    Bytes profile;       /* ICC, or empty */
    double gamma;        /* a stated encoding exponent, or 0 for sRGB */
    double pixel_aspect; /* its width over its height, or 0 if it is square */
    /* Of a file of measures, such as heights: what black and white stand for. Alpha marks where it has data.
     * Otherwise zeros. */
    double measures[2];
    int orientation;    /* EXIF, 1 to 8 */
    const char *oddity; /* what is wrong with a file whose pixels are all there; or NULL */
} Decoded;

/* Tells the format by content. Of an animation it takes the first frame, with a warning. Its pixels are made
 * square. An SVG has no pixels to decode. */
bool decode_picture(Pool *pool, const char *path, Decoded *decoded);
/* The same from memory, with no path in its errors and no warning. */
bool decode_bytes(Pool *pool, const Bytes *file, Decoded *decoded);
/* By its first few bytes. */
bool looks_like_picture(const Bytes *start);
bool looks_like_video(const Bytes *start);
bool looks_like_svg(const Bytes *start);
/* An animated AVIF or HEIC: a picture, and a video too. */
bool looks_like_heif_sequence(const Bytes *start);

/* For the decoders. */
bool decode_png(Pool *pool, const Bytes *file, Decoded *decoded);
bool decode_jpeg(Pool *pool, const Bytes *file, Decoded *decoded);
bool decode_tiff(Pool *pool, const Bytes *file, Decoded *decoded);
bool decode_heif(Pool *pool, const Bytes *file, Decoded *decoded);
bool decode_bmp(Pool *pool, const Bytes *file, Decoded *decoded);
/* Of a whole file. Most are TIFFs that start with a thumbnail. */
bool is_camera_raw(const Bytes *file);
/* From pixels to a unit of length, which may be 0. */
void decoded_set_resolution(Decoded *decoded, double across, double down);
bool decoded_make_square(Pool *pool, Decoded *decoded);
bool decoded_fits(Context *context, const Decoded *decoded);
bool decoded_allocate(Pool *pool, Decoded *decoded);
/* For files whose colours are multiplied by their alpha. */
void decoded_divide_by_alpha(const Context *context, const Decoded *decoded);
/* `exif` may start with "Exif" and two zeros, or with what follows them. */
int exif_orientation(Pool *pool, const uint8_t *exif, size_t size);

static inline size_t decoded_row_size(const Decoded *decoded) {
    return (size_t)decoded->width * (decoded->colours + decoded->has_alpha) * (1 + decoded->is_16_bit);
}

static inline unsigned decoded_sample(const Decoded *decoded, size_t index) {
    return decoded->is_16_bit ? ((const uint16_t *)decoded->samples)[index] : decoded->samples[index];
}

static inline void decoded_set(const Decoded *decoded, size_t index, unsigned value) {
    if (decoded->is_16_bit)
        ((uint16_t *)decoded->samples)[index] = (uint16_t)value;
    else
        decoded->samples[index] = (uint8_t)value;
}
