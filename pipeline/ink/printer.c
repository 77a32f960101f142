/* The forward model: Neugebauer's overprint colours with measured overlaps, or a press's ICC profile. */
#include "pipeline/ink/printer.h"

#include "pipeline/ink/overlap.h"

#include <lcms2.h>
#include <math.h>

void lab_from_linear(const double *linear, double *lab) {
    /* To XYZ, each row divided by white's value. */
    static const double rows[3][3] = {
        {0.43395, 0.37621, 0.18984}, {0.2126, 0.7152, 0.0722}, {0.01776, 0.10947, 0.87277}};
    double bent[3];
    for (int i = 0; i < 3; i++) {
        double value = rows[i][0] * linear[0] + rows[i][1] * linear[1] + rows[i][2] * linear[2];
        bent[i] = value > 216 / 24389.0 ? cbrt(value) : value * 841 / 108 + 4 / 29.0;
    }
    lab[0] = 116 * bent[1] - 16;
    lab[1] = 500 * (bent[0] - bent[1]);
    lab[2] = 200 * (bent[1] - bent[2]);
}

static void predict_by_profile(const Printer *printer, const double *amounts, double *linear) {
    /* From XYZ under D50, with Bradford adaptation. */
    static const double rows[3][3] = {
        {3.13386, -1.61687, -0.49061}, {-0.97877, 1.91614, 0.03345}, {0.07195, -0.22899, 1.40524}};
    double percent[4], xyz[3];
    for (int i = 0; i < 4; i++)
        percent[i] = 100 * amounts[i];
    cmsDoTransform(printer->press, percent, xyz, 1);
    for (int c = 0; c < 3; c++)
        linear[c] = rows[c][0] * xyz[0] + rows[c][1] * xyz[1] + rows[c][2] * xyz[2];
}

void printer_predict(const Printer *printer, const double *amounts, double *linear) {
    if (printer->press) {
        predict_by_profile(printer, amounts, linear);
        return;
    }

    double loads[MAX_INKS], average[3] = {0};
    for (int i = 0; i < printer->count; i++)
        loads[i] = load_alone(amounts[i]);
    for (unsigned inks = 0; inks < 1U << printer->count; inks++) {
        const double *term = printer->terms[inks];
        if (term[0] == 0 && term[1] == 0 && term[2] == 0)
            continue;
        double bare = bare_share(loads, printer->count, inks);
        for (int c = 0; c < 3; c++)
            average[c] += term[c] * bare;
    }

    for (int c = 0; c < 3; c++)
        linear[c] = printer->exponent == 2 ? average[c] * fabs(average[c])
                                           : copysign(pow(fabs(average[c]), printer->exponent), average[c]);
}

static bool open_press(Pool *pool, Printer *printer, Palette *palette, const char *path) {
    Context *context = pool->context;
    cmsHPROFILE profile = cmsOpenProfileFromFile(path, "r");
    if (!profile)
        return misuse(context, "%s is not an ICC profile", path);

    cmsHPROFILE xyz = cmsCreateXYZProfile();
    printer->press = cmsCreateTransform(profile, TYPE_CMYK_DBL, xyz, TYPE_XYZ_DBL,
                                        INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOCACHE);
    cmsCloseProfile(profile);
    cmsCloseProfile(xyz);
    if (!printer->press)
        return misuse(context, "%s does not describe a CMYK press", path);
    if (!pool_defer(pool, cmsDeleteTransform, printer->press))
        return false;

    for (int i = 0; i < 4; i++) {
        double solid[4] = {0}, linear[3];
        solid[i] = 1;
        predict_by_profile(printer, solid, linear);
        for (int c = 0; c < 3; c++)
            palette->inks[i].colour.rgb[c] = linear_to_srgb(fmax(0, fmin(1, linear[c])));
    }
    return true;
}

static void averaged_value(const Printer *printer, Colour colour, double *value) {
    for (int c = 0; c < 3; c++)
        value[c] = pow(srgb_to_linear(colour.rgb[c]), 1 / printer->exponent);
}

static double chroma_of(Colour colour) {
    double linear[3], lab[3];
    for (int c = 0; c < 3; c++)
        linear[c] = srgb_to_linear(colour.rgb[c]);
    lab_from_linear(linear, lab);
    return hypot(lab[1], lab[2]);
}

/* Greys run from the lightest to the darkest that the inks give. A dark neutral ink is taken as the darkest
 * even if colour beneath it would be darker still, so that greys need no other ink. */
static void find_ends(Printer *printer, const Palette *palette) {
    Colour lightest = palette->paper, darkest = palette->paper;
    unsigned clear_inks = 0;
    printer->key = -1;
    for (int i = 0; i < palette->count; i++) {
        Colour solid = palette_overprint(palette, 1U << i);
        clear_inks |= palette->inks[i].opaque ? 0 : 1U << i;
        if (colour_luminance(solid) > colour_luminance(lightest)) {
            lightest = solid;
            printer->has_light_ink = true;
        }
        if (colour_luminance(solid) < colour_luminance(darkest)) {
            darkest = solid;
            printer->key = colour_luminance(solid) < 0.06 && chroma_of(solid) < 15 ? i : -1;
        }
    }

    Colour all = palette_overprint(palette, clear_inks);
    if (printer->key < 0 && colour_luminance(all) < colour_luminance(darkest))
        darkest = all;
    /* Three colours can balance one another, so greys stay grey rather than drift to the overprint's hue. */
    if (printer->key < 0 && __builtin_popcount(clear_inks) >= 3)
        darkest = colour_between(colour_from_hex(0), lightest,
                                 linear_to_srgb(colour_luminance(darkest) / colour_luminance(lightest)));
    averaged_value(printer, lightest, printer->lightest);
    averaged_value(printer, darkest, printer->darkest);
}

bool printer_open(Pool *pool, Printer *printer, Palette *palette, const char *profile, double exponent) {
    *printer = (Printer){.count = palette->count, .exponent = exponent, .black = 1, .ink_limit = MAX_INKS};
    if (profile && !open_press(pool, printer, palette, profile))
        return false;
    /* Inclusion and exclusion turn the overprints' colours into one term for each set of absent inks. */
    unsigned sets = 1U << palette->count;
    for (unsigned absent = 0; absent < sets; absent++)
        averaged_value(printer, palette_overprint(palette, ~absent), printer->terms[absent]);

    for (unsigned bit = 1; bit < sets; bit <<= 1)
        for (unsigned absent = 0; absent < sets; absent++)
            for (int c = 0; absent & bit && c < 3; c++)
                printer->terms[absent][c] -= printer->terms[absent ^ bit][c];

    find_ends(printer, palette);
    double range = 0;
    for (int c = 0; c < 3; c++)
        range += fabs(printer->lightest[c] - printer->darkest[c]);
    return range > 0.01 || misuse(pool->context, "these inks do not show on this paper");
}
