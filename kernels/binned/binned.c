/* The fast solver in 2D: runs the planned sweeps, scale by scale. */
#include "kernels/binned/binned.h"

#include "kernels/binned/plan.h"
#include "kernels/core/descent.h"

#include <stdlib.h>

typedef struct {
    SolveTask *task;
    const Groups *all;
    Backends *backends;
    bool conflict;
} Solve;

static fsot_status run_sweep(const Solve *solve, const Groups *groups, const bool *is_settled, Sweep sweep,
                             const double *done) {
    Step *paces = malloc(sweep.steps * sizeof *paces);
    if (!paces)
        return fsot_no_memory(solve->task->report);
    for (int step = 0; step < sweep.steps; step++)
        paces[step] = fsot_step_at(step, sweep.steps, sweep.rate, sweep.friction);
    sweep.paces = paces;

    Tiling tiling;
    const Survey survey = {solve->task, groups, is_settled, &sweep, &tiling};
    fsot_status status = fsot_tiling_build(&tiling, solve->task, groups, &sweep)
                             ? fsot_run_sweep(&survey, solve->backends, done)
                             : fsot_stopped(solve->task);
    fsot_tiling_free(&tiling);
    free(paces);
    return status;
}

static fsot_status run_sweeps(const Solve *solve, const Groups *groups, const bool *is_settled) {
    Sweep sweeps[MOST_SWEEPS];
    const int count = fsot_plan_sweeps(solve->task, groups, is_settled, solve->conflict, sweeps);
    double steps = 0, done[2] = {0, 0};
    for (int i = 0; i < count; i++)
        steps += sweeps[i].steps;

    fsot_status status = FSOT_OK;
    for (int i = 0; status == FSOT_OK && i < count; i++) {
        if (i || is_settled)
            fsot_snap_points(solve->task, solve->all);
        done[0] = done[1];
        if (groups == solve->all)
            done[1] = fmin(1, done[0] + sweeps[i].steps / steps);
        status = run_sweep(solve, groups, is_settled, sweeps[i], done);
    }
    return status;
}

/* A tile cannot spread a subclass of which it sees only a few points. While such subclasses hold a small part
 * of the points, they are solved first, on their own scale, and the rest then settles around them. */
static fsot_status solve_scale(const Solve *solve, const Groups *groups) {
    enum { SCARCE_RATIO = 36 };
    size_t count = groups->active_points;
    if (count <= WHOLE_DOMAIN_POINTS)
        return run_sweeps(solve, groups, NULL);

    Groups scarce;
    fsot_status status =
        fsot_groups_build(&scarce, solve->task, count / SCARCE_RATIO) ? FSOT_OK : fsot_stopped(solve->task);
    bool comes_first = status == FSOT_OK && scarce.active_points && scarce.active_points <= count / 16;
    if (comes_first)
        status = solve_scale(solve, &scarce);
    if (status == FSOT_OK)
        status = run_sweeps(solve, groups, comes_first ? scarce.is_active : NULL);
    fsot_groups_free(&scarce);
    return status;
}

fsot_status fsot_solve_binned(SolveTask *task, const Groups *groups, Backends *backends) {
    /* So few points can cross the domain within their usual steps. */
    enum { NEAR_ENOUGH = 3600 };
    Solve solve = {.task = task, .all = groups, .backends = backends};
    solve.conflict =
        task->problem.domain != FSOT_TOROIDAL && fsot_targets_conflict(groups, task->field.plane_count);

    fsot_status status = FSOT_OK;
    if (solve.conflict && groups->active_points > NEAR_ENOUGH)
        status = run_sweep(&solve, groups, NULL, fsot_plan_journey(task, groups), (double[]){0, 0});
    if (status == FSOT_OK)
        status = solve_scale(&solve, groups);

    const Backend *last = backends->choice == USE_CPU ? &backends->cpu : &backends->device;
    snprintf(task->report->kernels, sizeof task->report->kernels, "%s", last->name);
    return status;
}
