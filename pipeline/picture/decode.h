/* Picture files decoded as they are stored. */
#ifndef DOTWORK_DECODE_H
#define DOTWORK_DECODE_H

#include "pipeline/base/text.h"

#include <stdint.h>

enum { MAX_PICTURE_PIXELS = 500000000 };

typedef struct {
    int width, height;
    int colours; /* 1 grey, 3 RGB, 4 CMYK with the greatest value for no ink */
    bool has_alpha, is_16_bit;
    uint8_t *samples; /* interleaved, in the machine's byte order */
    Bytes profile;    /* ICC, or empty */
    double gamma;     /* a PNG's stated encoding exponent, or 0 for sRGB */
    int orientation;  /* EXIF, 1 to 8 */
} Decoded;

/* Tells the format by content. */
bool decode_picture(Pool *pool, const char *path, Decoded *decoded);

/* For the decoders. */
bool decode_png(Pool *pool, const Bytes *file, Decoded *decoded);
bool decode_jpeg(Pool *pool, const Bytes *file, Decoded *decoded);
bool decoded_allocate(Pool *pool, Decoded *decoded);
/* `exif` starts with "Exif" and two zeros. */
int exif_orientation(const uint8_t *exif, size_t size);

static inline size_t decoded_row_size(const Decoded *decoded) {
    return (size_t)decoded->width * (decoded->colours + decoded->has_alpha) * (1 + decoded->is_16_bit);
}

#endif
