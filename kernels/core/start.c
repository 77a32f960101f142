/* Where points begin, and the rule that none ends on bare ground. */
#include "kernels/core/groups.h"
#include "kernels/core/random.h"

#include <stdlib.h>

static uint32_t reverse_bits(uint32_t value, int bits) {
    uint32_t reversed = 0;
    for (int bit = 0; bit < bits; bit++)
        reversed |= (value >> bit & 1) << (bits - 1 - bit);
    return reversed;
}

/* Strata in bit-reversed order, so that any run of a group's indices is itself spread along the curve. */
static void order_strata(uint32_t *strata, size_t count, Progress *progress) {
    int bits = 0;
    while (((size_t)1 << bits) < count)
        bits++;
    for (uint32_t code = 0; code < 1U << bits && fsot_progress_allows(progress, code); code++) {
        uint32_t stratum = reverse_bits(code, bits);
        if (stratum < count)
            *strata++ = stratum;
    }
}

/* An additive recurrence on the generalised golden ratio: every run of indices is well spread. */
static void place_in_cube(const Task *task) {
    int dimensions = task->problem.dimensions;
    FsotRandom random = fsot_random_stream(task->options.seed, 0);
    double ratio = 2, count = (double)task->problem.point_count;
    for (int i = 0; i < 64; i++)
        ratio = pow(1 + ratio, 1.0 / (dimensions + 1));
    for (int axis = 0; axis < dimensions; axis++) {
        double shift = fsot_random_unit(&random), stride = pow(ratio, -1.0 - axis);
        double jitter = 0.5 * pow(count, -1.0 / dimensions);
        for (size_t i = 0; i < task->problem.point_count && fsot_progress_allows(task->progress, i); i++)
            task->points[i * dimensions + axis] =
                fsot_confine(shift + stride * (double)i + jitter * fsot_random_unit(&random), true);
    }
}

static void place_in_stratum(const Task *task, const Groups *groups, size_t point, uint32_t stratum) {
    int group = fsot_group_of(groups, point);
    FsotRandom random = fsot_random_stream(task->options.seed, point);

    /* Groups sit at different places in their strata, so that unions start spread as well. */
    double within = 0.25 + group * FSOT_GOLDEN + 0.5 * fsot_random_unit(&random);
    double count = (double)(groups->first[group + 1] - groups->first[group]);
    fsot_field_invert(&task->field, &groups->homes[group], (stratum + within - floor(within)) / count,
                      task->points + 2 * point);
}

typedef struct {
    const Task *task;
    const Groups *groups;
    const uint32_t *strata;
} Placing;

static void place_point(void *user, size_t point, int thread) {
    const Placing *placing = user;
    (void)thread;
    if (fsot_progress_allows(placing->task->progress, point))
        place_in_stratum(placing->task, placing->groups, point, placing->strata[point]);
}

static bool place_on_field(const Task *task, const Groups *groups) {
    uint32_t *strata = calloc(task->problem.point_count, sizeof *strata);
    if (!strata)
        return false;
    for (int g = 0; g < groups->count; g++)
        order_strata(strata + groups->first[g], groups->first[g + 1] - groups->first[g], task->progress);

    fsot_share(task->options.threads, task->problem.point_count, POLL_INTERVAL, place_point,
               &(Placing){task, groups, strata});
    free(strata);
    return true;
}

fsot_status fsot_begin_points(const Task *task, Groups *groups) {
    if (!fsot_groups_build(groups, task, SIZE_MAX))
        return fsot_stopped(task);
    if (task->options.warm_start)
        return FSOT_OK;

    if (task->problem.dimensions != 2)
        place_in_cube(task);
    else if (!place_on_field(task, groups))
        return fsot_stopped(task);
    return task->progress->cancelled ? fsot_stopped(task) : FSOT_OK;
}

static void snap_point(void *user, size_t point, int thread) {
    const Placing *placing = user;
    const Task *task = placing->task;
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

void fsot_snap_points(const Task *task, const Groups *groups) {
    if (!task->field.is_flat)
        fsot_share(task->options.threads, task->problem.point_count, POLL_INTERVAL, snap_point,
                   &(Placing){.task = task, .groups = groups});
}
