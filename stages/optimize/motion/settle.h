/* Lets a frame's dots find their places by the solver. */
#pragma once

#include "stages/optimize/motion/change.h"
#include "stages/optimize/motion/motion.h"

/* In both, the points are in order of ink. */

/* Scales the densities, smoothly, to the dots that are there against the change's `shown`. */
bool fit_targets(const Change *change, const Points *points, Densities *densities);
/* A NULL `mobility` starts afresh. Otherwise it is from 0, for a dot that stays, to 1. */
bool settle_by_solver(const Motion *motion, const Densities *densities, fsot_options options,
                      const float *mobility, Points *points);
