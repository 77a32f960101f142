#include "kernels/choose_backend.h"

/* Starting a device takes some tenths of a second, which a smaller job could not win back. */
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

fsot_status fsot_choose_backends(const SolveTask *task, Backends *backends) {
    const fsot_options *options = &task->options;
    *backends = (Backends){.choice = options->backend == FSOT_BACKEND_CUDA ? USE_DEVICE : USE_CPU};
    if (backends->choice == USE_DEVICE)
        return fsot_cuda_backend(&backends->device, task->report);

    fsot_report unread;
    bool is_open = options->backend == FSOT_BACKEND_AUTO && options->simd == FSOT_SIMD_AUTO;
    if (is_open && task->problem.point_count >= FSOT_CUDA_WORTHWHILE_POINTS &&
        fsot_cuda_backend(&backends->device, &unread) == FSOT_OK)
        backends->choice = TRY_DEVICE;
    return fsot_cpu_backend(options->simd, &backends->cpu, task->report);
}
