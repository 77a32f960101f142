/* The library's entry points for point sets: prepare the task, and hand it to the solver that suits it. */
#include "kernels/binned/binned.h"
#include "kernels/choose_backend.h"
#include "kernels/paper/paper.h"
#include "kernels/sorted/sorted.h"

static bool suits_bins(const SolveTask *task, const Groups *groups) {
    return task->options.solver == FSOT_FAST && task->problem.dimensions == 2 && groups->coupling &&
           task->options.axis_share == 0 && task->problem.blend == FSOT_MIX;
}

static fsot_status improve(SolveTask *task, const Groups *groups) {
    if (suits_bins(task, groups)) {
        Backends backends;
        fsot_status status = fsot_choose_backends(task, &backends);
        return status == FSOT_OK ? fsot_solve_binned(task, groups, &backends) : status;
    }

    if (task->options.backend == FSOT_BACKEND_CUDA) {
        fsot_status status = fsot_check_backend(FSOT_BACKEND_CUDA, task->report);
        if (status != FSOT_OK)
            return status;
        (void)fsot_fail(task->report, FSOT_OK, "this job needs a real sort, so it runs on the CPU");
    }
    return task->options.solver == FSOT_PAPER ? fsot_solve_paper(task) : fsot_solve_sorted(task);
}

static fsot_status place(SolveTask *task) {
    Groups groups;
    fsot_status status = fsot_begin_points(task, &groups);
    if (status == FSOT_OK && !task->options.start_only)
        status = improve(task, &groups);
    if (status == FSOT_OK)
        fsot_snap_points(task, &groups);
    fsot_groups_free(&groups);

    if (task->progress->cancelled)
        return fsot_stopped(task);
    if (status == FSOT_OK)
        fsot_progress_tell(task->progress, 1);
    return status;
}

fsot_status fsot_solve(const fsot_problem *problem, const fsot_options *options, float *points,
                       fsot_report *report) {
    fsot_report unread;
    Progress progress;
    SolveTask task = {.report = report ? report : &unread, .progress = &progress};
    task.points = points;
    *task.report = (fsot_report){0};
    if (!problem || (!points && problem->point_count))
        return fsot_fail(task.report, FSOT_INVALID, "the problem and the points must not be NULL");

    fsot_status status = fsot_task_open(&task, problem, options);
    if (status == FSOT_OK && problem->point_count)
        status = place(&task);
    fsot_task_close(&task);
    return status;
}

fsot_status fsot_start(const fsot_problem *problem, uint64_t seed, float *points, fsot_report *report) {
    return fsot_solve(problem, &(fsot_options){.seed = seed, .threads = 1, .start_only = true}, points,
                      report);
}
