#include "kernels/core/profiles.h"

#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"

#include <stdlib.h>

enum { MAX_BINS = 1024, TORUS_CUTS = 16, MAX_TABLE_VALUES = 1 << 25 };

static Line make_line(const SolveTask *task, const Profiles *profiles, int index, const int *grid) {
    int dimensions = task->problem.dimensions;
    FsotRandom random = fsot_random_stream(task->options.seed + 2, index);
    double direction[FSOT_MAX_DIMENSIONS] = {0}, length = 0;
    if (index >= profiles->oblique_count) {
        direction[(index - profiles->oblique_count) % dimensions] = 1;
    } else if (dimensions == 2) {
        direction[0] = fsot_cos(FSOT_PI * (index + 0.5) / profiles->oblique_count);
        direction[1] = fsot_sin(FSOT_PI * (index + 0.5) / profiles->oblique_count);
    } else {
        fsot_random_direction(&random, dimensions, direction);
    }
    for (int axis = 0; axis < dimensions; axis++)
        length += fabs(direction[axis]) * task->extent[axis];

    Line line = {0};
    for (int axis = 0; axis < dimensions; axis++) {
        line.direction[axis] = (float)direction[axis];
        line.scale[axis] = (float)(direction[axis] * task->extent[axis] * profiles->bins / length);
        line.origin -= fminf(line.scale[axis], 0);
        if (task->problem.domain != FSOT_TOROIDAL)
            continue;
        line.shift[axis] = task->field.is_flat
                               ? (float)fsot_random_unit(&random)
                               : (float)fsot_random_below(&random, grid[axis]) / (float)grid[axis];
    }
    return line;
}

/* The integral of the piecewise-linear `masses` from 0 to `at`, given its values at whole numbers. */
static double integral_to(const double *masses, const double *integrals, int bins, double at) {
    if (at <= 0 || at >= bins)
        return at <= 0 ? 0 : integrals[bins] + at - bins;
    int bin = (int)at;
    double t = at - bin;
    return integrals[bin] + t * (masses[bin] + t * (masses[bin + 1] - masses[bin]) / 2);
}

/* A projected box is a sum of independent uniform terms, one an axis: convolve with each in turn. */
static void tabulate_box(const Line *line, int dimensions, int bins, float *table) {
    double masses[MAX_BINS + 1] = {0}, integrals[MAX_BINS + 1] = {0};
    int widest = 0;
    for (int axis = 1; axis < dimensions; axis++)
        widest = fabsf(line->scale[axis]) > fabsf(line->scale[widest]) ? axis : widest;
    for (int bin = 0; bin <= bins; bin++)
        masses[bin] = fmin(1, (double)bin / fabsf(line->scale[widest]));

    for (int axis = 0; axis < dimensions; axis++) {
        double width = fabsf(line->scale[axis]), smoothed[MAX_BINS + 1];
        if (axis == widest || width < 1e-3)
            continue;
        for (int bin = 0; bin < bins; bin++)
            integrals[bin + 1] = integrals[bin] + (masses[bin] + masses[bin + 1]) / 2;
        for (int bin = 0; bin <= bins; bin++)
            smoothed[bin] = (integrals[bin] - integral_to(masses, integrals, bins, bin - width)) / width;
        for (int bin = 0; bin <= bins; bin++)
            masses[bin] = smoothed[bin];
    }
    for (int bin = 0; bin <= bins; bin++)
        table[bin] = (float)(masses[bin] / masses[bins]);
}

static void add_bend(double *bends, int bins, double at, double slope) {
    int bin = at < 0 ? 0 : at > bins ? bins : (int)at;
    bends[bin + 1] += slope * (1 - (at - bin));
    bends[bin + 2] += slope * (at - bin);
}

