/* fsot_polish, on points and the densities that they were placed for. */
#pragma once

#include "pipeline/base/solve.h"
#include "pipeline/values/points.h"

/* `limits` has the scales and the mask, if any. The densities have their picture. */
bool polish_points(Context *context, const Densities *inks, fsot_print limits, const fsot_options *options,
                   Reporting reporting, Points *points);
