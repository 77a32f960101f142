/* Samples for a tile of pixels, one class a pixel.
 *
 * Two samples share the subclasses of every pixel whose kernel is above the threshold at both. Summed over
 * pixels and thresholds, that is a coupling which depends only on the offset between the two, so a sample's
 * force is a weighted count of its neighbours that lie before it on the slice. No class is ever stored. */
#include "kernels/core/descent.h"
#include "kernels/core/profiles.h"
#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_RADIUS = 16, LANES = 16 };

typedef struct {
    int dx, dy;
    float weight;
} Tap;

typedef struct {
    SolveTask task;    /* the samples as a plain problem on the unit cube */
    int size, layers;  /* a layer holds one sample of every pixel */
    int reach, stride; /* of the taps; of a row with that margin on both sides */
    Tap *taps;
    int tap_count;
    float total_weight;
    Profiles profiles;
    float *projected; /* layers x size x stride */
    float *pushes;
} Pixels;

static float kernel_at(const fsot_pixel_problem *problem, int x, int y) {
    int radius = problem->radius;
    return abs(x) > radius || abs(y) > radius ? 0
                                              : problem->kernel[(y + radius) * (2 * radius + 1) + x + radius];
}

/* Errors of neighbouring pixels add up with their signs, so their variance goes by the product of the
 * kernel's values; the paper's bound has the smaller of the two, and measures worse. */
static float coupling_at(const fsot_pixel_problem *problem, int dx, int dy) {
    float sum = 0;
    for (int y = -problem->radius; y <= problem->radius; y++)
        for (int x = -problem->radius; x <= problem->radius; x++)
            sum += kernel_at(problem, x, y) * kernel_at(problem, x + dx, y + dy);
    return sum;
}

static void list_taps(Pixels *pixels, const fsot_pixel_problem *problem) {
    float peak = coupling_at(problem, 0, 0);
    for (int dy = -2 * problem->radius; dy <= 2 * problem->radius; dy++) {
        for (int dx = -2 * problem->radius; dx <= 2 * problem->radius; dx++) {
            float weight = coupling_at(problem, dx, dy) / peak;
            if (weight < 0.004F)
                continue;
            pixels->taps[pixels->tap_count++] = (Tap){dx, dy, weight};
            pixels->total_weight += weight * (float)pixels->layers;
            pixels->reach = abs(dx) > pixels->reach ? abs(dx) : pixels->reach;
        }
    }
    pixels->stride = pixels->size + 2 * pixels->reach + LANES;
}

static int wrap(int index, int size) {
    return (index % size + size) % size;
}

static size_t sample_index(const Pixels *pixels, int x, int y, int layer) {
    return ((size_t)y * pixels->size + x) * pixels->layers + layer;
}

static float *row_of(const Pixels *pixels, int y, int layer) {
    return pixels->projected + ((size_t)layer * pixels->size + y) * pixels->stride + pixels->reach;
}

static void project_row(const Pixels *pixels, const Line *line, int y, int layer) {
    int dimensions = pixels->task.problem.dimensions;
    float *row = row_of(pixels, y, layer), last = (float)pixels->profiles.bins * 0.999999F;
    for (int x = 0; x < pixels->size; x++) {
        const float *sample = pixels->task.points + sample_index(pixels, x, y, layer) * dimensions;
        float at = line->origin;
        for (int axis = 0; axis < dimensions; axis++)
            at += line->scale[axis] * sample[axis];
        row[x] = at > 0 ? (at < last ? at : last) : 0;
    }

    for (int x = 1; x <= pixels->reach; x++) {
        row[-x] = row[wrap(-x, pixels->size)];
        row[pixels->size + x - 1] = row[wrap(x - 1, pixels->size)];
    }
}

