/* Moves objects apart until no two footprints overlap. */
#ifndef DOTWORK_CLEARANCE_H
#define DOTWORK_CLEARANCE_H

#include "pipeline/values/points.h"

/* Both take points that come from kinds. */

/* The share of the world that their footprints add up to. An outline will do. */
double footprints_share(const Points *points);
/* Each point stays where its kind's density is above zero. */
bool enforce_clearance(Pool *scratch, Points *points);

#endif
