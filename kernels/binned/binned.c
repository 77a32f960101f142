/* The fast solver in 2D: how many sweeps a job gets, and how each runs. */
#include "kernels/binned/binned.h"

#include "kernels/binned/tiling.h"

/* Up to here one tile covers the domain. Beyond, the directions that a tile needs make small ones cheaper. */
enum { WHOLE_DOMAIN_POINTS = 12000, TILE_POINTS = 3600 };
/* Targets that conflict leave forces that reach across tiles, so they keep one tile for longer. */
enum { WHOLE_CONFLICT_POINTS = 100000 };

typedef struct {
    int steps, slices;                     /* with one tile */
    int sweeps, sweep_steps, sweep_slices; /* with many */
    double bins_a_spacing, directions;
} Effort;

static const Effort efforts[] = {
    [FSOT_DRAFT] = {120, 32, 2, 60, 24, 3, 2.6},
    [FSOT_NORMAL] = {360, 64, 3, 120, 32, 3.2, 3.3},
    [FSOT_BEST] = {1550, 160, 4, 500, 48, 4.5, 5},
};

static bool mostly_pinned(const Task *task) {
    size_t pinned = 0;
    for (size_t i = 0; task->options.mobility && i < task->problem.point_count; i++)
        pinned += task->options.mobility[i] == 0;
    return 2 * pinned > task->problem.point_count;
}

/* Returns the number of sweeps. */
static int plan(const Task *task, size_t count, bool conflict, Sweep *sweep) {
    const Effort *effort = &efforts[task->options.quality];
    const fsot_problem *problem = &task->problem;
    bool strip = fmax(problem->aspect, 1 / problem->aspect) * (double)count >
                 MAX_SPACINGS_A_SIDE * MAX_SPACINGS_A_SIDE;

    /* A warm start needs fewer sweeps. Where few points move, the tables outweigh the steps, and smaller
     * tiles save on them. */
    bool touch_up = mostly_pinned(task);
    bool whole = (conflict && count <= WHOLE_CONFLICT_POINTS) ||
                 (count <= (touch_up ? TILE_POINTS : WHOLE_DOMAIN_POINTS) &&
                  problem->domain != FSOT_TOROIDAL && !strip);
    int sweeps = whole ? 1 : task->options.warm_start ? 2 : effort->sweeps;

    /* On a small torus much of the area lies near a seam, and more sweeps cost little. */
    if (problem->domain == FSOT_TOROIDAL && count <= (size_t)2 * WHOLE_DOMAIN_POINTS)
        sweeps *= 2;
    *sweep =
        (Sweep){.is_whole = whole,
                .tile_points = touch_up ? TILE_POINTS / 2 : TILE_POINTS,
                .steps = whole ? effort->steps : effort->sweep_steps,
                .slices = whole ? effort->slices : effort->sweep_slices,
                .bins_a_spacing = effort->bins_a_spacing,
                /* Several classes cannot all be met exactly, and their errors hide a coarser raster's. */
                .cell = whole && !conflict                                               ? 1
                        : problem->class_count > 1 && task->options.quality != FSOT_BEST ? 2.3
                                                                                         : 1.5,
                .directions = whole && !conflict ? 1.4 * effort->directions : effort->directions,
                .rate = 0.2,
                .force_range = conflict ? 8 : 1,
                .halo = task->options.warm_start ? 6 : 9};
    if (task->options.steps)
        sweep->steps = (task->options.steps - 1) / sweeps + 1;
    if (task->options.slices)
        sweep->slices = task->options.slices;
    return sweeps;
}

typedef struct {
    Task *task;
    const Groups *all;
    const Backend *backend;
    bool conflict;
} Solve;

static fsot_status run_sweep(const Solve *solve, const Groups *groups, const bool *is_settled,
                             const Sweep *sweep, const double *done) {
    Tiling tiling;
    const Survey survey = {solve->task, groups, is_settled, sweep, &tiling};
    fsot_status status = fsot_tiling_build(&tiling, solve->task, groups, sweep)
                             ? fsot_run_sweep(&survey, solve->backend, done)
                             : fsot_stopped(solve->task);
    fsot_tiling_free(&tiling);
    return status;
}

/* Where targets conflict, points must travel far from their start. One coarse sweep over the whole
 * domain, with long steps, takes them there. */
