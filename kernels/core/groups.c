/* Cuts the indices into groups, and sums the classes into couplings between them. */
#include "kernels/core/groups.h"

#include <stdlib.h>
#include <string.h>

/* A sloping class function becomes a staircase with up to this many steps over all the indices. */
enum { SLOPE_STEPS = 32 };

static int compare_indices(const void *left, const void *right) {
    size_t a = *(const size_t *)left, b = *(const size_t *)right;
    return (a > b) - (a < b);
}

static int sort_unique(size_t *indices, size_t count) {
    qsort(indices, count, sizeof *indices, compare_indices);
    int kept = 1;
    for (size_t i = 1; i < count; i++)
        if (indices[i] != indices[kept - 1])
            indices[kept++] = indices[i];
    return kept;
}

static bool slopes_at(const fsot_problem *problem, double at) {
    for (int c = 0; c < problem->class_count; c++) {
        const fsot_class *class = &problem->classes[c];
        for (int i = 0; class->knots && i + 1 < class->knot_count; i++)
            if (class->knots[i].at <= at && at < class->knots[i + 1].at &&
                class->knots[i].value != class->knots[i + 1].value)
                return true;
    }
    return false;
}

static double middle(const Groups *groups, int group) {
    size_t index = (groups->first[group] + groups->first[group + 1]) / 2;
    return ((double)index + 0.5) / (double)groups->first[groups->count];
}

static size_t group_size(const Groups *groups, int group) {
    return groups->first[group + 1] - groups->first[group];
}

static bool cut_indices(Groups *groups, const fsot_problem *problem) {
    size_t capacity = 2 + SLOPE_STEPS, count = 0, points = problem->point_count;
    for (int c = 0; c < problem->class_count; c++)
        capacity += problem->classes[c].knot_count;
    size_t *cuts = groups->first = malloc(capacity * sizeof *cuts);
    if (!cuts)
        return false;

    cuts[count++] = 0;
    cuts[count++] = points;
    for (int c = 0; c < problem->class_count; c++)
        for (int i = 0; problem->classes[c].knots && i < problem->classes[c].knot_count; i++)
            cuts[count++] = fsot_index_at(problem->classes[c].knots[i].at, points);

    count = sort_unique(cuts, count);
    groups->count = (int)count - 1;
    size_t steps = groups->count <= MAX_COUPLED_GROUPS - SLOPE_STEPS ? SLOPE_STEPS : 0;
    for (int g = 0; steps && g < groups->count; g++) {
        if (!slopes_at(problem, middle(groups, g)))
            continue;
        size_t pieces = group_size(groups, g) * steps / points;
        for (size_t piece = 1; piece < pieces; piece++)
            cuts[count++] = cuts[g] + group_size(groups, g) * piece / pieces;
    }
    groups->count = sort_unique(cuts, count) - 1;
    return true;
}

/* The smallest subclasses that hold a group. Their targets say where its points belong. */
typedef struct {
    size_t size;
    int class;
    double level;
    int ties;
} Tightest;

typedef struct {
    const SolveTask *task;
    Groups *groups;
    double *values; /* of one class, for each group */
    double *target; /* one share a plane */
    double *homes;  /* groups x planes */
    Tightest *tightest;
    size_t largest;
} GroupBuilder;

static void evaluate(GroupBuilder *builder, int class_index) {
    const fsot_class *class = &builder->task->problem.classes[class_index];
    double peak = fsot_class_peak(class);
    for (int g = 0; g < builder->groups->count; g++)
        builder->values[g] = peak > 0 ? fsot_class_value(class, middle(builder->groups, g)) / peak : 0;
}

static void add_subclass(GroupBuilder *builder, int class_index, double level, double thickness) {
    const fsot_class *class = &builder->task->problem.classes[class_index];
    Groups *groups = builder->groups;
    size_t planes = builder->task->field.plane_count, size = 0;
    for (int g = 0; g < groups->count; g++)
        size += builder->values[g] >= level ? group_size(groups, g) : 0;
    if (size > builder->largest)
        return;

    double weight = (class->weight > 0 ? class->weight : 1) * thickness * fsot_size_weight(size);
    for (int g = 0; g < groups->count; g++) {
        if (builder->values[g] < level)
            continue;
        Tightest *tightest = &builder->tightest[g];
        if (!tightest->ties || size < tightest->size) {
            *tightest = (Tightest){size, class_index, level, 0};
            memset(builder->homes + g * planes, 0, planes * sizeof(double));
        }
        if (size == tightest->size) {
            tightest->ties++;
            fsot_class_add_target(builder->task, class, 1, builder->homes + g * planes);
        }
        if (!groups->coupling)
            continue;
        fsot_class_add_target(builder->task, class, weight * (double)size, groups->demand + g * planes);
        for (int h = 0; h < groups->count; h++)
            groups->coupling[g * groups->count + h] += builder->values[h] >= level ? weight : 0;
    }
}

static void add_class(GroupBuilder *builder, int class_index) {
    /* Without couplings only the homes are wanted, and a few levels find them. */
    double least_thickness = builder->groups->coupling ? 0 : 0.25;
    evaluate(builder, class_index);
    double below = 0;
    while (true) {
        double level = INFINITY, floor = below > 0 ? below + least_thickness : 0;
        for (int g = 0; g < builder->groups->count; g++)
            if (builder->values[g] > floor && builder->values[g] < level)
                level = builder->values[g];
        if (isinf(level))
            return;
        add_subclass(builder, class_index, level, level - below);
        below = level;
    }
}