static void push_row(const Pixels *pixels, int line, int y, int layer, const size_t *offsets) {
    const float *row = row_of(pixels, y, layer), *masses = profile_of(&pixels->profiles, line, 0);
    int dimensions = pixels->task.problem.dimensions;
    for (int first = 0; first < pixels->size; first += LANES) {
        float ranks[LANES] = {0}, own[LANES];
        memcpy(own, row + first, sizeof own);
        for (int other = 0; other < pixels->layers; other++) {
            const float *plane = pixels->projected + (size_t)other * pixels->size * pixels->stride + first;
            for (int t = 0; t < pixels->tap_count; t++) {
                const float *neighbours = plane + offsets[t], weight = pixels->taps[t].weight;
                for (int i = 0; i < LANES; i++)
                    ranks[i] += neighbours[i] < own[i] ? weight : 0;
            }
        }
        for (int i = 0; i < LANES && first + i < pixels->size; i++) {
            int bin = (int)own[i];
            float mass = masses[bin] + (own[i] - (float)bin) * (masses[bin + 1] - masses[bin]);
            float force = ranks[i] + 0.5F - pixels->total_weight * mass;
            float *push = pixels->pushes + sample_index(pixels, first + i, y, layer) * dimensions;
            for (int axis = 0; axis < dimensions; axis++)
                push[axis] += force * pixels->profiles.lines[line].direction[axis];
        }
    }
}

static void move_row(const Pixels *pixels, const Descent *descent, int y, Step step) {
    const int dimensions = pixels->task.problem.dimensions;
    for (size_t i = sample_index(pixels, 0, y, 0); i < sample_index(pixels, 0, y + 1, 0); i++) {
        float move[FSOT_MAX_DIMENSIONS], *sample = pixels->task.points + i * dimensions;
        fsot_descent_move(descent, i, pixels->pushes + i * dimensions, step, move);
        for (int axis = 0; axis < dimensions; axis++) {
            sample[axis] = fsot_confine(sample[axis] + move[axis], false);
            pixels->pushes[i * dimensions + axis] = 0;
        }
    }
}

enum { ROWS_AN_ITEM = 4 };

/* Each slice has two phases, projecting and pushing, and each of those an item for every few rows. */
typedef struct {
    const Pixels *pixels;
    const Descent *descent;
    int steps, slices;
    double rate;
    size_t items_a_phase;
} PixelSchedule;

static size_t phase_start(void *user, size_t index) {
    const PixelSchedule *schedule = user;
    return index - index % schedule->items_a_phase;
}

static void work_on_row(const PixelSchedule *schedule, size_t phase, int y) {
    const Pixels *pixels = schedule->pixels;
    Progress *progress = pixels->task.progress;
    const int step = (int)(phase / 2 / schedule->slices), slice = (int)(phase / 2 % schedule->slices);
    const int line =
        (int)((slice + fmod(step * FSOT_GOLDEN, 1)) / schedule->slices * pixels->profiles.oblique_count);
    if (phase % 2 == 0) {
        for (int layer = 0; layer < pixels->layers && fsot_progress_poll(progress); layer++)
            project_row(pixels, &pixels->profiles.lines[line], y, layer);
        return;
    }

    size_t offsets[(4 * MAX_RADIUS + 1) * (4 * MAX_RADIUS + 1)];
    for (int t = 0; t < pixels->tap_count; t++)
        offsets[t] = row_of(pixels, wrap(y + pixels->taps[t].dy, pixels->size), 0) + pixels->taps[t].dx -
                     pixels->projected;
    for (int layer = 0; layer < pixels->layers && fsot_progress_poll(progress); layer++)
        push_row(pixels, line, y, layer, offsets);

    /* Other rows read only the projections, so this one can move at once. */
    if (slice + 1 == schedule->slices)
        move_row(pixels, schedule->descent, y, fsot_step_at(step, schedule->steps, schedule->rate, 1));
}

static bool do_item(void *user, size_t index, int thread) {
    const PixelSchedule *schedule = user;
    const size_t phase = index / schedule->items_a_phase;
    const int first = (int)(index % schedule->items_a_phase) * ROWS_AN_ITEM;
    (void)thread;
    for (int y = first; y < first + ROWS_AN_ITEM && y < schedule->pixels->size; y++)
        work_on_row(schedule, phase, y);
    return fsot_progress_tell(schedule->pixels->task.progress,
                              (double)phase / (2.0 * schedule->steps * schedule->slices));
}

