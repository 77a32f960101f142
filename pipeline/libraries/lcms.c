#include "pipeline/libraries/lcms.h"

#include <lcms2.h>

ColourTransform *transform_to_srgb(const Bytes *profile, int colours) {
    cmsHPROFILE source = cmsOpenProfileFromMem(profile->data, (cmsUInt32Number)profile->size);
    if (!source)
        return NULL;
    cmsHPROFILE srgb = cmsCreate_sRGBProfile();
    cmsUInt32Number format = colours == 1 ? TYPE_GRAY_FLT : colours == 3 ? TYPE_RGB_FLT : TYPE_CMYK_FLT;
    cmsHTRANSFORM transform =
        cmsCreateTransform(source, format, srgb, TYPE_RGB_FLT, INTENT_RELATIVE_COLORIMETRIC,
                           cmsFLAGS_NOCACHE | cmsFLAGS_BLACKPOINTCOMPENSATION);
    cmsCloseProfile(source);
    cmsCloseProfile(srgb);
    return transform;
}

void transform_free(ColourTransform *transform) {
    if (transform)
        cmsDeleteTransform(transform);
}

ColourTransform *transform_of_press(Pool *pool, const char *path) {
    cmsHPROFILE profile = cmsOpenProfileFromFile(path, "r");
    if (!profile) {
        context_fail(pool->context, DOTWORK_MISUSE, "%s is not an ICC profile", path);
        return NULL;
    }

    cmsHPROFILE xyz = cmsCreateXYZProfile();
    cmsHTRANSFORM transform = cmsCreateTransform(profile, TYPE_CMYK_DBL, xyz, TYPE_XYZ_DBL,
                                                 INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOCACHE);
    cmsCloseProfile(profile);
    cmsCloseProfile(xyz);
    if (!transform)
        context_fail(pool->context, DOTWORK_MISUSE, "%s does not describe a CMYK press", path);
    return transform && pool_defer(pool, cmsDeleteTransform, transform) ? transform : NULL;
}

void transform_apply(ColourTransform *transform, const void *from, void *to) {
    cmsDoTransform(transform, from, to, 1);
}

bool profile_describe(Context *context, const Bytes *profile, const char *path, ProfileFacts *facts) {
    cmsHPROFILE handle = cmsOpenProfileFromMem(profile->data, (cmsUInt32Number)profile->size);
    if (!handle)
        return misuse(context, "%s is not an ICC profile", path);

    *facts = (ProfileFacts){.version = cmsGetProfileVersion(handle),
                            .is_cmyk = cmsGetColorSpace(handle) == cmsSigCmykData,
                            .is_of_printer = cmsGetDeviceClass(handle) == cmsSigOutputClass};
    cmsGetProfileInfoASCII(handle, cmsInfoDescription, "en", "US", facts->description,
                           sizeof facts->description);
    cmsCloseProfile(handle);
    return true;
}

double colour_difference(const float *a, const float *b) {
    return cmsCIE2000DeltaE(&(cmsCIELab){a[0], a[1], a[2]}, &(cmsCIELab){b[0], b[1], b[2]}, 1, 1, 1);
}
