/* Where points begin, and the rule that none ends on bare ground. */
#include "kernels/core/groups.h"
#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"

size_t fsot_index_of_stratum(size_t stratum, size_t count) {
    size_t index = 0;
    for (; stratum; stratum /= 2) {
        size_t evens = (count + 1) / 2, is_odd = stratum % 2;
        index += is_odd * evens;
        count = (count + 1 - is_odd) / 2;
    }
    return index;
}

/* An additive recurrence on the generalised golden ratio: every run of indices is well spread. */
static void place_in_cube(const SolveTask *task) {
    int dimensions = task->problem.dimensions;
    FsotRandom random = fsot_random_stream(task->options.seed, 0);
    double ratio = 2, count = (double)task->problem.point_count;
    for (int i = 0; i < 64; i++)
        ratio = fsot_pow(1 + ratio, 1.0 / (dimensions + 1));
    for (int axis = 0; axis < dimensions; axis++) {
        double shift = fsot_random_unit(&random), stride = fsot_pow(ratio, -1.0 - axis);
        double jitter = 0.5 * fsot_pow(count, -1.0 / dimensions);
        for (size_t i = 0; i < task->problem.point_count && fsot_progress_allows(task->progress, i); i++)
            task->points[i * dimensions + axis] =
                fsot_confine(shift + stride * (double)i + jitter * fsot_random_unit(&random), true);
    }
}

typedef struct {
    const SolveTask *task;
    const Groups *groups;
} Placing;

/* On a flat target the centres can form a lattice, which no descent would leave. Opposite moves break it, and
 * add no dipole. */
static void shake_pair(Centre *a, Centre *b, FsotRandom *random) {
    const double reach = 1.8 * lesser(a->spread, b->spread);
    for (int axis = 0; axis < 2; axis++) {
        double move = reach * (2 * fsot_random_unit(random) - 1);
        a->at[axis] += move;
        b->at[axis] -= move;
    }
}

/* What has left its ground comes back a little way into it: two points that met in a corner would never part.
 */
static void set_down(const SolveTask *task, const Mixture *home, Centre centre, FsotRandom *random,
                     float *point) {
    const double sides[2] = {task->field.width[0], task->field.height[0]};
    for (int axis = 0; axis < 2; axis++)
        point[axis] = fsot_confine(1 - fabs(1 - fabs(centre.at[axis]) / sides[axis]), false);
    if (task->field.is_flat)
        return;

    const float unsnapped[2] = {point[0], point[1]};
    fsot_field_snap(&task->field, home, task->extent, point);
    for (int axis = 0; axis < 2; axis++) {
        if (point[axis] == unsnapped[axis])
            continue;
        double at = point[axis] * sides[axis], to_middle = floor(at) + 0.5 - at;
        point[axis] =
            (float)((at + to_middle * lesser(1, centre.spread) * fsot_random_unit(random)) / sides[axis]);
    }
}

static void place_strata(const SolveTask *task, const Groups *groups, int group, size_t first, size_t end) {
    /* Groups are cut at different places, so that unions start spread as well. */
    FsotRandom random = fsot_random_stream(task->options.seed, 0);
    const double phase = fsot_random_unit(&random) + group * FSOT_GOLDEN;
    const Strata strata = {.count = groups->first[group + 1] - groups->first[group],
                           .first = first,
                           .end = end,
                           .shift = phase - floor(phase) - 0.5,
                           .turn = (group + (int)fsot_random_below(&random, 4)) % 4};

    Centre centres[MOST_STRATA];
    fsot_field_centres(&task->field, &groups->homes[group], &strata, centres);
    random = fsot_random_stream(task->options.seed, groups->first[group] + first + 1);
    for (size_t i = 0; i + 1 < end - first; i += 2)
        shake_pair(&centres[i], &centres[i + 1], &random);
    /* Groups of one point would otherwise all start in the same place. */
    if ((end - first) % 2)
        shake_pair(&centres[end - first - 1], &(Centre){.spread = centres[end - first - 1].spread / 2},
                   &random);

    for (size_t stratum = first; stratum < end; stratum++) {
        float *point =
            task->points + 2 * (groups->first[group] + fsot_index_of_stratum(stratum, strata.count));
        set_down(task, &groups->homes[group], centres[stratum - first], &random, point);
    }
}

/* A block of the strata of all groups, one after another. */
static void place_block(void *user, size_t block, int thread) {
    const Placing *placing = user;
    const Groups *groups = placing->groups;
    size_t at = block * MOST_STRATA,
           end = (size_t)lesser((double)at + MOST_STRATA, (double)groups->first[groups->count]);
    (void)thread;
    if (!fsot_progress_poll(placing->task->progress))
        return;

    for (int group = fsot_group_of(groups, at); at < end; group++) {
        size_t base = groups->first[group],
               stop = end < groups->first[group + 1] ? end : groups->first[group + 1];
        place_strata(placing->task, groups, group, at - base, stop - base);
        at = stop;
    }
}

fsot_status fsot_begin_points(const SolveTask *task, Groups *groups) {
    if (!fsot_groups_build(groups, task, SIZE_MAX))
        return fsot_stopped(task);
    if (task->options.warm_start)
        return FSOT_OK;

    if (task->problem.dimensions != 2)
        place_in_cube(task);
    else
        fsot_share(task->options.threads, (task->problem.point_count - 1) / MOST_STRATA + 1, 1, place_block,
                   &(Placing){task, groups});
    return task->progress->cancelled ? fsot_stopped(task) : FSOT_OK;
}

static void snap_point(void *user, size_t point, int thread) {
    const Placing *placing = user;
    const SolveTask *task = placing->task;
    const Groups *groups = placing->groups;
    const float *mobility = task->options.mobility;
    (void)thread;
    if (!fsot_progress_allows(task->progress, point) || (mobility && mobility[point] <= 0))
        return;

    /* A barycentre lies between its targets, so only the mask binds it. */
    fsot_term anywhere = {task->field.uniform, 1};
    const Mixture masked = {1, &anywhere};
    const Mixture *home =
        task->problem.blend == FSOT_TRANSPORT ? &masked : &groups->homes[fsot_group_of(groups, point)];
    fsot_field_snap(&task->field, home, task->extent, task->points + 2 * point);
}

void fsot_snap_points(const SolveTask *task, const Groups *groups) {
    if (!task->field.is_flat)
        fsot_share(task->options.threads, task->problem.point_count, POLL_INTERVAL, snap_point,
                   &(Placing){.task = task, .groups = groups});
}
