/* One density for each ink. A value is a load: dot area per unit of paper area. */
#pragma once

#include "kernels/fsot.h"
#include "pipeline/values/palette.h"
#include "pipeline/values/polylines.h"

/* What was given up to fit a plot's time. All zero is nothing. */
typedef struct {
    double share;   /* of the ink */
    double seconds; /* that all of it would take */
} Spared;

typedef struct {
    Palette palette;
    double aspect;
    fsot_density inks[MAX_INKS]; /* all of one size */
    double mean[MAX_INKS];
    float *values; /* storage for all, ink after ink */

    double plate_shift;    /* in spacings. Unless it is 0, inks must not rely on avoiding one another */
    bool is_independent;   /* the same, for the sake of the marks */
    bool is_for_marks;     /* they are not plain dots, so a load is that of dots with their diameter */
    fsot_density detail;   /* where tiles are wanted, if it has values. The inks are then plain coverage */
    const float *fineness; /* the picture's own map of detail, a value a pixel; or NULL */
    const float *guides;   /* strokes that steer the marks, a value a pixel from 0 for none; or NULL */
    Polylines contours;    /* drawn beside the marks. Lengths are in widths of the picture, from its corner */
    int contour_ink;
    Spared spared;
    const char *press_profile; /* the path of that which they were separated through, or NULL */
    double ink_limit;          /* of the shares that each ink would cover alone, added up */
    double exponent;           /* light to the power 1 / exponent is what averages */
    /* What the dots should average to, in those values, three a pixel. NULL unless it is to be polished. */
    float *picture;
} Densities;

static inline size_t densities_pixels(const Densities *densities) {
    return (size_t)densities->inks->width * densities->inks->height;
}

/* A copy whose values may be changed. */
bool densities_copy(Pool *pool, const Densities *from, Densities *to);
/* The same, with each pixel made so many a side, and with the picture. */
bool densities_enlarge(Pool *pool, const Densities *from, int factor, Densities *to);
/* After its values have changed. */
void densities_find_means(Densities *densities);
/* Takes what polishing aims at there towards the paper, whose own values are given, so that `share` of it is
 * left. */
void densities_fade_picture(Densities *densities, size_t pixel, const double *paper, double share);

double densities_total(const Densities *densities);
/* Warns of the inks that have next to none of these loads, in a picture that needs some. */
void warn_of_idle_inks(Context *context, const Palette *palette, const double *loads);
