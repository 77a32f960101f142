/* libfsot's calls, on a context: with its threads, its cancellation, and failures as its errors. */
#pragma once

#include "kernels/core/progress.h"
#include "pipeline/base/context.h"

/* Only a stage's one long solve should report its progress. */
typedef enum { SOLVE_QUIETLY, SOLVE_WITH_PROGRESS } Reporting;

/* For the kernels' helpers: it is cancelled when the run must stop. */
void progress_of_context(Context *context, Progress *progress);
fsot_options solver_options(Context *context, fsot_options options, Reporting reporting);
/* Turns a call's outcome into the context's error or warning. */
bool solver_outcome(Context *context, fsot_status status, const fsot_report *report);
/* `report` may be NULL. */
bool solve_points(Context *context, const fsot_problem *problem, const fsot_options *options,
                  Reporting reporting, float *points, fsot_report *report);
bool start_points(Context *context, const fsot_problem *problem, uint64_t seed, float *points);
/* Fails where solve_points would refuse the problem, at the cost of placing one point. */
bool solver_accepts(Context *context, const fsot_problem *problem);
