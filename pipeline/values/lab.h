/* CIELAB, with the white of sRGB. */
#pragma once

#include "pipeline/base/units.h"

void lab_from_linear(const double *linear, double *lab);
void lab_from_colour(Colour colour, double *lab);
