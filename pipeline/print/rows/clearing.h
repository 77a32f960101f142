/* Makes room in densities for their contours. */
#pragma once

#include "pipeline/values/densities.h"

typedef struct {
    double clearance;     /* between a contour's side and a mark's place, in widths of the picture */
    double load_of_solid; /* at which marks would put down as much ink as a contour does */
} ContourClearing;

/* No mark is left within the clearance, which shrinks in the shadows. The marks about it make up for those,
 * less the contour's own ink. */
bool clear_for_contours(Context *context, ContourClearing clearing, Densities *densities);
