/* The fast solver in 2D: ranks come from bins, tile by tile. */
#pragma once

#include "kernels/binned/tile.h"
#include "kernels/core/groups.h"

/* Needs the groups' couplings. */
fsot_status fsot_solve_binned(SolveTask *task, const Groups *groups, Backends *backends);
