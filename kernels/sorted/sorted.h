/* The fast solver for any problem: ranks come from a sort. */
#pragma once

#include "kernels/core/task.h"

fsot_status fsot_solve_sorted(SolveTask *task);
