/* What colour given amounts of ink average to, and its inverse: the amounts that best show a colour.
 * An amount, 0 to 1, is the share of the paper that the ink's dots would cover if printed alone. */
#ifndef DOTWORK_PRINTER_H
#define DOTWORK_PRINTER_H

#include "pipeline/ink/palette.h"

typedef struct {
    int count;
    double exponent; /* Yule-Nielsen: light to the power 1 / exponent is what averages */
    double terms[1 << MAX_INKS]
                [3]; /* that average is the sum of these x the share each set of inks leaves bare */
    void *press;     /* an ICC transform from CMYK that replaces the terms, or NULL */
    double darkest[3], lightest[3]; /* what black and white in the picture become, as averaged values */
    int key;                        /* the neutral ink that makes greys, or -1 */
    bool has_light_ink;             /* lighter than the paper */
    double black, ink_limit;
} Printer;

/* With a `profile`, the palette's colours become those of the press. */
bool printer_open(Pool *pool, Printer *printer, Palette *palette, const char *profile, double exponent);
/* Linear sRGB. */
void printer_predict(const Printer *printer, const double *amounts, double *linear);
/* Uses `black` and `ink_limit`. */
void printer_match(const Printer *printer, Colour colour, double *amounts);

void lab_from_linear(const double *linear, double *lab);

#endif
