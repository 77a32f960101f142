/* Checks a call's problem and options, and fills in their defaults. */
#include "kernels/core/task.h"

#include "kernels/threads/cores.h"

#include <float.h>

fsot_status fsot_read_options(const fsot_options *given, fsot_options *options, fsot_report *report) {
    *options = given ? *given : (fsot_options){0};
    if ((unsigned)options->solver > FSOT_PAPER || (unsigned)options->quality > FSOT_BEST ||
        (unsigned)options->backend > FSOT_BACKEND_CUDA || (unsigned)options->simd > FSOT_SIMD_AVX512)
        return fsot_fail(report, FSOT_INVALID, "unknown solver, quality, back end or instruction set");
    if (options->threads < 0 || options->steps < 0 || options->slices < 0 || options->slices > 4096)
        return fsot_fail(report, FSOT_INVALID, "threads and steps must be 0 or more, and slices 0 to 4096");
    if (!(options->axis_share >= 0 && options->axis_share <= 1))
        return fsot_fail(report, FSOT_INVALID, "the axis share must be from 0 to 1");
    if (options->mobility && !options->warm_start)
        return fsot_fail(report, FSOT_INVALID, "mobility needs a warm start");
    if (options->skip_offset_correction && options->solver != FSOT_PAPER)
        return fsot_fail(report, FSOT_INVALID, "only the paper solver can skip the offset correction");
    if (!options->threads)
        options->threads = fsot_default_threads();
    if (options->threads > FSOT_MOST_THREADS)
        options->threads = FSOT_MOST_THREADS;
    return FSOT_OK;
}

bool fsot_all_within(const float *values, size_t count, float most) {
    int outside = 0;
    for (size_t i = 0; i < count; i++)
        outside |= !(values[i] >= 0) | !(values[i] <= most);
    return !outside;
}

static bool density_is_valid(const fsot_density *density) {
    if (!density || !density->values)
        return true;
    size_t pixels = (size_t)density->width * density->height;
    return density->width > 0 && density->height > 0 &&
           fsot_all_within(density->values, pixels, FLT_MAX / 2 / (float)pixels);
}

static const char *class_fault(const fsot_class *class, int density_count) {
    if (!(class->weight >= 0 && isfinite(class->weight)))
        return "its weight must be finite and 0 or more";
    if (class->knot_count < (class->knots ? 2 : 0))
        return "its function needs at least two knots";
    for (int i = 0; class->knots && i < class->knot_count; i++) {
        if (!isfinite(class->knots[i].at) || !isfinite(class->knots[i].value) || class->knots[i].value < 0)
            return "its knots must be finite, with values of 0 or more";
        if (i && class->knots[i].at < class->knots[i - 1].at)
            return "its knots must be in rising order";
    }

    double total = 0;
    for (int i = 0; class->target && i < class->term_count; i++) {
        if (class->target[i].density < 0 || class->target[i].density >= density_count)
            return "its target names a density that does not exist";
        total += class->target[i].share >= 0 ? class->target[i].share : NAN;
    }
    if (class->target && !(total > 0 && isfinite(total)))
        return "its shares must be 0 or more, not all 0";
    return NULL;
}

