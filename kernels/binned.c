/* The fast solver in 2D: how many sweeps a job gets, and how each runs. */
#include "tiling.h"

#include <stdio.h>

/* Up to here one tile covers the domain. Beyond, the directions that a tile needs make small ones cheaper. */
enum { WHOLE_DOMAIN_POINTS = 12000, TILE_POINTS = 4000 };

typedef struct {
    int steps, slices;                     /* with one tile */
    int sweeps, sweep_steps, sweep_slices; /* with many */
    double bins_a_spacing, directions;
} Effort;

static const Effort efforts[] = {
    [FSOT_DRAFT] = {120, 32, 2, 70, 24, 3, 3},
    [FSOT_NORMAL] = {400, 64, 3, 160, 32, 3.3, 4},
    [FSOT_BEST] = {3400, 128, 4, 500, 48, 4.5, 5},
};

/* Returns the number of sweeps. */
static int plan(const Task *task, Sweep *sweep) {
    const Effort *effort = &efforts[task->options.quality];
    const fsot_problem *problem = &task->problem;
    bool strip = fmax(problem->aspect, 1 / problem->aspect) * (double)problem->point_count >
                 MAX_SPACINGS_A_SIDE * MAX_SPACINGS_A_SIDE;
    bool whole = problem->point_count <= WHOLE_DOMAIN_POINTS && problem->domain != FSOT_TOROIDAL && !strip;
    int sweeps = whole ? 1 : effort->sweeps;
    /* On a small torus much of the area lies near a seam, and more sweeps cost little. */
    if (problem->domain == FSOT_TOROIDAL && problem->point_count <= (size_t)2 * WHOLE_DOMAIN_POINTS)
        sweeps *= 2;
    *sweep = (Sweep){.tile_points = whole ? WHOLE_DOMAIN_POINTS : TILE_POINTS,
                     .steps = whole ? effort->steps : effort->sweep_steps,
                     .slices = whole ? effort->slices : effort->sweep_slices,
                     .bins_a_spacing = effort->bins_a_spacing,
                     .cell = whole ? 1 : 1.5,
                     .directions = effort->directions + whole,
                     .rate = task->options.warm_start ? 0.1 : 0.2,
                     .halo = 10};
    if (task->options.steps)
        sweep->steps = (task->options.steps - 1) / sweeps + 1;
    if (task->options.slices)
        sweep->slices = task->options.slices;
    return sweeps;
}

fsot_status fsot_solve_binned(Task *task, const Groups *groups) {
    Backend backend;
    Sweep sweep;
    int sweeps = plan(task, &sweep);
    fsot_status status = fsot_choose_backend(task, &backend);
    if (status == FSOT_OK)
        snprintf(task->report->kernels, sizeof task->report->kernels, "%s", backend.name);
    for (; status == FSOT_OK && sweep.number < sweeps; sweep.number++) {
        Tiling tiling;
        double done[2] = {(double)sweep.number / sweeps, (sweep.number + 1.0) / sweeps};
        if (sweep.number)
            fsot_snap_points(task, groups);
        status = fsot_tiling_build(&tiling, task, &sweep)
                     ? fsot_run_sweep(&(Survey){task, groups, &sweep, &tiling}, &backend, done)
                     : fsot_no_memory(task->report);
        fsot_tiling_free(&tiling);
    }
    return status;
}
