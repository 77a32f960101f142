/* How evenly a set of points follows a density. docs/method.md defines the scores. */
#pragma once

#include "kernels/fsot.h"
#include "pipeline/base/neighbours.h"

enum { POINT_COUNT, GRAIN, MOTTLE, SPACING, LATTICE, STRAYS, SCORE_COUNT };
enum { FEWEST_SCORED = 7 };

/* A spectrum reaches two cycles a spacing each way, in this many bins. */
enum { SPECTRUM_REACH = 64, SPECTRUM_SIDE = 2 * SPECTRUM_REACH + 1 };

/* Spots are (u, v). The density's pixels are square, and it has some mass. */
bool score_points(Context *context, const Vec2 *spots, size_t count, const fsot_density *density,
                  double *scores);
/* Adds `weight` x the power of points less density. Random points give 1 everywhere. Of a large set it takes
 * the middle, 128 spacings wide. */
bool add_spectrum(Context *context, const Vec2 *spots, size_t count, const fsot_density *density,
                  double weight, float *spectrum);
/* Fills in SPECTRUM_REACH means, one a ring. */
void radial_average(const float *spectrum, double *rings);