/* Where a group's tightest subclass also holds groups with tighter ones, it takes what those leave. */
static void take_remainder(GroupBuilder *builder, int group) {
    const Groups *groups = builder->groups;
    const Tightest *tightest = &builder->tightest[group];
    size_t planes = builder->task->field.plane_count, left = tightest->size;
    double *home = builder->homes + group * planes, *rest = builder->target;
    evaluate(builder, tightest->class);
    for (size_t p = 0; p < planes; p++)
        rest[p] = home[p] * (double)tightest->size;

    for (int h = 0; h < groups->count; h++) {
        if (builder->values[h] < tightest->level || builder->tightest[h].size >= tightest->size)
            continue;
        if (builder->tightest[h].size != group_size(groups, h))
            return;
        left -= group_size(groups, h);
        for (size_t p = 0; p < planes; p++)
            rest[p] -= builder->homes[h * planes + p] * (double)group_size(groups, h);
    }
    for (size_t p = 0; p < planes; p++)
        home[p] = rest[p] / (double)left;
}

static bool make_mixture(Mixture *mixture, const double *shares, int planes, double scale) {
    int used = 1;
    for (int p = 0; p < planes; p++)
        used += shares[p] != 0;
    mixture->terms = malloc(used * sizeof *mixture->terms);
    for (int p = 0; mixture->terms && p < planes; p++)
        if (fabs(shares[p]) > 1e-9)
            mixture->terms[mixture->count++] = (fsot_term){p, shares[p] * scale};
    return mixture->terms;
}

static bool make_homes(GroupBuilder *builder) {
    Groups *groups = builder->groups;
    const SolveTask *task = builder->task;
    int planes = task->field.plane_count;
    for (int g = 0; g < groups->count; g++) {
        double *home = builder->homes + (size_t)g * planes;
        if (!builder->tightest[g].ties)
            fsot_class_add_target(task, &task->problem.classes[0], 1, home);
        for (int p = 0; builder->tightest[g].ties && p < planes; p++)
            home[p] /= builder->tightest[g].ties;
    }

    for (int g = 0; groups->coupling && g < groups->count; g++)
        if (builder->tightest[g].ties == 1 && builder->tightest[g].size > group_size(groups, g))
            take_remainder(builder, g);
    memset(builder->target, 0, planes * sizeof(double));
    for (int g = 0; g < groups->count; g++) {
        const double *home = builder->homes + (size_t)g * planes;
        if (!make_mixture(&groups->homes[g], home, planes, (double)group_size(groups, g)))
            return false;
        groups->is_active[g] = builder->tightest[g].ties;
        groups->tightest[g] = builder->tightest[g].size;
        groups->active_points += groups->is_active[g] ? group_size(groups, g) : 0;
        for (int p = 0; groups->is_active[g] && p < planes; p++)
            builder->target[p] += home[p] * (double)group_size(groups, g);
    }
    return make_mixture(&groups->everyone, builder->target, planes, 1);
}

bool fsot_groups_build(Groups *groups, const SolveTask *task, size_t largest) {
    *groups = (Groups){0};
    if (!cut_indices(groups, &task->problem))
        return false;
    size_t count = groups->count, planes = task->field.plane_count;
    GroupBuilder builder = {.task = task,
                            .groups = groups,
                            .largest = largest,
                            .values = calloc(count + 1, sizeof(double)),
                            .target = calloc(planes, sizeof(double)),
                            .homes = calloc(count * planes + 1, sizeof(double)),
                            .tightest = calloc(count + 1, sizeof(Tightest))};
    groups->homes = calloc(count + 1, sizeof(Mixture));
    groups->is_active = calloc(count + 1, sizeof(bool));
    groups->tightest = calloc(count + 1, sizeof(size_t));
    bool built = groups->is_active && groups->tightest && builder.values && builder.target && builder.homes &&
                 builder.tightest && groups->homes;
    if (count <= MAX_COUPLED_GROUPS) {
        groups->coupling = calloc(count * count + 1, sizeof(double));
        groups->demand = calloc(count * planes + 1, sizeof(double));
        built = built && groups->coupling && groups->demand;
    }

    for (int c = 0; built && c < task->problem.class_count; c++) {
        add_class(&builder, c);
        built = fsot_progress_poll(task->progress);
    }

    built = built && make_homes(&builder);
    free(builder.values);
    free(builder.target);
    free(builder.homes);
    free(builder.tightest);
    return built;
}

void fsot_groups_free(Groups *groups) {
    for (int g = 0; groups->homes && g < groups->count; g++)
        free(groups->homes[g].terms);
    free(groups->homes);
    free(groups->is_active);
    free(groups->tightest);
    free(groups->everyone.terms);
    free(groups->first);
    free(groups->coupling);
    free(groups->demand);
}

bool fsot_targets_conflict(const Groups *groups, int plane_count) {
    for (int g = 0; g < groups->count; g++) {
        double wanted = 0, missed = 0;
        for (int p = 0; p < plane_count; p++) {
            double supplied = 0;
            for (int h = 0; h < groups->count; h++)
                for (int i = 0; i < groups->homes[h].count; i++)
                    if (groups->homes[h].terms[i].density == p)
                        supplied += groups->coupling[g * groups->count + h] * groups->homes[h].terms[i].share;
            wanted += groups->demand[g * plane_count + p];
            missed += fabs(supplied - groups->demand[g * plane_count + p]);
        }
        /* Rounding a scarce ink's count is no conflict. */
        if (missed > 0.02 * wanted + 4 * groups->coupling[g * groups->count + g])
            return true;
    }
    return false;
}

int fsot_group_of(const Groups *groups, size_t point) {
    /* The same number of halvings for every point, so that no branch depends on it. */
    int low = 0;
    for (int count = groups->count; count > 1; count -= count / 2)
        low += point >= groups->first[low + count / 2] ? count / 2 : 0;
    return low;
}