static fsot_status carry_far(const Solve *solve) {
    double spacings = sqrt((double)solve->all->active_points);
    Sweep sweep = {.is_whole = true,
                   .tile_points = TILE_POINTS,
                   .steps = solve->task->options.quality == FSOT_DRAFT ? 100 : 200,
                   .slices = 32,
                   .bins_a_spacing = fmin(2, 200 / spacings),
                   .cell = 1.5,
                   .directions = fmin(2, 250 / spacings),
                   .rate = fmax(0.2, spacings / 300),
                   .force_range = fmax(1, spacings * spacings / 4000)};
    return run_sweep(solve, solve->all, NULL, &sweep, (double[]){0, 0});
}

/* The start has a few points too many here and too few there. A tile answers such errors by pulling away from
 * its edges, and what the last sweep does there stays as a seam. Short, coarse sweeps even them out first. */
static fsot_status even_out(const Solve *solve, const Groups *groups, const bool *is_settled) {
    enum { SWEEPS = 3, FIRST_NUMBER = 13 };
    Sweep sweep = {.number = FIRST_NUMBER,
                   .tile_points = (size_t)6 * TILE_POINTS,
                   .steps = 26,
                   .slices = 24,
                   .bins_a_spacing = 1.5,
                   .cell = 2,
                   .directions = 1.2,
                   .rate = 0.2,
                   .force_range = 1,
                   .halo = 18};
    if (solve->task->options.steps)
        sweep.steps = (int)fmin(sweep.steps, solve->task->options.steps);

    fsot_status status = FSOT_OK;
    for (; status == FSOT_OK && sweep.number < FIRST_NUMBER + SWEEPS; sweep.number++)
        status = run_sweep(solve, groups, is_settled, &sweep, (double[]){0, 0});
    return status;
}

static fsot_status run_sweeps(const Solve *solve, const Groups *groups, const bool *is_settled) {
    const Task *task = solve->task;
    Sweep sweep;
    int sweeps = plan(task, groups->active_points, solve->conflict, &sweep);
    double share = groups == solve->all ? 1.0 / sweeps : 0;
    bool is_rough = !sweep.is_whole && groups->active_points > TILE_POINTS && !task->options.warm_start;
    fsot_status status = is_rough ? even_out(solve, groups, is_settled) : FSOT_OK;

    for (; status == FSOT_OK && sweep.number < sweeps; sweep.number++) {
        double done[2] = {sweep.number * share, (sweep.number + 1) * share};
        if (sweep.number || is_settled)
            fsot_snap_points(task, solve->all);
        status = run_sweep(solve, groups, is_settled, &sweep, done);
    }
    return status;
}

/* A tile cannot spread a subclass of which it sees only a few points. While such subclasses hold a small part
 * of the points, they are solved first, on their own scale, and the rest then settles around them. */
static fsot_status solve_scale(const Solve *solve, const Groups *groups) {
    enum { FEWEST_IN_A_TILE = 100 };
    size_t count = groups->active_points;
    if (count <= WHOLE_DOMAIN_POINTS)
        return run_sweeps(solve, groups, NULL);

    Groups scarce;
    fsot_status status = fsot_groups_build(&scarce, solve->task, count * FEWEST_IN_A_TILE / TILE_POINTS)
                             ? FSOT_OK
                             : fsot_stopped(solve->task);
    bool comes_first = status == FSOT_OK && scarce.active_points && scarce.active_points <= count / 16;
    if (comes_first)
        status = solve_scale(solve, &scarce);
    if (status == FSOT_OK)
        status = run_sweeps(solve, groups, comes_first ? scarce.is_active : NULL);
    fsot_groups_free(&scarce);
    return status;
}

fsot_status fsot_solve_binned(Task *task, const Groups *groups, const Backend *backend) {
    Solve solve = {.task = task, .all = groups, .backend = backend};
    snprintf(task->report->kernels, sizeof task->report->kernels, "%s", backend->name);
    solve.conflict =
        task->problem.domain != FSOT_TOROIDAL && fsot_targets_conflict(groups, task->field.plane_count);

    fsot_status status = FSOT_OK;
    if (solve.conflict && groups->active_points > TILE_POINTS)
        status = carry_far(&solve);
    return status == FSOT_OK ? solve_scale(&solve, groups) : status;
}
