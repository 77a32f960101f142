#include "kernels/choose_backend.h"

#include "kernels/binned/binned.h"

/* A block solves a tile, so a device needs dozens of tiles in a round to outrun the CPU and pay for its
 * start. */
#ifndef FSOT_CUDA_WORTHWHILE_POINTS
#define FSOT_CUDA_WORTHWHILE_POINTS 400000
#endif

#ifndef FSOT_WITH_CUDA
fsot_status fsot_cuda_backend(Backend *backend, fsot_report *report) {
    (void)backend;
    return fsot_fail(report, FSOT_UNAVAILABLE, "cannot use CUDA: this build was made without it");
}
#endif

fsot_status fsot_check_backend(fsot_backend backend, fsot_report *report) {
    fsot_report unread;
    report = report ? report : &unread;
    *report = (fsot_report){0};
    Backend found;
    return backend == FSOT_BACKEND_CUDA ? fsot_cuda_backend(&found, report) : FSOT_OK;
}

enum { TRIAL_POINTS = 128 };

/* A few steps of a tiny two-group torus, which has a halo and so uses every part of the kernels. */
static bool solve_trial(const Backend *backend, float *points) {
    const fsot_knot half[] = {{0, 1}, {0.5, 1}};
    const fsot_class classes[] = {{.knots = half, .knot_count = 2}, {0}};
    const fsot_problem problem = {
        .point_count = TRIAL_POINTS, .domain = FSOT_TOROIDAL, .classes = classes, .class_count = 2};
    const fsot_options options = {.quality = FSOT_DRAFT, .threads = 1, .steps = 8, .slices = 8};

    fsot_report unread;
    Progress progress;
    Task task = {.report = &unread, .progress = &progress};
    task.points = points;
    Groups groups = {0};
    bool solved = fsot_task_open(&task, &problem, &options) == FSOT_OK &&
                  fsot_begin_points(&task, &groups) == FSOT_OK &&
                  fsot_solve_binned(&task, &groups, backend) == FSOT_OK;
    fsot_groups_free(&groups);
    fsot_task_close(&task);
    return solved;
}

static bool agrees_with_cpu(const Backend *device) {
    Backend cpu;
    fsot_report unread;
    float expected[2 * TRIAL_POINTS], found[2 * TRIAL_POINTS];
    if (fsot_cpu_backend(FSOT_SIMD_AUTO, &cpu, &unread) != FSOT_OK || !solve_trial(&cpu, expected) ||
        !solve_trial(device, found))
        return false;

    for (int i = 0; i < 2 * TRIAL_POINTS; i++)
        if (!(fabsf(expected[i] - found[i]) < 1e-4F))
            return false;
    return true;
}

fsot_status fsot_choose_backend(const Task *task, Backend *backend) {
    if (task->options.backend == FSOT_BACKEND_CUDA)
        return fsot_cuda_backend(backend, task->report);
    fsot_report unread;
    if (task->options.backend == FSOT_BACKEND_AUTO && task->options.simd == FSOT_SIMD_AUTO &&
        task->problem.point_count >= FSOT_CUDA_WORTHWHILE_POINTS &&
        fsot_cuda_backend(backend, &unread) == FSOT_OK) {
        if (agrees_with_cpu(backend))
            return FSOT_OK;
        (void)fsot_fail(task->report, FSOT_OK,
                        "the GPU failed its check against the CPU, so the CPU was used");
    }
    return fsot_cpu_backend(task->options.simd, backend, task->report);
}