/* Each cell spreads its mass evenly over the length of its longer projected side. */
static void tabulate_picture(const Line *line, const float *cells, const int *grid, int bins, float *table) {
    double bends[MAX_BINS + 3] = {0};
    double strides[2] = {(double)line->scale[0] / grid[0], (double)line->scale[1] / grid[1]};
    double width = fmax(fabs(strides[0]), fabs(strides[1]));
    int shift_x = (int)lroundf(line->shift[0] * (float)grid[0]),
        shift_y = (int)lroundf(line->shift[1] * (float)grid[1]);
    for (int y = 0; y < grid[1]; y++) {
        double start = line->origin + ((y + shift_y) % grid[1] + 0.5) * strides[1] + (strides[0] - width) / 2;
        for (int x = 0; x < grid[0]; x++) {
            double at = start + (x + shift_x < grid[0] ? x + shift_x : x + shift_x - grid[0]) * strides[0];
            double slope = cells[(size_t)y * grid[0] + x] / width;
            add_bend(bends, bins, at, slope);
            add_bend(bends, bins, at + width, -slope);
        }
    }

    double slope = 0, mass = 0;
    for (int bin = 0; bin <= bins; bin++) {
        slope += bends[bin];
        mass += fmax(slope, 0);
        table[bin] = (float)mass;
    }
    for (int bin = 0; bin <= bins; bin++)
        table[bin] /= (float)mass;
}

typedef struct {
    const SolveTask *task;
    const Profiles *profiles;
    int plane;
    const float *cells;
    const int *grid;
} Tabulation;

static void tabulate_line(void *user, size_t index, int thread) {
    const Tabulation *job = user;
    const Profiles *profiles = job->profiles;
    float *table = profile_of(profiles, (int)index, job->plane);
    (void)thread;
    if (!fsot_progress_poll(job->task->progress))
        return;

    if (job->task->field.is_flat)
        tabulate_box(&profiles->lines[index], job->task->problem.dimensions, profiles->bins, table);
    else
        tabulate_picture(&profiles->lines[index], job->cells, job->grid, profiles->bins, table);
}

bool fsot_profiles_build(Profiles *profiles, const SolveTask *task) {
    int dimensions = task->problem.dimensions;
    bool flat = task->field.is_flat, wraps = task->problem.domain == FSOT_TOROIDAL;
    double spacings = sqrt((double)task->problem.point_count);
    *profiles = (Profiles){.bins = (int)fmin(MAX_BINS, fmax(256, 8 * spacings)),
                           .plane_count = flat ? 1 : task->field.plane_count,
                           .axis_count = dimensions * (wraps ? TORUS_CUTS : 1)};
    double wanted = dimensions == 2 ? fmin(1024, fmax(128, 6 * spacings)) * (wraps && flat ? 4 : 1) : 8192;
    profiles->oblique_count =
        (int)fmax(16, fmin(dimensions == 1 ? 64 : wanted,
                           (double)MAX_TABLE_VALUES / profiles->plane_count / profiles->bins));
    int count = profiles->oblique_count + profiles->axis_count, grid[2] = {1, 1};
    for (int axis = 0; !flat && axis < 2; axis++)
        grid[axis] = (int)ceil(fmin(512, fmax(64, 3 * spacings)) * task->extent[axis]);

    profiles->lines = calloc(count, sizeof(Line));
    profiles->masses = calloc((size_t)count * profiles->plane_count * (profiles->bins + 1), sizeof(float));
    float *cells = malloc((size_t)grid[0] * grid[1] * sizeof *cells);
    bool built = profiles->lines && profiles->masses && cells;
    for (int i = 0; built && i < count; i++)
        profiles->lines[i] = make_line(task, profiles, i, grid);

    for (int plane = 0; built && plane < profiles->plane_count; plane++) {
        built = flat || fsot_field_resample(&task->field, plane, (Box){{0, 0}, {1, 1}}, false, grid[0],
                                            grid[1], cells);
        if (built)
            fsot_share(task->options.threads, count, 16, tabulate_line,
                       &(Tabulation){task, profiles, plane, cells, grid});
    }
    free(cells);
    return built && !task->progress->cancelled;
}

void fsot_profiles_free(Profiles *profiles) {
    free(profiles->lines);
    free(profiles->masses);
}