static fsot_status read_problem(const fsot_problem *given, SolveTask *task) {
    fsot_problem *problem = &task->problem;
    fsot_report *report = task->report;
    *problem = *given;
    problem->dimensions = given->dimensions ? given->dimensions : 2;
    problem->aspect = given->aspect != 0 && problem->dimensions == 2 ? given->aspect : 1;
    if (problem->point_count > FSOT_MAX_POINTS)
        return fsot_fail(report, FSOT_INVALID, "more than %d points", FSOT_MAX_POINTS);
    if (problem->dimensions < 1 || problem->dimensions > FSOT_MAX_DIMENSIONS)
        return fsot_fail(report, FSOT_INVALID, "dimensions must be from 1 to %d", FSOT_MAX_DIMENSIONS);
    if (!(problem->aspect >= 1e-6 && problem->aspect <= 1e6))
        return fsot_fail(report, FSOT_INVALID, "the aspect must be from 1e-6 to 1e6");
    if ((unsigned)problem->domain > FSOT_DISC || (unsigned)problem->blend > FSOT_TRANSPORT)
        return fsot_fail(report, FSOT_INVALID, "unknown domain or blend");
    if (problem->density_count < 0 || (problem->density_count && !problem->densities) ||
        (problem->classes && problem->class_count < 1))
        return fsot_fail(report, FSOT_INVALID, "the counts of densities and classes do not fit their arrays");
    if (problem->dimensions != 2 && (problem->density_count || problem->mask || problem->domain == FSOT_DISC))
        return fsot_fail(report, FSOT_INVALID, "densities, masks and discs need two dimensions");

    bool valid = density_is_valid(problem->mask);
    for (int i = 0; i < problem->density_count && fsot_progress_poll(task->progress); i++)
        valid &= density_is_valid(&problem->densities[i]);
    if (!valid)
        return fsot_fail(report, FSOT_INVALID,
                         "a density or the mask has no size, or a value that is "
                         "negative, not finite or too large to sum");

    if (!problem->classes) {
        task->only_term = (fsot_term){0, 1};
        task->only_class =
            (fsot_class){.target = problem->density_count ? &task->only_term : NULL, .term_count = 1};
        problem->classes = &task->only_class;
        problem->class_count = 1;
    }

    for (int i = 0; i < problem->class_count; i++) {
        const char *fault = class_fault(&problem->classes[i], problem->density_count);
        if (fault)
            return fsot_fail(report, FSOT_INVALID, "class %d: %s", i, fault);
    }
    for (int axis = 0; axis < problem->dimensions; axis++)
        task->extent[axis] = fmin(1, axis ? 1 / problem->aspect : problem->aspect);
    return FSOT_OK;
}

static fsot_status check_targets(const SolveTask *task) {
    for (int c = 0; c < task->problem.class_count; c++) {
        const fsot_class *class = &task->problem.classes[c];
        bool empty = !class->target && task->field.planes[task->field.uniform].scale == 0;
        for (int i = 0; class->target && i < class->term_count; i++)
            empty |= class->target[i].share > 0 && task->field.planes[class->target[i].density].scale == 0;
        if (empty)
            return fsot_fail(task->report, FSOT_INVALID, "class %d: its target is zero everywhere%s", c,
                             task->problem.mask ? " that the mask allows" : "");
    }
    return FSOT_OK;
}

static fsot_status check_warm_start(const SolveTask *task) {
    size_t count = task->problem.point_count;
    if (!fsot_all_within(task->points, count * task->problem.dimensions, 1) ||
        (task->options.mobility && !fsot_all_within(task->options.mobility, count, 1)))
        return fsot_fail(task->report, FSOT_INVALID, "a warm start needs points and mobility from 0 to 1");
    for (size_t i = 0; i < count * task->problem.dimensions; i++)
        task->points[i] = fsot_confine(task->points[i], false);
    return FSOT_OK;
}

fsot_status fsot_task_open(SolveTask *task, const fsot_problem *problem, const fsot_options *options) {
    fsot_status status = fsot_read_options(options, &task->options, task->report);
    fsot_progress_begin(task->progress, &task->options);
    if (status == FSOT_OK)
        status = read_problem(problem, task);
    if (status != FSOT_OK || !problem->point_count)
        return status;

    if (!fsot_field_build(&task->field, &task->problem, task->progress))
        return fsot_stopped(task);
    status = check_targets(task);
    if (status == FSOT_OK && task->options.warm_start)
        status = check_warm_start(task);
    return status;
}

void fsot_task_close(SolveTask *task) {
    fsot_field_free(&task->field);
}

fsot_status fsot_stopped(const SolveTask *task) {
    if (task->progress->cancelled)
        return fsot_fail(task->report, FSOT_CANCELLED, "cancelled");
    return fsot_no_memory(task->report);
}
