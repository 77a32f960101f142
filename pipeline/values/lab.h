/* CIELAB, with the white of sRGB. */
#pragma once

#include "pipeline/base/units.h"

void lab_from_linear(const double *linear, double *lab);
void lab_from_colour(Colour colour, double *lab);
void linear_from_lab(const double *lab, double *linear);

/* The plain one, of 1976. */
double lab_distance(const double *first, const double *second);
