/* One density for each ink. A value is a load: dot area per unit of paper area. */
#ifndef DOTWORK_DENSITIES_H
#define DOTWORK_DENSITIES_H

#include "kernels/fsot.h"
#include "pipeline/ink/palette.h"

typedef struct {
    Palette palette;
    double aspect;
    fsot_density inks[MAX_INKS]; /* all of one size */
    double mean[MAX_INKS];
    float *values; /* storage for all, ink after ink */
} Densities;

static inline size_t densities_pixels(const Densities *densities) {
    return (size_t)densities->inks->width * densities->inks->height;
}

/* A copy whose values may be changed. */
bool densities_copy(Pool *pool, const Densities *from, Densities *to);
double densities_total(const Densities *densities);
/* The share of the picture that an ink covers when its dots are sized to this mean load. Where `densities` is
 * NULL, or has none of the ink, it is taken to be spread evenly. */
double densities_coverage(const Densities *densities, int ink, double load);

#endif
