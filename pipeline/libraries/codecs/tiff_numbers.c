#include "pipeline/libraries/codecs/tiff_numbers.h"

#include <lcms2.h>
#include <math.h>

static float half_to_float(unsigned half) {
    const int exponent = (int)(half >> 10 & 31), fraction = (int)(half & 1023);
    const float size = exponent == 31 ? NAN
                       : exponent     ? ldexpf((float)(1024 + fraction), exponent - 25)
                                      : ldexpf((float)fraction, -24);
    return half >> 15 ? -size : size;
}

float tiff_float_at(const uint8_t *row, size_t index, int bits) {
    if (bits == 16)
        return half_to_float(((const uint16_t *)row)[index]);
    return bits == 32 ? ((const float *)row)[index] : (float)((const double *)row)[index];
}

float tiff_signed_at(const uint8_t *row, size_t index, int bits) {
    if (bits == 8)
        return ((const int8_t *)row)[index];
    return bits == 16 ? (float)((const int16_t *)row)[index] : (float)((const int32_t *)row)[index];
}

/* Elevation models have a few customary marks, and do not always say which they use. */
static bool is_void(float number, float no_data) {
    return !(fabsf(number) < 1e9F) || number == no_data || number == INT16_MIN || number == -INT16_MAX ||
           number == -9999;
}

bool decoded_from_numbers(Pool *pool, const float *numbers, bool is_signed, float no_data, Decoded *decoded) {
    const size_t count = (size_t)decoded->width * decoded->height;
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i++)
        if (!is_void(numbers[i], no_data)) {
            low = fmin(low, numbers[i]);
            high = fmax(high, numbers[i]);
        }
    if (low > high)
        return fail(pool->context, "every pixel of the TIFF is marked as having no data");

    const double overshoot = 0.05;
    const bool is_measured = is_signed || low < -overshoot || high > 1 + overshoot;
    const double black = is_measured ? low : 0, range = is_measured ? fmax(high - low, 1e-3) : 1;
    if (is_measured) {
        decoded->measures[0] = black;
        decoded->measures[1] = black + range;
    }

    decoded->has_alpha = decoded->is_16_bit = true;
    if (!decoded_allocate(pool, decoded))
        return false;
    for (size_t i = 0; i < count && context_continues(pool->context); i++)
        if (!is_void(numbers[i], no_data)) {
            decoded_set(decoded, 2 * i,
                        (unsigned)lround(UINT16_MAX * fmax(0, fmin(1, (numbers[i] - black) / range))));
            decoded_set(decoded, 2 * i + 1, UINT16_MAX);
        }
    return true;
}

/* Its white is the paper's, whatever light it was measured under. */
bool decoded_from_lab(Context *context, bool is_signed, Decoded *decoded) {
    cmsHPROFILE lab = cmsCreateLab4Profile(NULL), srgb = cmsCreate_sRGBProfile();
    cmsHTRANSFORM transform = lab && srgb ? cmsCreateTransform(lab, TYPE_Lab_FLT, srgb, TYPE_RGB_FLT,
                                                               INTENT_RELATIVE_COLORIMETRIC, 0)
                                          : NULL;
    cmsCloseProfile(lab);
    cmsCloseProfile(srgb);
    if (!transform)
        return no_memory(context);

    const unsigned full = decoded->is_16_bit ? UINT16_MAX : UINT8_MAX, middle = full / 2 + 1;
    const size_t channels = 3 + decoded->has_alpha,
                 count = (size_t)decoded->width * decoded->height * channels;
    for (size_t pixel = 0; pixel < count && context_continues(context); pixel += channels) {
        float from[3] = {100 * (float)decoded_sample(decoded, pixel) / (float)full}, rgb[3];
        for (size_t c = 1; c < 3; c++) {
            const unsigned from_least = decoded_sample(decoded, pixel + c) ^ (is_signed ? middle : 0);
            from[c] = 128 * ((float)from_least / (float)middle - 1);
        }
        cmsDoTransform(transform, from, rgb, 1);
        for (size_t c = 0; c < 3; c++)
            decoded_set(decoded, pixel + c, (unsigned)lroundf((float)full * fmaxf(0, fminf(1, rgb[c]))));
    }
    cmsDeleteTransform(transform);
    decoded->profile = (Bytes){0};
    return true;
}
