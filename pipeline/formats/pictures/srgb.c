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

/* Most profiles are sRGB under some name. Skipping them is faster, and keeps the stored values exact. */
static bool changes_nothing(ColourTransform *transform, int colours) {
    static const float probes[][3] = {
        {0.1F, 0.1F, 0.1F}, {0.5F, 0.5F, 0.5F}, {0.9F, 0.3F, 0.2F}, {0.3F, 0.8F, 0.4F}, {0.2F, 0.4F, 0.9F}};
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        float result[3];
        transform_apply(transform, probes[i], result);
        for (int c = 0; c < 3; c++)
            if (fabsf(result[c] - probes[i][colours == 1 ? 0 : c]) > 0.003F)
                return false;
    }
    return true;
}

enum { CURVE_STEPS = 16 * 255 };

typedef struct {
    const float *stored;
    int colours;
    const float *curve; /* from stored values to sRGB; or NULL */
    ColourTransform *transform;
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

    /* Rounding in the profile must not tint white paper. */
    for (int c = 0; c < 3; c++)
        rgb[c] = rgb[c] > 0.998F ? 1 : rgb[c] > 0 ? rgb[c] : 0;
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

    ColourTransform *transform =
        decoded->profile.size ? transform_to_srgb(&decoded->profile, decoded->colours) : NULL;
    if (decoded->profile.size && library_absence("lcms"))
        warn(context, "%s: its colour profile is ignored: %s", path, library_absence("lcms"));
    else if (decoded->profile.size && !transform)
        warn(context, "%s: its colour profile is damaged or does not fit it, and is ignored", path);

    /* Two powers a value would take longer than all the rest of reading a frame. */
    const bool has_gamma = !transform && decoded->gamma > 0;
    float curve[CURVE_STEPS + 2] = {0};
    for (int step = 0; has_gamma && step <= CURVE_STEPS; step++)
        curve[step] = (float)linear_to_srgb(fsot_pow((double)step / CURVE_STEPS, 1 / decoded->gamma));

    Conversion conversion = {stored,    decoded->colours, has_gamma ? curve : NULL,
                             transform, picture->rgb,     picture->width};
    bool applies = transform && (decoded->colours == 4 || !changes_nothing(transform, decoded->colours));
    if (!applies && decoded->colours == 3 && !has_gamma)
        context_share(context, picture->height, 16, copy_row, &conversion);
    else
        context_share(context, picture_pixels(picture), SMALL_ITEMS, applies ? apply_profile : read_plainly,
                      &conversion);
    transform_free(transform);

    for (size_t i = 0; picture->plates && i < 4 * picture_pixels(picture) && context_continues(context); i++)
        picture->plates[i] = 1 - stored[i];
    return context_continues(context);
}
