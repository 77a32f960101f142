#include "pipeline/values/decoded.h"

#include <math.h>
#include <string.h>

bool decoded_fits(Context *context, const Decoded *decoded) {
    if (decoded->width < 1 || decoded->height < 1)
        return fail(context, "the picture has no size");
    return (double)decoded->width * decoded->height <= MAX_PICTURE_PIXELS ||
           fail(context, "%d x %d pixels is over the limit of %d megapixels", decoded->width, decoded->height,
                MAX_PICTURE_PIXELS / 1000000);
}

bool decoded_allocate(Pool *pool, Decoded *decoded) {
    if (!decoded_fits(pool->context, decoded))
        return false;
    decoded->samples = pool_take(pool, decoded->height, decoded_row_size(decoded));
    return decoded->samples;
}

void decoded_divide_by_alpha(const Context *context, const Decoded *decoded) {
    const size_t channels = decoded->colours + 1, count = (size_t)decoded->width * decoded->height * channels;
    const unsigned full = decoded->is_16_bit ? 65535 : 255;
    for (size_t pixel = 0; pixel < count && context_continues(context); pixel += channels) {
        const unsigned alpha = decoded_sample(decoded, pixel + channels - 1);
        for (size_t i = pixel; alpha && i < pixel + channels - 1; i++) {
            unsigned value = decoded_sample(decoded, i);
            decoded_set(decoded, i, value < alpha ? (value * full + alpha / 2) / alpha : full);
        }
    }
}

bool decoded_from_host(Pool *pool, const dotwork_pixels *pixels, Decoded *decoded) {
    const bool has_colours = pixels->colours == 1 || pixels->colours == 3 || pixels->colours == 4;
    if (pixels->width < 1 || pixels->height < 1 || !pixels->samples || !has_colours)
        return misuse(pool->context, "pixels need a width, a height, samples, and 1, 3 or 4 colours");
    if (pixels->orientation < 0 || pixels->orientation > 8 || !(pixels->gamma >= 0 && pixels->gamma < 100))
        return misuse(pool->context, "an orientation is from 0 to 8, and a gamma from 0 to 100");

    *decoded = (Decoded){pixels->width,     pixels->height,
                         pixels->colours,   pixels->has_alpha,
                         pixels->is_16_bit, .orientation = pixels->orientation ? pixels->orientation : 1};
    decoded_set_gamma(decoded, pixels->gamma);
    decoded_set_resolution(decoded, pixels->resolution[0], pixels->resolution[1]);
    if (!decoded_allocate(pool, decoded))
        return false;
    memcpy(decoded->samples, pixels->samples, decoded_row_size(decoded) * decoded->height);
    if (pixels->profile && pixels->profile_size)
        decoded->profile =
            (Bytes){pool_copy(pool, pixels->profile, pixels->profile_size, 1), pixels->profile_size};
    return context_continues(pool->context) && decoded_make_square(pool, decoded);
}

bool decoded_from_argb(Pool *pool, const uint32_t *pixels, int width, int height, Decoded *decoded) {
    *decoded = (Decoded){width, height, .colours = 3, .has_alpha = true, .orientation = 1};
    if (!decoded_allocate(pool, decoded))
        return false;

    for (size_t i = 0; i < (size_t)width * height; i++)
        for (int c = 0; c < 4; c++)
            decoded->samples[4 * i + c] = (uint8_t)(pixels[i] >> (c < 3 ? 16 - 8 * c : 24));
    decoded_divide_by_alpha(pool->context, decoded);
    return context_continues(pool->context);
}

/* Writers state a gamma of 1/2.2 to mean sRGB. */
void decoded_set_gamma(Decoded *decoded, double gamma) {
    decoded->gamma = fabs(gamma - 1 / 2.2) > 0.01 ? gamma : 0;
}

/* A fax or a scan may have another resolution down than across. A smaller difference is rounding, and a
 * larger one is a writer's mistake. */
#define LEAST_STRETCH 1.01
#define MOST_STRETCH 8.0

void decoded_set_resolution(Decoded *decoded, double across, double down) {
    const double stretch = across > 0 && down > 0 ? fmax(across / down, down / across) : 1;
    decoded->pixel_aspect = stretch >= LEAST_STRETCH && stretch <= MOST_STRETCH ? down / across : 0;
}

/* The two stored pixels about a new one's centre, and the share of the second. */
typedef struct {
    size_t before, after;
    double share;
} Between;

static Between between_pixels(size_t index, int count, int stored_count) {
    const double at = fmax(0, ((double)index + 0.5) * stored_count / count - 0.5);
    const size_t before = (size_t)at;
    return (Between){before, before + 1 < (size_t)stored_count ? before + 1 : before, at - (double)before};
}

bool decoded_make_square(Pool *pool, Decoded *decoded) {
    const Decoded stored = *decoded;
    const double aspect = stored.pixel_aspect;
    if (aspect == 0)
        return true;

    decoded->width = (int)fmin(INT32_MAX, round(stored.width * fmax(1, aspect)));
    decoded->height = (int)fmin(INT32_MAX, round(stored.height / fmin(1, aspect)));
    decoded->pixel_aspect = 0;
    if (!decoded_allocate(pool, decoded))
        return false;

    /* Along one axis the two pixels are the same. */
    const size_t channels = stored.colours + stored.has_alpha;
    size_t next = 0;
    for (size_t y = 0; y < (size_t)decoded->height && context_continues(pool->context); y++)
        for (size_t x = 0; x < (size_t)decoded->width; x++) {
            const Between across =
                aspect > 1 ? between_pixels(x, decoded->width, stored.width) : (Between){x, x, 0};
            const Between down =
                aspect > 1 ? (Between){y, y, 0} : between_pixels(y, decoded->height, stored.height);
            const size_t first = (down.before * stored.width + across.before) * channels,
                         second = (down.after * stored.width + across.after) * channels;
            const double share = across.share + down.share;
            for (size_t c = 0; c < channels; c++) {
                const double value = (1 - share) * decoded_sample(&stored, first + c) +
                                     share * decoded_sample(&stored, second + c);
                decoded_set(decoded, next++, (unsigned)lround(value));
            }
        }
    pool_drop(pool, stored.samples);
    return context_continues(pool->context);
}
