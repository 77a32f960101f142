/* The fast solver where bins will not do: other dimensions, slices along the axes, barycentres, and very many
 * classes. Targets are tabulated, but each slice takes one subclass and really sorts it. */
#include "kernels/sorted/sorted.h"

#include "kernels/core/descent.h"
#include "kernels/core/profiles.h"
#include "kernels/core/random.h"
#include "kernels/core/sort.h"
#include "kernels/maths/elementary.h"

#include <stdlib.h>
#include <string.h>

/* Pushes are summed as integers, so the order in which threads add them does not matter. */
#define PUSH_SCALE 0x1p26

typedef struct {
    float mass; /* of the target, before the point */
    float at;
    uint32_t point;
} Projection;

/* What one thread keeps to itself. */
typedef struct {
    Projection *entries, *sorted;
    uint32_t *buckets;
    int64_t *pushes;
    Run *runs;
    float *mixed; /* a target's profile */
    double work;
} SortScratch;

typedef struct {
    const SolveTask *task;
    Profiles profiles;
    SortScratch *scratches;
    int slices, axis_slices;
    int class_stride;           /* a slice visits every so many classes */
    double heaviest, mean_size; /* of the classes */
} Sorter;

static int compare_entries(const void *left, const void *right) {
    const Projection *a = left, *b = right;
    return a->at != b->at ? (a->at > b->at) - (a->at < b->at) : (a->point > b->point) - (a->point < b->point);
}

/* Points near their target have nearly uniform masses, so buckets by mass leave little for insertion to do.
 */
