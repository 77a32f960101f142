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

static bool is_common(const fsot_class *class) {
    const double least_share = 0.25;
    return !class->knots || class->knots[class->knot_count - 1].at - class->knots[0].at >= least_share;
}

/* Runs sweeps for other classes than the problem's own. */
static fsot_status run_for_classes(const Solve *solve, const fsot_class *classes, int class_count,
                                   const Sweep *sweeps, const double *done) {
    SolveTask task = *solve->task;
    task.problem.classes = classes;
    task.problem.class_count = class_count;
    Groups groups;
    fsot_status status = fsot_groups_build(&groups, &task, SIZE_MAX) ? FSOT_OK : fsot_stopped(solve->task);
    for (int i = 0; status == FSOT_OK && groups.active_points && i < SWEEPS_A_SCALE; i++) {
        fsot_snap_points(solve->task, solve->all);
        status = run_sweep(solve, &groups, NULL, sweeps[i], done + i);
    }
    fsot_groups_free(&groups);
    return status;
}

/* The rare classes are spread on coarse bins, in which the common ones are mostly noise, and so count for
 * less. Those then settle on fine bins by themselves, by moves too small to matter to the rare. */
static fsot_status solve_two_scales(const Solve *solve) {
    static const double done[2 * SWEEPS_A_SCALE + 1] = {0, 0.35, 0.7, 0.75, 1};
    const fsot_problem *problem = &solve->task->problem;
    const TwoScales plan = fsot_plan_two_scales(solve->task, solve->all);
    fsot_class *all = malloc((size_t)2 * problem->class_count * sizeof *all);
    if (!all)
        return fsot_no_memory(solve->task->report);

    fsot_class *common = all + problem->class_count;
    int common_count = 0;
    for (int c = 0; c < problem->class_count; c++) {
        all[c] = problem->classes[c];
        if (!is_common(&all[c]))
            continue;
        common[common_count++] = all[c];
        all[c].weight = (all[c].weight > 0 ? all[c].weight : 1) * plan.common_weight;
    }

    fsot_status status = run_for_classes(solve, all, problem->class_count, plan.rare, done);
    if (status == FSOT_OK && common_count)
        status = run_for_classes(solve, common, common_count, plan.common, done + SWEEPS_A_SCALE);
    free(all);
    return status;
}

/* Some classes are far rarer than all the others, which are common. */
static bool has_two_scales(const Solve *solve) {
    const double most_rare_share = 1 / 70.0;
    const fsot_problem *problem = &solve->task->problem;
    double rare_share = 0;
    for (const fsot_class *class = problem->classes; class < problem->classes + problem->class_count;
         class ++) {
        if (is_common(class))
            continue;
        const double share = class->knots[class->knot_count - 1].at - class->knots[0].at;
        if (share > most_rare_share)
            return false;
        rare_share += share;
    }
    return rare_share > 0.99 && !solve->conflict && !solve->task->options.warm_start &&
           problem->point_count > WHOLE_DOMAIN_POINTS;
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
        status = has_two_scales(&solve) ? solve_two_scales(&solve) : solve_scale(&solve, groups);

    const Backend *last = backends->choice == USE_CPU ? &backends->cpu : &backends->device;
    snprintf(task->report->kernels, sizeof task->report->kernels, "%s", last->name);
    return status;
}
