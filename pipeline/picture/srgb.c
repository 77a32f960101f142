/* Brings a picture into sRGB, by its ICC profile, its gamma, or the plain reading of its channels. */
#include "pipeline/picture/picture.h"

#include "pipeline/base/journal.h"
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

static void apply_profile(Context *context, cmsHTRANSFORM transform, const float *stored, int colours,
                          Picture *picture) {
#pragma omp parallel for num_threads(context_threads(context))
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        if (!context_continues(context))
            continue;
        float from[4], *rgb = picture->rgb + 3 * i;
        for (int c = 0; c < colours; c++)
            from[c] = colours == 4 ? 100 * (1 - stored[4 * i + c]) : stored[i * colours + c];
        cmsDoTransform(transform, from, rgb, 1);
        /* Rounding in the profile must not tint white paper. */
        for (int c = 0; c < 3; c++)
            rgb[c] = rgb[c] > 0.998F ? 1 : rgb[c] > 0 ? rgb[c] : 0;
    }
}

static void read_plainly(Context *context, const Decoded *decoded, const float *stored, Picture *picture) {
    int colours = decoded->colours;
#pragma omp parallel for num_threads(context_threads(context))
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        if (!context_continues(context))
            continue;
        for (int c = 0; c < 3; c++) {
            float value =
                colours == 1 ? stored[i] : stored[i * colours + c] * (colours == 4 ? stored[4 * i + 3] : 1);
            picture->rgb[3 * i + c] =
                decoded->gamma > 0 ? (float)linear_to_srgb(pow(value, 1 / decoded->gamma)) : value;
        }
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
    Decoded plain = *decoded;
    plain.gamma = transform ? 0 : decoded->gamma;
    if (transform && (decoded->colours == 4 || !changes_nothing(transform, decoded->colours)))
        apply_profile(context, transform, stored, decoded->colours, picture);
    else
        read_plainly(context, &plain, stored, picture);
    if (transform)
        cmsDeleteTransform(transform);

    for (size_t i = 0; picture->plates && i < 4 * picture_pixels(picture) && context_continues(context); i++)
        picture->plates[i] = 1 - stored[i];
    return context_continues(context);
}
