/* Turns pictures into one density for each ink. */
#ifndef DOTWORK_SEPARATION_H
#define DOTWORK_SEPARATION_H

#include "kernels/fsot.h"
#include "pipeline/ink/printer.h"
#include "pipeline/picture/picture.h"

/* A value is a load: dot area per unit of paper area. */
typedef struct {
    int count;
    double aspect;
    fsot_density inks[MAX_INKS];
    double mean[MAX_INKS];
    float *values; /* storage for all */
} Densities;

typedef enum { SEPARATE_TONE, SEPARATE_NAIVE, SEPARATE_PLATES } SeparationMethod;

typedef struct {
    SeparationMethod method;
    int count;
    double sharpen;
    Printer printer;
    /* Matches on a lattice of colours, each found when a picture first comes near it. */
    float (*nodes)[MAX_INKS];
    unsigned char *states;
} Separation;

/* Sharpening changes the picture, by a radius that suits `points` dots. */
bool separation_apply(Separation *separation, Picture *picture, double points, Densities *densities,
                      Error *error);
void separation_free(Separation *separation);
void densities_free(Densities *densities);
double densities_total(const Densities *densities);
/* The share of the picture that an ink covers when its dots are sized to this mean load. An ink that has no
 * density is taken to be spread evenly. */
double densities_coverage(const Densities *densities, int ink, double load);

#endif
