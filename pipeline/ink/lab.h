/* CIELAB, with the white of sRGB. */
#ifndef DOTWORK_LAB_H
#define DOTWORK_LAB_H

#include "pipeline/base/units.h"

void lab_from_linear(const double *linear, double *lab);
void lab_from_colour(Colour colour, double *lab);

#endif
