/* The fast solver for any problem: ranks come from a sort. */
#ifndef FSOT_SORTED_H
#define FSOT_SORTED_H

#include "kernels/core/task.h"

fsot_status fsot_solve_sorted(Task *task);

#endif
