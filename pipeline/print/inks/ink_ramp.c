#include "pipeline/print/inks/ink_ramp.h"

#include "kernels/maths/elementary.h"
#include "pipeline/values/lab.h"

#include <math.h>

/* The most that a lighter ink covers. Beyond, its dots would only land on one another. */
#define PEAK 0.8

/* How far an ink's solid is from the paper, in values that average. */
typedef struct {
    double change[3], strength;
} Contrast;

static double averaged(double encoded, double exponent) {
    return fsot_pow(srgb_to_linear(encoded), 1 / exponent);
}

static Contrast contrast_of(const Palette *palette, int ink, double exponent) {
    Colour solid = palette_overprint(palette, 1U << ink);
    Contrast contrast;
    for (int c = 0; c < 3; c++)
        contrast.change[c] = averaged(solid.rgb[c], exponent) - averaged(palette->paper.rgb[c], exponent);
    contrast.strength = fabs(luminance_of(contrast.change));
    return contrast;
}

/* Whether dots of the strong ink, thinned to the faint one's lightness, would have about its colour. */
static bool is_tint_of(const Palette *palette, const Contrast *contrasts, int faint, int strong,
                       double exponent) {
    enum { MOST_DIFFERENCE = 8 }; /* in CIELAB */
    double share = contrasts[faint].strength / contrasts[strong].strength;
    if (!(share > 0.05 && share < 0.7))
        return false;

    double linear[3], tint[3], solid[3];
    for (int c = 0; c < 3; c++)
        linear[c] = fsot_pow(averaged(palette->paper.rgb[c], exponent) + share * contrasts[strong].change[c],
                             exponent);

    lab_from_linear(linear, tint);
    lab_from_colour(palette_overprint(palette, 1U << faint), solid);
    return fsot_hypot(tint[0] - solid[0], fsot_hypot(tint[1] - solid[1], tint[2] - solid[2])) <
           MOST_DIFFERENCE;
}

static int strongest_left(const Contrast *contrasts, int count, const bool *is_placed) {
    int strongest = -1;
    for (int ink = 0; ink < count; ink++)
        if (!is_placed[ink] && (strongest < 0 || contrasts[ink].strength > contrasts[strongest].strength))
            strongest = ink;
    return strongest;
}

static void add_faintest(InkRamp *ramp, int ink, double end) {
    for (int i = ramp->count++; i > 0; i--) {
        ramp->inks[i] = ramp->inks[i - 1];
        ramp->ends[i] = ramp->ends[i - 1];
    }
    ramp->inks[0] = ink;
    ramp->ends[0] = end;
}

int ink_ramps_find(const Palette *palette, double exponent, bool duotone, InkRamp *ramps) {
    Contrast contrasts[MAX_INKS] = {0};
    for (int ink = 0; ink < palette->count; ink++)
        contrasts[ink] = contrast_of(palette, ink, exponent);

    int count = 0;
    bool is_placed[MAX_INKS] = {false};
    for (int placed = 0; placed < palette->count; placed++) {
        int ink = strongest_left(contrasts, palette->count, is_placed), own = 0;
        is_placed[ink] = true;
        while (own < count && !duotone && !is_tint_of(palette, contrasts, ink, ramps[own].inks[0], exponent))
            own++;

        if (own == count) {
            ramps[count++] = (InkRamp){.count = 1, .inks = {ink}, .ends = {1}, .is_duotone = duotone};
            continue;
        }
        InkRamp *ramp = &ramps[own];
        add_faintest(ramp, ink,
                     PEAK * contrasts[ink].strength / contrasts[ramp->inks[ramp->count - 1]].strength);
    }
    return count;
}

/* Each ink rises to its peak, and gives way while the next one rises. */
static double handed_on(const InkRamp *ramp, int rung, double level) {
    double start = rung ? ramp->ends[rung - 1] : 0, end = ramp->ends[rung];
    bool is_last = rung + 1 == ramp->count;
    if (level <= end || is_last)
        return (is_last ? 1 : PEAK) * fmax(0, level - start) / (end - start);

    double gone = fmin(1, (level - end) / (ramp->ends[rung + 1] - end));
    return PEAK * (1 - gone * gone * (3 - 2 * gone));
}

/* No ink gives way: the lightest leads in the highlights, and each darker one starts more slowly. */
static double layered(const InkRamp *ramp, int rung, double level) {
    if (!rung)
        return PEAK * level * (2 - level);
    return (rung + 1 == ramp->count ? 1 : PEAK) * fsot_pow(level, 1 + 1.2 * rung / (ramp->count - 1));
}

void ink_ramp_amounts(const InkRamp *ramp, double level, double *amounts) {
    if (ramp->count == 1) {
        amounts[ramp->inks[0]] = level;
        return;
    }
    for (int rung = 0; rung < ramp->count; rung++)
        amounts[ramp->inks[rung]] =
            ramp->is_duotone ? layered(ramp, rung, level) : handed_on(ramp, rung, level);
}
