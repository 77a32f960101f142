/* The forward model: Neugebauer's overprint colours with measured overlaps, or a press's ICC profile. */
#include "pipeline/print/inks/printer.h"

#include "kernels/maths/elementary.h"
#include "pipeline/libraries/lcms.h"
#include "pipeline/print/inks/overlap.h"
#include "pipeline/values/lab.h"

#include <math.h>

/* The most colour that goes under a solid black, all inks together. More would deepen it little, and take
 * dots from the rest of the picture. */
#define UNDER_COLOUR 1.5

/* Polishing lets inks overprint where that evens the lightness. They then lie about this far from the
 * solver's overlaps towards those of chance. */
#define POLISHED_CHANCE 0.4

void averaged_values(Colour colour, double exponent, double *values) {
    for (int c = 0; c < 3; c++)
        values[c] = fsot_pow(srgb_to_linear(colour.rgb[c]), 1 / exponent);
}

void averaged_overprints(const Palette *palette, double exponent, float (*overprints)[3]) {
    for (unsigned set = 0; set < 1U << palette->count; set++) {
        double values[3];
        averaged_values(palette_overprint(palette, set), exponent, values);
        for (int c = 0; c < 3; c++)
            overprints[set][c] = (float)values[c];
    }
}

void printer_amounts(const Printer *printer, const double *levels, double *amounts) {
    for (int i = 0; i < printer->ramp_count; i++)
        ink_ramp_amounts(&printer->ramps[i], levels[i], amounts);
}

void printer_loads(const Printer *printer, const double *amounts, bool is_coverage, double *loads) {
    if (is_coverage && !printer->printing.independent) {
        loads_together(amounts, printer->count, loads);
        return;
    }
    for (int i = 0; i < printer->count; i++)
        loads[i] = load_alone(amounts[i] * (1 - printer->printing.bare_in_solids));
}

void printer_draw(const Printer *printer, const double *loads, double *values) {
    const double chance = printer->printing.independent   ? 1
                          : printer->printing.is_polished ? POLISHED_CHANCE
                                                          : 0;
    double by_chance[1 << MAX_INKS] = {1};
    values[0] = values[1] = values[2] = 0;
    for (unsigned inks = 0; inks < 1U << printer->count; inks++) {
        const double *term = printer->terms[inks];
        const unsigned first = inks & -inks;

        /* Inks that fall independently leave bare the product of what each does. */
        if (inks && chance > 0)
            by_chance[inks] = inks == first ? bare_share(&loads[__builtin_ctz(first)], 1, 1)
                                            : by_chance[first] * by_chance[inks ^ first];
        double bare = chance * by_chance[inks];
        if (chance < 1 && (term[0] != 0 || term[1] != 0 || term[2] != 0))
            bare += (1 - chance) * bare_share(loads, printer->count, inks);
        for (int c = 0; c < 3; c++)
            values[c] += term[c] * bare;
    }
}

static void predict_by_profile(const Printer *printer, const double *amounts, double *linear) {
    /* From XYZ under D50, with Bradford adaptation. */
    static const double rows[3][3] = {
        {3.13386, -1.61687, -0.49061}, {-0.97877, 1.91614, 0.03345}, {0.07195, -0.22899, 1.40524}};
    double percent[4], xyz[3];
    for (int i = 0; i < 4; i++)
        percent[i] = 100 * amounts[i];
    transform_apply(printer->press, percent, xyz);
    for (int c = 0; c < 3; c++)
        linear[c] = rows[c][0] * xyz[0] + rows[c][1] * xyz[1] + rows[c][2] * xyz[2];
}

void printer_predict(const Printer *printer, const double *amounts, double *lab) {
    double linear[3], loads[MAX_INKS], exponent = printer->printing.exponent;
    if (printer->press) {
        predict_by_profile(printer, amounts, linear);
    } else {
        printer_loads(printer, amounts, false, loads);
        printer_draw(printer, loads, linear);
        for (int c = 0; c < 3; c++)
            linear[c] *= exponent == 2 ? fabs(linear[c]) : fsot_pow(fabs(linear[c]), exponent - 1);
    }
    lab_from_linear(linear, lab);
}

