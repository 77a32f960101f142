/* Brings a picture within what some inks can print, changing only what lies near its two ends. */
#pragma once

#include "pipeline/base/units.h"

/* In CIELAB: what the picture's black and white become. */
typedef struct {
    double darkest[3], lightest[3];
} Reach;

/* The CIELAB to print for a colour. Its chroma is kept, so it may still be out of the inks' gamut. */
void reach_aim(const Reach *reach, Colour colour, double *lab);
