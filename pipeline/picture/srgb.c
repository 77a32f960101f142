/* Brings a picture into sRGB, by its ICC profile, its gamma, or the plain reading of its channels. */
#include "pipeline/picture/picture.h"

#include "pipeline/base/journal.h"
#include "pipeline/base/threads.h"
#include "pipeline/base/units.h"

#include <lcms2.h>
#include <math.h>

static cmsHTRANSFORM open_transform(const Decoded *decoded) {
    cmsHPROFILE source = cmsOpenProfileFromMem(decoded->profile.data, (cmsUInt32Number)decoded->profile.size);
    if (!source)
        return NULL;
    cmsHPROFILE srgb = cmsCreate_sRGBProfile();
    cmsUInt32Number format = decoded->colours == 1   ? TYPE_GRAY_FLT
                             : decoded->colours == 3 ? TYPE_RGB_FLT
                                                     : TYPE_CMYK_FLT;
    cmsHTRANSFORM transform =
        cmsCreateTransform(source, format, srgb, TYPE_RGB_FLT, INTENT_RELATIVE_COLORIMETRIC,
                           cmsFLAGS_NOCACHE | cmsFLAGS_BLACKPOINTCOMPENSATION);
    cmsCloseProfile(source);
    cmsCloseProfile(srgb);
    return transform;
}

/* Most profiles are sRGB under some name. Skipping them is faster, and keeps the stored values exact. */
static bool changes_nothing(cmsHTRANSFORM transform, int colours) {
    static const float probes[][3] = {
        {0.1F, 0.1F, 0.1F}, {0.5F, 0.5F, 0.5F}, {0.9F, 0.3F, 0.2F}, {0.3F, 0.8F, 0.4F}, {0.2F, 0.4F, 0.9F}};
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        float result[3];
        cmsDoTransform(transform, probes[i], result, 1);
        for (int c = 0; c < 3; c++)
            if (fabsf(result[c] - probes[i][colours == 1 ? 0 : c]) > 0.003F)
                return false;
    }
    return true;
}

typedef struct {
    const float *stored;
    int colours;
    double gamma;
    cmsHTRANSFORM transform;
    float *rgb;
} Conversion;

static void apply_profile(void *user, size_t pixel, int thread) {
    const Conversion *conversion = user;
    const float *stored = conversion->stored + pixel * conversion->colours;
    float from[4], *rgb = conversion->rgb + 3 * pixel;
    (void)thread;
    for (int c = 0; c < conversion->colours; c++)
        from[c] = conversion->colours == 4 ? 100 * (1 - stored[c]) : stored[c];
    cmsDoTransform(conversion->transform, from, rgb, 1);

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
        conversion->rgb[3 * pixel + c] =
            conversion->gamma > 0 ? (float)linear_to_srgb(pow(value, 1 / conversion->gamma)) : value;
    }
}

bool convert_to_srgb(Pool *pool, const Decoded *decoded, const float *stored, Picture *picture,
                     const char *path) {
    Context *context = pool->context;
    picture->rgb = pool_take(pool, picture_pixels(picture), 3 * sizeof(float));
    if (decoded->colours == 4)
        picture->plates = pool_take(pool, picture_pixels(picture), 4 * sizeof(float));
    if (!context_continues(context))
        return false;

    cmsHTRANSFORM transform = decoded->profile.size ? open_transform(decoded) : NULL;
    if (decoded->profile.size && !transform)
        warn(context, "%s: its colour profile is damaged or does not fit it, and is ignored", path);
    Conversion conversion = {stored, decoded->colours, transform ? 0 : decoded->gamma, transform,
                             picture->rgb};
    bool applies = transform && (decoded->colours == 4 || !changes_nothing(transform, decoded->colours));
    context_share(context, picture_pixels(picture), SMALL_ITEMS, applies ? apply_profile : read_plainly,
                  &conversion);
    if (transform)
        cmsDeleteTransform(transform);

    for (size_t i = 0; picture->plates && i < 4 * picture_pixels(picture) && context_continues(context); i++)
        picture->plates[i] = 1 - stored[i];
    return context_continues(context);
}
