/* Brings a picture into sRGB, by its ICC profile, its gamma, or the plain reading of its channels. */
#include "pipeline/formats/pictures/load.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/journal.h"
#include "pipeline/base/threads.h"
#include "pipeline/base/units.h"
#include "pipeline/libraries/lcms.h"
#include "pipeline/libraries/optional.h"

#include <math.h>
#include <string.h>

enum { CURVE_STEPS = 16 * 255 };

typedef struct {
    const float *stored;
    int colours;
    const float *curve;         /* from stored values to sRGB; or NULL */
    ColourTransform *transform; /* NULL if the host applies the profile */
    float *rgb;
    size_t width;
} Conversion;

static void apply_profile(void *user, size_t pixel, int thread) {
    const Conversion *conversion = user;
    const float *stored = conversion->stored + pixel * conversion->colours;
    float from[4], *rgb = conversion->rgb + 3 * pixel;
    (void)thread;
    for (int c = 0; c < conversion->colours; c++)
        from[c] = conversion->colours == 4 ? 100 * (1 - stored[c]) : stored[c];
    transform_apply(conversion->transform, from, rgb);
}

static void settle_colour(void *user, size_t pixel, int thread) {
    float *rgb = ((const Conversion *)user)->rgb + 3 * pixel;
    (void)thread;
    /* Rounding in the profile must not tint white paper. */
    for (int c = 0; c < 3; c++)
        rgb[c] = rgb[c] > 0.998F ? 1 : rgb[c] > 0 ? rgb[c] : 0;
}

/* False if the host cannot apply it. */
static bool convert_by_profile(Context *context, const Bytes *profile, Conversion *conversion, size_t count) {
    const dotwork_host *host = &context->host;
    if (conversion->transform)
        context_share(context, count, SMALL_ITEMS, apply_profile, conversion);
    else if (host->apply_profile(host->user, profile->data, profile->size, conversion->colours,
                                 conversion->stored, conversion->rgb, count))
        return false;
    context_share(context, count, SMALL_ITEMS, settle_colour, conversion);
    return true;
}

typedef enum { PROFILE_UNUSABLE, PROFILE_IS_SRGB, PROFILE_DIFFERS } ProfileEffect;

/* Most profiles are sRGB under some name. Skipping them is faster, and keeps the stored values exact. The
 * probes are whole steps of 8 bits, which may be all that a host has. */
static ProfileEffect probe_profile(Context *context, const Bytes *profile, Conversion probing) {
    enum { PROBES = 5 };
    static const uint8_t levels[PROBES][4] = {
        {26, 26, 26}, {128, 128, 128}, {230, 77, 51}, {77, 204, 102}, {51, 102, 230}};
    const int colours = probing.colours;
    float stored[PROBES * 4], rgb[PROBES * 3] = {0};
    for (int probe = 0; probe < PROBES; probe++)
        for (int c = 0; c < colours; c++)
            stored[probe * colours + c] = (float)levels[probe][c] / 255;

    probing.stored = stored;
    probing.rgb = rgb;
    if (!convert_by_profile(context, profile, &probing, PROBES))
        return PROFILE_UNUSABLE;
    for (int i = 0; i < PROBES * 3; i++)
        if (colours == 4 || fabsf(rgb[i] - stored[colours == 1 ? i / 3 : i]) > 0.003F)
            return PROFILE_DIFFERS;
    return PROFILE_IS_SRGB;
}

/* Warns of a profile that is of no use. */
static ProfileEffect open_profile(Context *context, const Bytes *profile, Conversion *conversion,
                                  const char *path) {
    const char *absence = library_absence("lcms");
    if (!profile->size)
        return PROFILE_UNUSABLE;
    if (absence && !context->host.apply_profile) {
        warn(context, "%s: its colour profile is ignored: %s", path, absence);
        return PROFILE_UNUSABLE;
    }

    conversion->transform = transform_to_srgb(profile, conversion->colours);
    const ProfileEffect effect =
        absence || conversion->transform ? probe_profile(context, profile, *conversion) : PROFILE_UNUSABLE;
    if (effect == PROFILE_UNUSABLE)
        warn(context, "%s: its colour profile is damaged or does not fit it, and is ignored", path);
    return effect;
}

static void read_plainly(void *user, size_t pixel, int thread) {
    const Conversion *conversion = user;
    const int colours = conversion->colours;
    const float *stored = conversion->stored + pixel * colours;
    (void)thread;
    for (int c = 0; c < 3; c++) {
        float value = colours == 1 ? stored[0] : stored[c] * (colours == 4 ? stored[3] : 1);
        if (conversion->curve) {
            const float place = value * CURVE_STEPS, *below = conversion->curve + (int)place;
            value = below[0] + (place - (float)(int)place) * (below[1] - below[0]);
        }
        conversion->rgb[3 * pixel + c] = value;
    }
}

static void copy_row(void *user, size_t row, int thread) {
    const Conversion *conversion = user;
    const size_t count = 3 * conversion->width;
    (void)thread;
    memcpy(conversion->rgb + row * count, conversion->stored + row * count, count * sizeof(float));
}

bool convert_to_srgb(Pool *pool, const Decoded *decoded, const float *stored, Picture *picture,
                     const char *path) {
    Context *context = pool->context;
    picture->rgb = pool_take(pool, picture_pixels(picture), 3 * sizeof(float));
    if (decoded->colours == 4)
        picture->plates = pool_take(pool, picture_pixels(picture), 4 * sizeof(float));
    if (!context_continues(context))
        return false;

    Conversion conversion = {stored, decoded->colours, .rgb = picture->rgb, .width = picture->width};
    const ProfileEffect effect = open_profile(context, &decoded->profile, &conversion, path);

    /* Two powers a value would take longer than all the rest of reading a frame. */
    const bool has_gamma = effect == PROFILE_UNUSABLE && decoded->gamma > 0;
    float curve[CURVE_STEPS + 2] = {0};
    for (int step = 0; has_gamma && step <= CURVE_STEPS; step++)
        curve[step] = (float)linear_to_srgb(fsot_pow((double)step / CURVE_STEPS, 1 / decoded->gamma));

    conversion.curve = has_gamma ? curve : NULL;

    bool is_converted = true;
    if (effect == PROFILE_DIFFERS)
        is_converted = convert_by_profile(context, &decoded->profile, &conversion, picture_pixels(picture));
    else if (decoded->colours == 3 && !has_gamma)
        context_share(context, picture->height, 16, copy_row, &conversion);
    else
        context_share(context, picture_pixels(picture), SMALL_ITEMS, read_plainly, &conversion);
    transform_free(conversion.transform);
    if (!is_converted)
        return fail(context, "%s: its colour profile could not be applied", path);

    for (size_t i = 0; picture->plates && i < 4 * picture_pixels(picture) && context_continues(context); i++)
        picture->plates[i] = 1 - stored[i];
    return context_continues(context);
}
