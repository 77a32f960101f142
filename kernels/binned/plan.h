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

enum { SWEEPS_A_SCALE = 2 };

/* For many rare classes within a few common ones, as with many colours. */
typedef struct {
    Sweep rare[SWEEPS_A_SCALE], common[SWEEPS_A_SCALE];
    double common_weight; /* multiplies that of the common classes, during the rare ones' sweeps */
} TwoScales;

TwoScales fsot_plan_two_scales(const SolveTask *task, const Groups *groups);
