/* The algorithm as published: each slice takes one class, one threshold, fresh samples of the target and two
 * real sorts. It is kept plain, as the oracle and the baseline of the fast solver. */
#include "kernels/paper/paper.h"

#include "kernels/core/random.h"
#include "kernels/core/sort.h"

#include <stdlib.h>

enum { SAMPLES_A_POINT = 4 };

typedef struct {
    double at;
    size_t point;
} Projected;

typedef struct {
    const SolveTask *task;
    FsotRandom random;
    Run *runs;
    Projected *projected;
    double *sorted, *samples, *offsets;
    double *moves, *weights; /* for each point, summed over a step's slices */
    double *shares;
    double *spare; /* for sorting */
    Mixture target;
} Paper;

/* Serves Projected too, whose first member is its key. */
static int compare_doubles(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

void fsot_paper_offsets(const double *points, size_t count, const double *samples, int samples_a_point,
                        bool correct, double *offsets) {
    size_t last = count * samples_a_point - 1;
    double mean_length = (samples[last] - samples[0]) / (double)count;
    for (size_t i = 0; i < count; i++) {
        const double *bin = samples + i * samples_a_point, *next = bin + samples_a_point;
        double mean = 0;
        for (int j = 0; j < samples_a_point; j++)
            mean += bin[j] / samples_a_point;
        double from = i ? (bin[-1] + bin[0]) / 2 : samples[0];
        double to = i + 1 < count ? (next[-1] + next[0]) / 2 : samples[last];
        offsets[i] = (mean - points[i]) * (correct && to > from ? mean_length / (to - from) : 1);
    }
}

static const fsot_class *pick_class(Paper *paper) {
    const fsot_problem *problem = &paper->task->problem;
    const fsot_class *picked = problem->classes;
    double total = 0;
    for (int c = 0; c < problem->class_count; c++) {
        double weight = problem->classes[c].weight > 0 ? problem->classes[c].weight : 1;
        total += weight;
        if (fsot_random_unit(&paper->random) * total < weight)
            picked = &problem->classes[c];
    }
    return picked;
}

static double project_point(const SolveTask *task, const float *point, const double *direction,
                            const double *shift) {
    double at = 0;
    for (int axis = 0; axis < task->problem.dimensions; axis++) {
        double shifted = point[axis] + shift[axis];
        at += direction[axis] * task->extent[axis] * (shifted >= 1 ? shifted - 1 : shifted);
    }
    return at;
}

static void sample_target(Paper *paper, const fsot_class *class, size_t count, const double *direction,
                          const double *shift) {
    const SolveTask *task = paper->task;
    fsot_class_mixture(task, class, paper->shares, &paper->target);
    for (size_t i = 0; i < count && fsot_progress_allows(task->progress, i); i++) {
        float sample[FSOT_MAX_DIMENSIONS];
        if (task->field.is_flat)
            for (int axis = 0; axis < task->problem.dimensions; axis++)
                sample[axis] = (float)fsot_random_unit(&paper->random);
        else
            fsot_field_invert(&task->field, &paper->target, fsot_random_unit(&paper->random), sample);
        paper->samples[i] = project_point(task, sample, direction, shift);
    }
    fsot_sort(task->progress, paper->samples, count, sizeof *paper->samples, compare_doubles, paper->spare);
}

static void run_slice(Paper *paper) {
    const SolveTask *task = paper->task;
    int dimensions = task->problem.dimensions;
    const fsot_class *class = pick_class(paper);
    int run_count =
        fsot_class_filter(class, fsot_random_unit(&paper->random), task->problem.point_count, paper->runs);
    double direction[FSOT_MAX_DIMENSIONS] = {0}, shift[FSOT_MAX_DIMENSIONS] = {0};
    if (fsot_random_unit(&paper->random) < task->options.axis_share)
        direction[fsot_random_below(&paper->random, dimensions)] = 1;
    else
        fsot_random_direction(&paper->random, dimensions, direction);

    /* A torus is cut open at a new place for each slice. */
    for (int axis = 0; task->problem.domain == FSOT_TOROIDAL && axis < dimensions; axis++)
        shift[axis] = fsot_random_unit(&paper->random);

    size_t count = 0;
    for (int r = 0; r < run_count; r++)
        for (size_t i = paper->runs[r].first; i < paper->runs[r].end; i++)
            paper->projected[count++] =
                (Projected){project_point(task, task->points + i * dimensions, direction, shift), i};
    if (!count)
        return;

    fsot_sort(task->progress, paper->projected, count, sizeof *paper->projected, compare_doubles,
              paper->spare);
    for (size_t i = 0; i < count; i++)
        paper->sorted[i] = paper->projected[i].at;
    sample_target(paper, class, count * SAMPLES_A_POINT, direction, shift);
    if (task->progress->cancelled)
        return;

    fsot_paper_offsets(paper->sorted, count, paper->samples, SAMPLES_A_POINT,
                       !task->options.skip_offset_correction, paper->offsets);
    double share = (double)count / (double)task->problem.point_count;
    for (size_t i = 0; i < count; i++) {
        size_t point = paper->projected[i].point;
        for (int axis = 0; axis < dimensions; axis++)
            paper->moves[point * dimensions + axis] += share * paper->offsets[i] * direction[axis];
        paper->weights[point] += share;
    }
    task->report->point_slices += (double)count;
}

static void move_points(Paper *paper, double rate) {
    const SolveTask *task = paper->task;
    int dimensions = task->problem.dimensions;
    for (size_t i = 0; i < task->problem.point_count; i++) {
        double scale = rate * (task->options.mobility ? task->options.mobility[i] : 1);
        for (int axis = 0; paper->weights[i] > 0 && axis < dimensions; axis++) {
            size_t at = i * dimensions + axis;
            double move = scale * paper->moves[at] / paper->weights[i] / task->extent[axis];
            task->points[at] = fsot_confine(task->points[at] + move, task->problem.domain == FSOT_TOROIDAL);
            paper->moves[at] = 0;
        }
        paper->weights[i] = 0;
    }
}

fsot_status fsot_solve_paper(SolveTask *task) {
    static const int step_counts[] = {[FSOT_DRAFT] = 100, [FSOT_NORMAL] = 400, [FSOT_BEST] = 2000};
    int steps = task->options.steps ? task->options.steps : step_counts[task->options.quality];
    int slices = task->options.slices ? task->options.slices : 64;
    size_t count = task->problem.point_count, dimensions = task->problem.dimensions;
    Paper paper = {.task = task,
                   .random = fsot_random_stream(task->options.seed, 1),
                   .runs = calloc(fsot_most_runs(&task->problem), sizeof(Run)),
                   .projected = calloc(count, sizeof(Projected)),
                   .sorted = calloc(count * (3 + 2 * SAMPLES_A_POINT + dimensions), sizeof(double)),
                   .shares = calloc(task->field.plane_count, sizeof(double)),
                   .target.terms = calloc(task->field.plane_count, sizeof(fsot_term))};
    fsot_status status = FSOT_OK;
    if (paper.runs && paper.projected && paper.sorted && paper.shares && paper.target.terms) {
        paper.offsets = paper.sorted + count;
        paper.weights = paper.offsets + count;
        paper.samples = paper.weights + count;
        paper.spare = paper.samples + count * SAMPLES_A_POINT;
        paper.moves = paper.spare + count * SAMPLES_A_POINT;
    } else {
        status = fsot_no_memory(task->report);
    }

    snprintf(task->report->kernels, sizeof task->report->kernels, "paper");
    for (size_t i = 0; !task->options.warm_start && i < count * dimensions; i++)
        task->points[i] = fsot_confine(fsot_random_unit(&paper.random), false);
    for (int step = 0; status == FSOT_OK && step < steps; step++) {
        for (int slice = 0; slice < slices && !task->progress->cancelled; slice++)
            run_slice(&paper);
        move_points(&paper, 2 * (1 - (double)step / steps));
        if (!fsot_progress_tell(task->progress, (step + 1.0) / steps))
            status = FSOT_CANCELLED;
    }

    free(paper.runs);
    free(paper.projected);
    free(paper.sorted);
    free(paper.shares);
    free(paper.target.terms);
    return status;
}
