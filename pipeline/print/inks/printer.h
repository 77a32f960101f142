/* What colour given amounts of ink average to, and its inverse: the amounts that best show a colour.
 * An amount, 0 to 1, is the share of the paper that the ink's dots would cover if printed alone. */
#pragma once

#include "pipeline/print/inks/ink_ramp.h"
#include "pipeline/print/inks/reach.h"

typedef struct {
    const char *profile; /* of a CMYK press, or NULL */
    double exponent;     /* Yule-Nielsen: light to the power 1 / exponent is what averages */
    double black, ink_limit;
    double bare_in_solids; /* the share of the paper that no amount of one ink covers */
    bool duotone;
    bool has_flat_black; /* the picture has no steps of shadow that colour under the key could keep apart */
    bool is_polished;    /* as round dots, which may overprint as they like */
    bool independent;    /* each ink is placed without regard to the others */
} Printing;

typedef struct {
    Printing printing; /* without its profile */
    int count;
    /* The dots average to the sum of these x the share that each set of inks leaves bare. */
    double terms[1 << MAX_INKS][3];
    void *press; /* an ICC transform from CMYK that replaces the terms in matching, or NULL */

    InkRamp ramps[MAX_INKS];
    int ramp_count;
    int key;            /* the ramp that makes greys, or -1 */
    bool has_light_ink; /* lighter than the paper */
    Reach reach;
    double darkest_key; /* the L* of that ramp alone */
} Printer;

/* With a profile, the palette's colours become those of the press. */
bool printer_open(Pool *pool, Printer *printer, Palette *palette, const Printing *printing);
/* The amounts that a level of each ramp comes to. */
void printer_amounts(const Printer *printer, const double *levels, double *amounts);
/* CIELAB. */
void printer_predict(const Printer *printer, const double *amounts, double *lab);
void printer_match(const Printer *printer, Colour colour, double *amounts);

/* The loads of dots that print these amounts. With `is_coverage`, an amount is what its ink must cover among
 * the others, as on a press's plate. */
void printer_loads(const Printer *printer, const double *amounts, bool is_coverage, double *loads);
/* What dots of these loads average to when drawn, in values that average. */
void printer_draw(const Printer *printer, const double *loads, double *values);
/* A colour in those values. */
void averaged_values(Colour colour, double exponent, double *values);
/* The same of the paper under each set of inks, by its bits. */
void averaged_overprints(const Palette *palette, double exponent, float (*overprints)[3]);
