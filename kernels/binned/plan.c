/* A point's neighbours sort themselves out by the number of steps, hardly by the slices in each; and the
 * directions that a tile needs grow with its width. So rough sweeps take many cheap steps on small tiles, and
 * a short, fine one removes their noise and their seams. */
#include "kernels/binned/plan.h"
#include "kernels/maths/elementary.h"

/* Targets that conflict leave forces that reach across tiles, so they keep one tile for longer;
 * but less so with more groups, whose tables would fill the memory. */
enum { WHOLE_CONFLICT_POINTS = 100000, CONFLICT_GROUPS = 64 };

typedef struct {
    int steps, slices;
    double bins_a_spacing, cell, directions, rate, friction;
} Pass;

static const Pass whole_passes[] = {[FSOT_DRAFT] = {140, 24, 2.9, 0.9, 4, 0.16, 1.3},
                                    [FSOT_NORMAL] = {480, 28, 3.1, 0.75, 6, 0.14, 1.4},
                                    [FSOT_BEST] = {2400, 64, 4.2, 0.8, 8, 0.17, 1.2}};

/* One group settles so well that the noise of the bins is what is left. Smoothing the forces removes that. */
static const Pass lone_best_pass = {800, 48, 3.1, 0.7, 10, 0.25, 1.15};
static const Pass conflict_passes[] = {[FSOT_DRAFT] = {120, 24, 3, 2.3, 2, 0.2, 1},
                                       [FSOT_NORMAL] = {360, 32, 3, 2.3, 2.8, 0.2, 1},
                                       [FSOT_BEST] = {1550, 160, 4.5, 1.5, 5, 0.2, 1}};

typedef struct {
    int rough_sweeps;
    Pass rough, fine;
} Passes;

static const Passes one_group[] = {
    [FSOT_DRAFT] = {1, {100, 6, 2, 1.2, 4, 0.15, 1.5}, {40, 12, 2.6, 1, 4.4, 0.07, 1.5}},
    [FSOT_NORMAL] = {1, {190, 8, 2.3, 1, 5, 0.12, 2}, {70, 16, 2.8, 0.9, 8, 0.05, 2}},
    [FSOT_BEST] = {3, {900, 16, 2.8, 0.8, 6, 0.11, 1.6}, {300, 24, 3.5, 0.8, 9, 0.04, 2}}};

/* Several classes cannot all be met exactly, and their errors hide those of coarser bins and rasters. */
static const Passes many_groups[] = {
    [FSOT_DRAFT] = {1, {116, 6, 1.8, 1.6, 3.3, 0.22, 1.3}, {40, 10, 2.8, 1.4, 3.6, 0.11, 1.3}},
    [FSOT_NORMAL] = {1, {290, 8, 1.9, 1.2, 3.8, 0.2, 1.3}, {86, 16, 2.9, 1.1, 5.6, 0.12, 1.3}},
    [FSOT_BEST] = {3, {900, 16, 2.4, 1, 5, 0.2, 1.3}, {300, 24, 3.5, 1, 7, 0.1, 1.3}}};

static Sweep sweep_of(Pass pass) {
    return (Sweep){.steps = pass.steps,
                   .slices = pass.slices,
                   .bins_a_spacing = pass.bins_a_spacing,
                   .cell = pass.cell,
                   .directions = pass.directions,
                   .rate = pass.rate,
                   .friction = pass.friction,
                   .force_range = 1};
}

static bool mostly_pinned(const SolveTask *task) {
    size_t pinned = 0;
    for (size_t i = 0; task->options.mobility && i < task->problem.point_count; i++)
        pinned += task->options.mobility[i] == 0;
    return 2 * pinned > task->problem.point_count;
}

static bool suits_one_tile(const SolveTask *task, const Groups *groups, bool conflict) {
    /* A tile's tables have a row for each group. Where few points move, they outweigh the steps. */
    enum { MANY_GROUPS = 48, FEW_POINTS = 3600 };
    const fsot_problem *problem = &task->problem;
    const double count = (double)groups->active_points;
    if (conflict && count <= WHOLE_CONFLICT_POINTS * fmin(1, (double)CONFLICT_GROUPS / groups->count))
        return true;

    bool is_strip =
        fmax(problem->aspect, 1 / problem->aspect) * count > MAX_SPACINGS_A_SIDE * MAX_SPACINGS_A_SIDE;
    double most = mostly_pinned(task) || groups->count > MANY_GROUPS ? FEW_POINTS : WHOLE_DOMAIN_POINTS;
    return count <= most && problem->domain != FSOT_TOROIDAL && !is_strip;
}

/* Among how many points the average one has another of its smallest subclass: k for k colours. */
static double rarity_of(const Groups *groups, const bool *is_settled) {
    double rarity = 0;
    for (int g = 0; g < groups->count; g++)
        if (groups->is_active[g] && !(is_settled && is_settled[g]))
            rarity += (double)(groups->first[g + 1] - groups->first[g]) / (double)groups->tightest[g];
    return fmax(1, rarity);
}

/* A tile must see some dozens of each subclass, and its halo a few of them across. */
static Sweep sweep_of_tiles(Pass pass, double rarity, double halo) {
    Sweep sweep = sweep_of(pass);
    sweep.tile_points = (size_t)fmin(4000, 600 * sqrt(rarity));
    /* Many classes take longer to agree. */
    sweep.steps = (int)(sweep.steps * fmin(1.4, fmax(1, rarity / 5)));
    sweep.margin = 0.8 + 0.4 * sqrt(rarity);
    sweep.halo = fmin(16, halo * fsot_cbrt(rarity));
    return sweep;
}

