#include "pipeline/base/solve.h"

#include "pipeline/base/journal.h"
#include "pipeline/base/threads.h"

static bool goes_on(void *context, double done) {
    (void)done;
    return context_continues(context);
}

static bool report_progress(void *context, double done) {
    return context_progress(context, done);
}

void progress_of_context(Context *context, Progress *progress) {
    fsot_progress_begin(progress, &(fsot_options){.progress = goes_on, .user = context});
}

fsot_options solver_options(Context *context, fsot_options options, Reporting reporting) {
    options.threads = context_threads(context);
    options.progress = reporting == SOLVE_WITH_PROGRESS ? report_progress : goes_on;
    options.user = context;
    return options;
}

bool solver_outcome(Context *context, fsot_status status, const fsot_report *report) {
    if (status == FSOT_OUT_OF_MEMORY)
        return no_memory(context);
    if (status != FSOT_OK)
        return fail(context, "%s", report->message);
    if (*report->message)
        warn(context, "%s", report->message);
    return true;
}

bool solve_points(Context *context, const fsot_problem *problem, const fsot_options *options,
                  Reporting reporting, float *points, fsot_report *report) {
    fsot_report unread;
    report = report ? report : &unread;
    fsot_options own = solver_options(context, *options, reporting);
    return context_continues(context) &&
           solver_outcome(context, fsot_solve(problem, &own, points, report), report);
}

bool start_points(Context *context, const fsot_problem *problem, uint64_t seed, float *points) {
    /* fsot_start takes no callback, and so could not be cancelled. */
    const fsot_options options = {.seed = seed, .start_only = true};
    return solve_points(context, problem, &options, SOLVE_QUIETLY, points, NULL);
}

bool solver_accepts(Context *context, const fsot_problem *problem) {
    fsot_problem small = *problem;
    small.point_count = problem->point_count ? 1 : 0;
    float point[FSOT_MAX_DIMENSIONS];
    return start_points(context, &small, 0, point);
}
