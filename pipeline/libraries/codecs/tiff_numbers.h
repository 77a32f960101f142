/* TIFF samples that are not plain levels of light: floats, signed numbers and CIELAB. */
#pragma once

#include "pipeline/libraries/codecs/codecs.h"

/* Of 16, 32 or 64 bits. */
float tiff_float_at(const uint8_t *row, size_t index, int bits);
/* Of 8, 16 or 32 bits. */
float tiff_signed_at(const uint8_t *row, size_t index, int bits);

/* Makes 16-bit grey and alpha of a number for each pixel. Those that `is_signed`, or that pass 0 to 1, are
 * measures. `no_data` is the number that marks a void, or NAN. */
bool decoded_from_numbers(Pool *pool, const float *numbers, bool is_signed, float no_data, Decoded *decoded);
/* Turns its L*, a* and b* into sRGB. `is_signed` tells CIELAB's encoding from that of ICC. */
bool decoded_from_lab(Context *context, bool is_signed, Decoded *decoded);