/* Small tiles each end a point or two off their share. A few coarse steps on large ones even that out. */
static Sweep levelling_sweep(void) {
    Sweep sweep = sweep_of((Pass){20, 12, 1, 1.5, 1.2, 0.05, 1.5});
    sweep.tile_points = 10000;
    sweep.margin = 2;
    sweep.halo = 14;
    return sweep;
}

static int plan_tiled(const SolveTask *task, const Groups *groups, double rarity, Sweep *sweeps) {
    const fsot_quality quality = task->options.quality;
    const Passes *effort = &(groups->count > 1 ? many_groups : one_group)[quality];
    const double halo = quality == FSOT_DRAFT || groups->count > 1 ? 2.7 : 4;
    int count = 0;

    /* On a small torus much of the area lies near a seam, so the cuts change more often. */
    bool is_small_torus =
        task->problem.domain == FSOT_TOROIDAL && groups->active_points <= (size_t)2 * WHOLE_DOMAIN_POINTS;
    for (int i = 0; i < effort->rough_sweeps + is_small_torus; i++)
        sweeps[count++] = sweep_of_tiles(effort->rough, rarity, halo);

    /* Uniform points are used to integrate, where the coarsest errors count most. */
    int levellings = task->field.is_flat || quality == FSOT_BEST ? 2 : 1;
    for (int i = 0; i < levellings && quality != FSOT_DRAFT && !task->options.warm_start; i++)
        sweeps[count++] = levelling_sweep();

    if (!task->options.rough_only)
        sweeps[count++] = sweep_of_tiles(effort->fine, rarity, 1.3 * halo);
    for (int i = 0; i < count; i++)
        sweeps[i].number = i;
    return count;
}

static void apply_options(const fsot_options *options, Sweep *sweeps, int count) {
    double planned = 0;
    for (int i = 0; i < count; i++)
        planned += sweeps[i].steps;

    for (int i = 0; i < count; i++) {
        if (options->steps)
            sweeps[i].steps = (int)fmax(1, round(options->steps * (sweeps[i].steps / planned)));
        if (options->slices)
            sweeps[i].slices = options->slices;
    }
}

int fsot_plan_sweeps(const SolveTask *task, const Groups *groups, const bool *is_settled, bool conflict,
                     Sweep *sweeps) {
    /* Conflicting classes get the wide tiles of rare ones. */
    const double rarity = fmax(rarity_of(groups, is_settled), conflict ? 32 : 1);
    int count = 1;
    if (suits_one_tile(task, groups, conflict)) {
        const bool is_lone_best = groups->count == 1 && !conflict && task->options.quality == FSOT_BEST;
        sweeps[0] =
            sweep_of(is_lone_best ? lone_best_pass
                                  : (conflict ? conflict_passes : whole_passes)[task->options.quality]);
        sweeps[0].is_whole = true;
        sweeps[0].smooths_forces = is_lone_best;
    } else {
        count = plan_tiled(task, groups, rarity, sweeps);
    }

    /* Under ramps and many colours, an even density hides nothing of a rare class's mottle. */
    const double most = sweeps[0].is_whole ? 3 : 1.5;
    for (int i = 0; task->field.is_flat && !conflict && i < count; i++)
        sweeps[i].steps = (int)(sweeps[i].steps * fmin(most, fmax(1, rarity * rarity / 16)));

    for (int i = 0; conflict && i < count; i++)
        sweeps[i].force_range = 8;
    apply_options(&task->options, sweeps, count);
    return count;
}

TwoScales fsot_plan_two_scales(const SolveTask *task, const Groups *groups) {
    static const double efforts[] = {[FSOT_DRAFT] = 0.5, [FSOT_NORMAL] = 1, [FSOT_BEST] = 6};
    const double effort = efforts[task->options.quality], rarity = rarity_of(groups, NULL);

    /* A rare class's spacing is this many of all the points'. Its bins and directions follow that. */
    const double spacing = sqrt(rarity);
    const Pass rare = {(int)(160 * effort), 8, 8 / spacing, 1.2, 16 / spacing, 0.2, 0.8};
    const Pass common = {(int)(60 * effort), 8, 2.8, 0.9, 6, 0.05, 2};

    TwoScales plan = {.common_weight = 2.2 / spacing};
    for (int i = 0; i < SWEEPS_A_SCALE; i++) {
        plan.rare[i] = sweep_of_tiles(rare, rarity, 0);
        plan.rare[i].tile_points = (size_t)fmax(6400, 50 * rarity);
        plan.rare[i].halo = 1.5 * spacing;
        plan.common[i] = i ? sweep_of_tiles(common, 1, 4) : levelling_sweep();
        plan.rare[i].number = i;
        plan.common[i].number = SWEEPS_A_SCALE + i;
    }
    apply_options(&task->options, plan.rare, SWEEPS_A_SCALE);
    return plan;
}

Sweep fsot_plan_journey(const SolveTask *task, const Groups *groups) {
    /* A warm start has less far to go. */
    const bool is_brief = task->options.quality == FSOT_DRAFT || task->options.warm_start;
    const double spacings = sqrt((double)groups->active_points), finest = task->options.warm_start ? 1.2 : 2;
    Sweep sweep = sweep_of((Pass){.steps = is_brief ? 120 : 200,
                                  .slices = task->options.warm_start ? 16 : 32,
                                  .bins_a_spacing = fmin(finest, 200 / spacings),
                                  .cell = 1.5,
                                  .directions = fmin(finest, 250 / spacings),
                                  .rate = fmax(0.2, spacings / 300),
                                  .friction = 1});
    sweep.is_whole = true;
    sweep.force_range = fmax(1, spacings * spacings / 4000);
    return sweep;
}