static bool open_press(Pool *pool, Printer *printer, Palette *palette, const char *path) {
    printer->press = transform_of_press(pool, path);
    if (!printer->press)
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

/* Inclusion and exclusion turn the overprints' colours into one term for each set of absent inks. */
static void make_terms(Printer *printer, const Palette *palette) {
    unsigned sets = 1U << palette->count;
    for (unsigned absent = 0; absent < sets; absent++)
        averaged_values(palette_overprint(palette, ~absent), printer->printing.exponent,
                        printer->terms[absent]);

    for (unsigned bit = 1; bit < sets; bit <<= 1)
        for (unsigned absent = 0; absent < sets; absent++)
            for (int c = 0; absent & bit && c < 3; c++)
                printer->terms[absent][c] -= printer->terms[absent ^ bit][c];
}

/* The colour of these levels, thinned to the ink limit. */
static void predict_within_limit(const Printer *printer, const double *levels, double *lab) {
    double amounts[MAX_INKS] = {0}, total = 0;
    printer_amounts(printer, levels, amounts);
    for (int i = 0; i < printer->count; i++)
        total += amounts[i];
    for (int i = 0; total > printer->printing.ink_limit && i < printer->count; i++)
        amounts[i] *= printer->printing.ink_limit / total;
    printer_predict(printer, amounts, lab);
}

static void copy_lab(double *to, const double *from) {
    for (int axis = 0; axis < 3; axis++)
        to[axis] = from[axis];
}

/* The ends that the paper and single ramps give. Marks the ramps that darken what is beneath them. */
static void find_plain_ends(Printer *printer, const Palette *palette, bool *darkens) {
    enum { KEY_LIGHTNESS = 30, KEY_CHROMA = 15 };
    Reach *reach = &printer->reach;
    double paper[3];
    predict_within_limit(printer, (double[MAX_INKS]){0}, paper);
    copy_lab(reach->darkest, paper);
    copy_lab(reach->lightest, paper);

    printer->key = -1;
    for (int i = 0; i < printer->ramp_count; i++) {
        const InkRamp *ramp = &printer->ramps[i];
        double levels[MAX_INKS] = {0}, solid[3];
        levels[i] = 1;
        predict_within_limit(printer, levels, solid);
        darkens[i] = !palette->inks[ramp->inks[ramp->count - 1]].opaque && solid[0] < paper[0];

        if (solid[0] > reach->lightest[0]) {
            copy_lab(reach->lightest, solid);
            printer->has_light_ink = true;
        }
        if (solid[0] < reach->darkest[0]) {
            copy_lab(reach->darkest, solid);
            printer->key = solid[0] < KEY_LIGHTNESS && fsot_hypot(solid[1], solid[2]) < KEY_CHROMA ? i : -1;
        }
    }
    printer->darkest_key = reach->darkest[0];
}

static double distance_from_black(const Printer *printer, const double *levels) {
    double amounts[MAX_INKS] = {0}, lab[3];
    printer_amounts(printer, levels, amounts);
    printer_predict(printer, amounts, lab);
    return fsot_hypot(lab[0], 0.7 * fsot_hypot(lab[1], lab[2]));
}

/* The ramp that black misses least if it gives up a step, and how far from black that leaves. */
static int most_spare(const Printer *printer, double *levels, double step, double *least) {
    int best = -1;
    *least = INFINITY;
    for (int i = 0; i < printer->ramp_count; i++) {
        double level = levels[i];
        if (level < step)
            continue;
        levels[i] -= step;
        double distance = distance_from_black(printer, levels);
        levels[i] = level;
        if (distance < *least) {
            *least = distance;
            best = i;
        }
    }
    return best;
}

/* Thins an overprint to the ink limit. Inks that can balance one another go on while that gets nearer black.
 */
static void thin_overprint(const Printer *printer, bool can_balance, double *levels) {
    const double step = 1.0 / 64;
    for (;;) {
        double total = 0, distance;
        for (int i = 0; i < printer->ramp_count; i++)
            total += levels[i];
        int spare = most_spare(printer, levels, step, &distance);
        bool is_nearer = can_balance && distance < distance_from_black(printer, levels);
        if (spare < 0 || (total <= printer->printing.ink_limit && !is_nearer))
            return;
        levels[spare] -= step;
    }
}

/* Overprinting goes darker: some colour under the key, or without a key all the inks together. */
static void deepen_black(Printer *printer, const bool *darkens) {
    const double worthwhile = 2; /* in L* */
    int colours = 0;
    for (int i = 0; i < printer->ramp_count; i++)
        colours += darkens[i] && i != printer->key;
    double under = fmax(0, fmin(UNDER_COLOUR, printer->printing.ink_limit - 1));

    double levels[MAX_INKS] = {0}, deep[3];
    for (int i = 0; i < printer->ramp_count; i++)
        if (darkens[i] || i == printer->key)
            levels[i] = printer->key < 0 || i == printer->key ? 1 : fmin(0.6, under / colours);
    if (printer->key < 0)
        thin_overprint(printer, colours >= 3, levels);
    predict_within_limit(printer, levels, deep);
    if (deep[0] > printer->reach.darkest[0] - worthwhile)
        return;

    /* Three colours under a key can balance one another, so greys stay grey. */
    if (colours >= 3 && printer->key >= 0)
        deep[1] = deep[2] = 0;
    copy_lab(printer->reach.darkest, deep);
}

bool printer_open(Pool *pool, Printer *printer, Palette *palette, const Printing *printing) {
    *printer = (Printer){.printing = *printing, .count = palette->count};
    printer->printing.profile = NULL;
    if (printing->profile && !open_press(pool, printer, palette, printing->profile))
        return false;
    make_terms(printer, palette);
    printer->ramp_count = ink_ramps_find(palette, printing->exponent, printing->duotone, printer->ramps);

    bool darkens[MAX_INKS] = {false};
    find_plain_ends(printer, palette, darkens);
    if (!printing->has_flat_black || printer->key < 0 || printer->press)
        deepen_black(printer, darkens);
    return printer->reach.lightest[0] - printer->reach.darkest[0] > 0.2 ||
           misuse(pool->context, "these inks do not show on this paper");
}
