/* A picture file's pixels, as they are stored. */
#pragma once

#include "pipeline/base/text.h"

/* A fuzzer would spend its time on blank pictures of the full size. */
#ifndef MAX_PICTURE_PIXELS
#define MAX_PICTURE_PIXELS 500000000
#endif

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

void decoded_set_gamma(Decoded *decoded, double gamma);
/* From pixels to a unit of length, which may be 0. */
void decoded_set_resolution(Decoded *decoded, double across, double down);
bool decoded_make_square(Pool *pool, Decoded *decoded);
bool decoded_fits(Context *context, const Decoded *decoded);
bool decoded_allocate(Pool *pool, Decoded *decoded);
/* Checks and copies them. */
bool decoded_from_host(Pool *pool, const dotwork_pixels *pixels, Decoded *decoded);
/* From words of alpha, red, green and blue, whose colours are multiplied by their alpha. */
bool decoded_from_argb(Pool *pool, const uint32_t *pixels, int width, int height, Decoded *decoded);
/* For files whose colours are multiplied by their alpha. */
void decoded_divide_by_alpha(const Context *context, const Decoded *decoded);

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
