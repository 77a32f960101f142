/* A step chart: patches of dots from bare paper to solid, in a frame that a scan is found by.
 *
 * Lengths are in the diameters of its dots, from a corner of the frame. So a scan needs no known resolution.
 */
#pragma once

#include "pipeline/values/points.h"

enum { CHART_PATCHES = 8, PATCH_SIDE = 24, CHART_WIDTH = 116, CHART_HEIGHT = 60 };

/* A square lattice of so many dots a side, each in the middle of its cell. */
typedef struct {
    double x, y;
    int dots;
} ChartPatch;

/* From the lightest. */
ChartPatch chart_patch(int index);
/* The share of it that dots of this diameter cover. */
double patch_coverage(ChartPatch patch, double diameter);

/* The points have their page. `diameter` is in mm, and they are drawn `enlarged` times that. */
bool chart_points(Pool *pool, Colour ink, double diameter, double enlarged, Points *points);
