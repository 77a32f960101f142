/* The algorithm as published. */
#pragma once

#include "kernels/core/task.h"

fsot_status fsot_solve_paper(SolveTask *task);
/* The paper's 1D step: the offset of each of `count` sorted points towards its bin of sorted samples. */
void fsot_paper_offsets(const double *points, size_t count, const double *samples, int samples_a_point,
                        bool correct, double *offsets);
