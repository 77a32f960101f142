/* How many sweeps a job gets, and how each runs. */
#pragma once

#include "kernels/binned/tiling.h"

/* Up to here one tile covers the domain, so that no scale is left uneven. */
enum { WHOLE_DOMAIN_POINTS = 12000, MOST_SWEEPS = 8 };

/* Fills in the sweeps, but for their paces. Returns how many there are. */
int fsot_plan_sweeps(const SolveTask *task, const Groups *groups, const bool *is_settled, bool conflict,
                     Sweep *sweeps);
/* Where targets conflict, points must travel far from their start. This coarse sweep over the whole domain,
 * with long steps, takes them there. */
Sweep fsot_plan_journey(const SolveTask *task, const Groups *groups);
