/* Moves objects apart until no two footprints overlap. */
#pragma once

#include "pipeline/values/points.h"

/* Both take points that come from kinds. */

/* The share of the world that their footprints add up to. An outline will do. */
double footprints_share(const Points *points);
/* Of the kinds in one wave. Each point stays where its kind's density, if there are any, is above zero. */
bool enforce_clearance(Pool *scratch, Points *points, const fsot_density *densities, int wave);
