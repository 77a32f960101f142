/* Chooses between the CPU and CUDA back ends. */
#include "tiling.h"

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

/* A few steps of a tiny two-group torus, which has a halo and so uses every part of the kernels. */
static bool device_agrees(void) {
    enum { POINTS = 128 };
    const fsot_knot half[] = {{0, 1}, {0.5, 1}};
    const fsot_class classes[] = {{.knots = half, .knot_count = 2}, {0}};
    fsot_problem problem = {
        .point_count = POINTS, .domain = FSOT_TOROIDAL, .classes = classes, .class_count = 2};
    float points[2][2 * POINTS];
    for (int device = 0; device < 2; device++) {
        fsot_options options = {.quality = FSOT_DRAFT,
                                .backend = device ? FSOT_BACKEND_CUDA : FSOT_BACKEND_CPU,
                                .threads = 1,
                                .steps = 8,
                                .slices = 8};
        if (fsot_solve(&problem, &options, points[device], NULL) != FSOT_OK)
            return false;
    }
    for (int i = 0; i < 2 * POINTS; i++)
        if (!(fabsf(points[0][i] - points[1][i]) < 1e-4F))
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
        if (device_agrees())
            return FSOT_OK;
        (void)fsot_fail(task->report, FSOT_OK,
                        "the GPU failed its check against the CPU, so the CPU was used");
    }
    return fsot_cpu_backend(task->options.simd, backend, task->report);
}