static void sort_entries(Progress *progress, SortScratch *own, size_t count) {
    memset(own->buckets, 0, (count + 2) * sizeof *own->buckets);
    uint32_t fullest = 0;
    double scale = (double)count * 0.999999;
    for (size_t i = 0; i < count && fsot_progress_lasts(progress, i); i++)
        own->buckets[(size_t)(int64_t)(own->entries[i].mass * scale) + 1]++;
    for (size_t i = 1; i <= count; i++) {
        fullest = own->buckets[i] > fullest ? own->buckets[i] : fullest;
        own->buckets[i] += own->buckets[i - 1];
    }

    Projection *sorted = own->sorted;
    if (!fsot_progress_poll(progress))
        return;
    for (size_t i = 0; i < count && fsot_progress_lasts(progress, i); i++)
        sorted[own->buckets[(int64_t)(own->entries[i].mass * scale)]++] = own->entries[i];
    if (fullest > 256)
        fsot_sort(progress, sorted, count, sizeof *sorted, compare_entries, own->entries);
    if (!fsot_progress_poll(progress))
        return;

    for (size_t i = 1; i < count; i++) {
        Projection entry = sorted[i];
        size_t place = i;
        for (; place && sorted[place - 1].at > entry.at; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = entry;
    }
}

static const float *target_profile(const Sorter *sorter, SortScratch *own, const fsot_class *class,
                                   int line) {
    const Profiles *profiles = &sorter->profiles;
    const Field *field = &sorter->task->field;
    if (field->is_flat || !class->target || class->term_count == 1)
        return profile_of(profiles, line,
                          field->is_flat  ? 0
                          : class->target ? class->target->density
                                          : field->uniform);

    memset(own->mixed, 0, (profiles->bins + 1) * sizeof *own->mixed);
    for (int i = 0; i < class->term_count; i++) {
        const float *masses = profile_of(profiles, line, class->target[i].density);
        for (int bin = 0; class->target[i].share > 0 && bin <= profiles->bins; bin++)
            own->mixed[bin] += (float)class->target[i].share * masses[bin];
    }
    for (int bin = 0; bin <= profiles->bins; bin++)
        own->mixed[bin] /= own->mixed[profiles->bins];
    return own->mixed;
}

/* Where the profile reaches `mass`, searching on from `*bin`. */
static double place_of_mass(const float *masses, int bins, double mass, int *bin) {
    while (*bin + 1 < bins && masses[*bin + 1] <= mass && masses[*bin + 1] < 1)
        ++*bin;
    double rise = masses[*bin + 1] - masses[*bin];
    return *bin + (rise > 0 ? (mass - masses[*bin]) / rise : 0);
}

static size_t project_subclass(const Sorter *sorter, SortScratch *own, int run_count, const Line *line,
                               const float *masses) {
    int dimensions = sorter->task->problem.dimensions;
    float last = (float)sorter->profiles.bins * 0.999999F;
    size_t count = 0;
    for (int r = 0; r < run_count; r++) {
        for (size_t i = own->runs[r].first;
             i < own->runs[r].end && fsot_progress_lasts(sorter->task->progress, i); i++) {
            float at = line->origin;
            for (int axis = 0; axis < dimensions; axis++) {
                float shifted = sorter->task->points[i * dimensions + axis] + line->shift[axis];
                at += line->scale[axis] * (shifted - (float)(int)shifted);
            }
            at = at > 0 ? (at < last ? at : last) : 0;
            int bin = (int)at;
            float mass = masses[bin] + (at - (float)bin) * (masses[bin + 1] - masses[bin]);
            own->entries[count++] = (Projection){mass, at, (uint32_t)i};
        }
    }
    return count;
}

static void run_slice(const Sorter *sorter, SortScratch *own, const fsot_class *class, double level,
                      int line_index) {
    const SolveTask *task = sorter->task;
    const Line *line = &sorter->profiles.lines[line_index];
    const float *masses = target_profile(sorter, own, class, line_index);
    int run_count = fsot_class_filter(class, level, task->problem.point_count, own->runs);
    size_t count = project_subclass(sorter, own, run_count, line, masses);
    if (!count || !fsot_progress_poll(task->progress))
        return;
    sort_entries(task->progress, own, count);
    if (!fsot_progress_poll(task->progress))
        return;

    double weight =
        PUSH_SCALE * (class->weight > 0 ? class->weight : 1) / sorter->heaviest * fsot_size_weight(count);
    int dimensions = task->problem.dimensions, bins = sorter->profiles.bins, bin = 0;
    bool transport = task->problem.blend == FSOT_TRANSPORT;
    double from = transport ? place_of_mass(masses, bins, 0, &bin) : 0;
    for (size_t rank = 0; rank < count && fsot_progress_lasts(task->progress, rank); rank++) {
        const Projection *entry = &own->sorted[rank];
        double force = (double)(int64_t)rank + 0.5 - (double)(int64_t)count * entry->mass;
        if (transport) {
            /* The way to the point's bin, in mean bin lengths. Correcting each class by its own bin's length
             * would weigh them unevenly from place to place, and pile points up along fronts. */
            double to = place_of_mass(masses, bins, (double)(rank + 1) / (double)count, &bin);
            force = ((from + to) / 2 - entry->at) * (double)count / bins;
            from = to;
        }
        for (int axis = 0; axis < dimensions; axis++)
            own->pushes[(size_t)entry->point * dimensions + axis] +=
                (int64_t)(force * weight * line->direction[axis]);
    }
    own->work += (double)count;
}

static double fraction(double value) {
    return value - floor(value);
}

/* Directions and thresholds are stratified within a step, and shifted from one step to the next. */
static void run_slices(const Sorter *sorter, SortScratch *own, int step, int slice) {
    const Profiles *profiles = &sorter->profiles;
    const fsot_problem *problem = &sorter->task->problem;
    int oblique = sorter->slices - sorter->axis_slices;
    int64_t serial = (int64_t)step * sorter->slices + slice;
    int line = slice < oblique
                   ? (int)((slice + fraction(step * FSOT_GOLDEN)) / oblique * profiles->oblique_count)
                   : profiles->oblique_count +
                         (int)(((int64_t)step * sorter->axis_slices + slice) % profiles->axis_count);
    FsotRandom random = fsot_random_stream(sorter->task->options.seed + 3, serial);
    double level = fraction((double)serial * FSOT_GOLDEN + step * sqrt(2));
    for (int c = (int)fsot_random_below(&random, sorter->class_stride); c < problem->class_count;
         c += sorter->class_stride)
        if (fsot_progress_poll(sorter->task->progress))
            run_slice(sorter, own, &problem->classes[c], level, line);
}

static void move_point(const Sorter *sorter, const Descent *descent, size_t point, Step step) {
    const SolveTask *task = sorter->task;
    int dimensions = task->problem.dimensions;
    float push[FSOT_MAX_DIMENSIONS] = {0}, move[FSOT_MAX_DIMENSIONS];
    for (int axis = 0; axis < dimensions; axis++) {
        int64_t sum = 0;
        for (int t = 0; t < task->options.threads; t++) {
            sum += sorter->scratches[t].pushes[point * dimensions + axis];
            sorter->scratches[t].pushes[point * dimensions + axis] = 0;
        }
        push[axis] = (float)((double)sum / PUSH_SCALE);
    }

    step.rate *= task->options.mobility ? task->options.mobility[point] : 1;
    fsot_descent_move(descent, point, push, step, move);
    for (int axis = 0; axis < dimensions; axis++) {
        float *at = &task->points[point * dimensions + axis];
        *at = fsot_confine(*at + move[axis] / task->extent[axis], task->problem.domain == FSOT_TOROIDAL);
    }
}

static bool allocate_buffers(SortScratch *own, const Sorter *sorter) {
    const fsot_problem *problem = &sorter->task->problem;
    *own = (SortScratch){.entries = calloc(problem->point_count, sizeof(Projection)),
                         .sorted = calloc(problem->point_count, sizeof(Projection)),
                         .buckets = calloc(problem->point_count + 2, sizeof(uint32_t)),
                         .pushes = calloc(problem->point_count * problem->dimensions, sizeof(int64_t)),
                         .runs = calloc(fsot_most_runs(problem), sizeof(Run)),
                         .mixed = calloc(sorter->profiles.bins + 1, sizeof(float))};
    return own->entries && own->sorted && own->buckets && own->pushes && own->runs && own->mixed;
}

/* However many classes there are, a slice sorts each point about this often. */
static void weigh_classes(Sorter *sorter) {
    enum { VISITS = 4 };
    const fsot_problem *problem = &sorter->task->problem;
    double covered = 0;
    for (int c = 0; c < problem->class_count; c++) {
        Run *runs = sorter->scratches[0].runs;
        int run_count = fsot_class_filter(&problem->classes[c], 0.5, problem->point_count, runs);
        for (int r = run_count - 1; r >= 0; r--)
            covered += (double)(runs[r].end - runs[r].first) / (double)problem->point_count;
        sorter->heaviest =
            fmax(sorter->heaviest, problem->classes[c].weight > 0 ? problem->classes[c].weight : 1);
    }
    sorter->mean_size = fmax(1, covered * (double)problem->point_count / problem->class_count);
    sorter->class_stride = (int)fmax(1, ceil(covered / VISITS));
}

enum { POINTS_AN_ITEM = 512 };

/* A step's items are its slices, and then runs of points to move. */
typedef struct {
    const Sorter *sorter;
    const Descent *descent;
    int steps;
    double rate;
    size_t items_a_step;
} Schedule;

static size_t phase_start(void *user, size_t index) {
    const Schedule *schedule = user;
    size_t item = index % schedule->items_a_step, slices = schedule->sorter->slices;
    return index - item + (item < slices ? 0 : slices);
}

static bool do_item(void *user, size_t index, int thread) {
    const Schedule *schedule = user;
    const Sorter *sorter = schedule->sorter;
    const int number = (int)(index / schedule->items_a_step), item = (int)(index % schedule->items_a_step);
    if (item < sorter->slices) {
        run_slices(sorter, &sorter->scratches[thread], number, item);
    } else {
        Step step = fsot_step_at(number, schedule->steps, schedule->rate, 1);
        /* A slow end lets points settle between their neighbours along the axes, where they lie far closer.
         */
        step.rate *= (float)fmin(1, 2 * (1 - (number + 0.5) / schedule->steps));
        size_t first = (size_t)(item - sorter->slices) * POINTS_AN_ITEM;
        for (size_t i = first; i < first + POINTS_AN_ITEM && i < sorter->task->problem.point_count; i++)
            move_point(sorter, schedule->descent, i, step);
    }
    return fsot_progress_tell(sorter->task->progress, (double)number / schedule->steps);
}

static fsot_status descend(const Sorter *sorter, const Descent *descent, int steps) {
    const SolveTask *task = sorter->task;
    double count = (double)task->problem.point_count, volume = 1;
    for (int axis = 0; axis < task->problem.dimensions; axis++)
        volume *= task->extent[axis];

    /* Between the spacing within a class and that of all points. */
    double rate = 0.15 * fsot_pow(volume / sqrt(count * sorter->mean_size), 1.0 / task->problem.dimensions);
    /* Points start on their own targets, and a barycentre may lie half the domain away. */
    if (task->problem.blend == FSOT_TRANSPORT)
        rate = fmax(rate, 1.0 / steps);

    size_t items_a_step = sorter->slices + (task->problem.point_count + POINTS_AN_ITEM - 1) / POINTS_AN_ITEM;
    Schedule schedule = {sorter, descent, steps, rate, items_a_step};
    const FsotPhases phases = {steps * items_a_step, phase_start, do_item, &schedule};
    return fsot_share_phases(count > 100 ? task->options.threads : 1, &phases) ? FSOT_OK : FSOT_CANCELLED;
}

fsot_status fsot_solve_sorted(SolveTask *task) {
    static const int step_counts[] = {[FSOT_DRAFT] = 100, [FSOT_NORMAL] = 300, [FSOT_BEST] = 1200};
    static const int slice_counts[] = {[FSOT_DRAFT] = 24, [FSOT_NORMAL] = 48, [FSOT_BEST] = 96};
    const fsot_options *options = &task->options;
    Sorter sorter = {.task = task,
                     .slices = options->slices ? options->slices : slice_counts[options->quality],
                     .scratches = calloc(options->threads, sizeof(SortScratch))};
    sorter.axis_slices = (int)lround(options->axis_share * sorter.slices);
    Descent descent;
    bool ready = fsot_descent_begin(&descent, task->problem.point_count, task->problem.dimensions) &&
                 sorter.scratches && fsot_profiles_build(&sorter.profiles, task);
    for (int t = 0; ready && t < options->threads; t++)
        ready = allocate_buffers(&sorter.scratches[t], &sorter);

    snprintf(task->report->kernels, sizeof task->report->kernels, "sorted");
    if (ready)
        weigh_classes(&sorter);
    fsot_status status =
        ready ? descend(&sorter, &descent, options->steps ? options->steps : step_counts[options->quality])
              : fsot_stopped(task);

    for (int t = 0; sorter.scratches && t < options->threads; t++) {
        SortScratch *own = &sorter.scratches[t];
        task->report->point_slices += own->work;
        void *arrays[] = {own->entries, own->sorted, own->buckets, own->pushes, own->runs, own->mixed};
        for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
            free(arrays[i]);
    }

    free(sorter.scratches);
    fsot_profiles_free(&sorter.profiles);
    fsot_descent_end(&descent);
    return status;
}
