/* How this solver's dots cover paper. A load is dot area per unit of paper area, counting overlaps twice. */
#pragma once

#include "pipeline/values/densities.h"

/* The share of the paper that the inks whose bits are set leave bare, given the loads of all `count` inks. */
double bare_share(const double *loads, int count, unsigned inks);
/* The load at which an ink printed alone covers this share. */
double load_alone(double coverage);
/* The loads at which inks printed together each cover their own share. */
void loads_together(const double *coverages, int count, double *loads);
/* The share of the picture that an ink covers when its dots are sized to this mean load. Where `densities` is
 * NULL, or has none of the ink, it is taken to be spread evenly. */
double densities_coverage(const Densities *densities, int ink, double load);