static fsot_status descend(Pixels *pixels, const Descent *descent) {
    static const int step_counts[] = {[FSOT_DRAFT] = 120, [FSOT_NORMAL] = 500, [FSOT_BEST] = 3000};
    const SolveTask *task = &pixels->task;
    int steps = task->options.steps ? task->options.steps : step_counts[task->options.quality];
    int slices = task->options.slices ? task->options.slices : 4;
    FsotRandom random = fsot_random_stream(task->options.seed, 0);
    for (size_t i = 0; i < task->problem.point_count * task->problem.dimensions; i++)
        task->points[i] = fsot_confine(fsot_random_unit(&random), false);

    double rate = 0.5 * fsot_pow(pixels->total_weight, -1.0 / task->problem.dimensions);
    PixelSchedule schedule = {pixels, descent, steps, slices, rate, (pixels->size - 1) / ROWS_AN_ITEM + 1};
    const FsotPhases phases = {2 * schedule.items_a_phase * steps * slices, phase_start, do_item, &schedule};
    int threads = task->problem.point_count > 500
                      ? (int)fmin(task->options.threads, (double)schedule.items_a_phase)
                      : 1;
    if (!fsot_share_phases(threads, &phases) || !fsot_progress_tell(task->progress, 1))
        return fsot_stopped(task);

    task->report->point_slices = (double)task->problem.point_count * slices * steps;
    return FSOT_OK;
}

static const char *fault_in(const fsot_pixel_problem *problem) {
    if (problem->size < 1 || problem->samples < 1 ||
        (double)problem->size * problem->size * problem->samples > FSOT_MAX_POINTS)
        return "a tile needs from 1 to 50 million samples";
    if (problem->dimensions < 1 || problem->dimensions > FSOT_MAX_DIMENSIONS)
        return "dimensions must be from 1 to 8";
    if (problem->radius < 0 || problem->radius > MAX_RADIUS || !problem->kernel)
        return "a tile needs a kernel with a radius from 0 to 16";
    for (int i = 0; i < (2 * problem->radius + 1) * (2 * problem->radius + 1); i++)
        if (!(problem->kernel[i] >= 0))
            return "the kernel's values must be 0 or more";
    return isnormal(coupling_at(problem, 0, 0)) ? NULL : "the kernel must be finite and not all zero";
}

fsot_status fsot_solve_pixels(const fsot_pixel_problem *problem, const fsot_options *options, float *samples,
                              fsot_report *report) {
    fsot_report unread;
    report = report ? report : &unread;
    *report = (fsot_report){.kernels = "pixels"};
    const char *fault =
        problem && samples ? fault_in(problem) : "the problem and the samples must not be NULL";
    if (fault)
        return fsot_fail(report, FSOT_INVALID, "%s", fault);

    size_t count = (size_t)problem->size * problem->size * problem->samples, side = 4 * problem->radius + 1;
    Progress progress;
    Pixels pixels = {.task = {.problem = {.point_count = count, .dimensions = problem->dimensions},
                              .report = report,
                              .progress = &progress,
                              .field.is_flat = true,
                              .extent = {1, 1, 1, 1, 1, 1, 1, 1}},
                     .size = problem->size,
                     .layers = problem->samples};
    pixels.task.points = samples;
    fsot_status status = fsot_read_options(options, &pixels.task.options, report);
    if (status != FSOT_OK)
        return status;
    fsot_progress_begin(&progress, &pixels.task.options);

    pixels.taps = calloc(side * side, sizeof(Tap));
    if (!pixels.taps)
        return fsot_no_memory(report);
    list_taps(&pixels, problem);
    pixels.projected = calloc((size_t)pixels.layers * pixels.size * pixels.stride + LANES, sizeof(float));
    pixels.pushes = calloc(count * problem->dimensions, sizeof(float));
    Descent descent;
    bool ready = fsot_descent_begin(&descent, count, problem->dimensions) && pixels.projected &&
                 pixels.pushes && fsot_profiles_build(&pixels.profiles, &pixels.task);
    status = ready ? descend(&pixels, &descent) : fsot_stopped(&pixels.task);
    fsot_descent_end(&descent);
    fsot_profiles_free(&pixels.profiles);
    free(pixels.taps);
    free(pixels.projected);
    free(pixels.pushes);
    return status;
}
