/* Builds the field: one grid for all densities, the mask applied, and the pyramids. */
#include "kernels/core/field.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Pixels along the long side when no picture sets the grid. A disc needs more, for a round edge. */
enum { FLAT_SIDE = 64, DISC_SIDE = 2048 };

static void grow_grid(Field *field, const fsot_density *density) {
    if (!density || !density->values)
        return;
    field->is_flat = false;
    if (density->width > field->width[0])
        field->width[0] = density->width;
    if (density->height > field->height[0])
        field->height[0] = density->height;
}

static void choose_grid(Field *field, const fsot_problem *problem) {
    field->is_flat = problem->domain != FSOT_DISC;
    for (int i = 0; i < problem->density_count; i++)
        grow_grid(field, &problem->densities[i]);
    grow_grid(field, problem->mask);
    if (!field->width[0] || problem->domain == FSOT_DISC) {
        double side = problem->domain == FSOT_DISC ? DISC_SIDE : FLAT_SIDE;
        /* Whole multiples, so that a picture's edges stay where they are. */
        double width = fmax(1, field->width[0]), height = fmax(1, field->height[0]);
        field->width[0] = (int)(width * ceil(side * fmin(1, problem->aspect) / width));
        field->height[0] = (int)(height * ceil(side * fmin(1, 1 / problem->aspect) / height));
    }

    int level = 0;
    for (; field->width[level] > 1 || field->height[level] > 1; level++) {
        field->width[level + 1] = field->width[level] - field->width[level] / 2;
        field->height[level + 1] = field->height[level] - field->height[level] / 2;
    }
    field->level_count = level + 1;
}

/* The least of the density's pixels under a pixel of the grid, so that its zeros never shrink. */
static float least_under(const Field *field, const fsot_density *density, int64_t x, int64_t y) {
    if (!density || !density->values)
        return 1;
    int64_t width = field->width[0], height = field->height[0];
    float least = FLT_MAX;
    for (int64_t row = y * density->height / height; row * height < (y + 1) * density->height; row++)
        for (int64_t column = x * density->width / width; column * width < (x + 1) * density->width; column++)
            least = fminf(least, density->values[row * density->width + column]);
    return least;
}

static float centre_value(const Field *field, const fsot_density *density, int64_t x, int64_t y) {
    if (!density || !density->values)
        return 1;
    int64_t column = (2 * x + 1) * density->width / (2 * (int64_t)field->width[0]);
    int64_t row = (2 * y + 1) * density->height / (2 * (int64_t)field->height[0]);
    return density->values[row * density->width + column];
}

static bool wholly_in_disc(const Field *field, int x, int y) {
    double u = (fabs(2 * x + 1.0 - field->width[0]) + 1) / field->width[0];
    double v = (fabs(2 * y + 1.0 - field->height[0]) + 1) / field->height[0];
    return u * u + v * v <= 1;
}

static bool fill_pixels(const Field *field, const fsot_problem *problem, const fsot_density *density,
                        DensityPlane *plane, Progress *progress) {
    int width = field->width[0], height = field->height[0];
    bool disc = problem->domain == FSOT_DISC;
    if (density && density->values && density->width == width && density->height == height &&
        !problem->mask && !disc) {
        plane->levels[0] = density->values;
        return true;
    }

    plane->levels[0] = plane->own_pixels = calloc((size_t)width * height, sizeof(float));
    if (!plane->own_pixels)
        return false;
    for (int y = 0; y < height && fsot_progress_poll(progress); y++)
        for (int x = 0; x < width; x++)
            if (!disc || wholly_in_disc(field, x, y))
                plane->own_pixels[(size_t)y * width + x] =
                    centre_value(field, density, x, y) * least_under(field, problem->mask, x, y);
    return !progress->cancelled;
}

static bool fill_sums(const Field *field, DensityPlane *plane) {
    size_t total = 1;
    for (int level = 1; level < field->level_count; level++)
        total += (size_t)field->width[level] * field->height[level];
    float *sums = plane->own_sums = calloc(total, sizeof(float));
    if (!sums)
        return false;

    for (int level = 1; level < field->level_count; level++) {
        size_t width = field->width[level - 1];
        for (size_t y = 0; y < (size_t)field->height[level - 1]; y++) {
            const float *from = plane->levels[level - 1] + y * width;
            float *to = sums + y / 2 * field->width[level];
            for (size_t x = 0; x < width / 2; x++)
                to[x] += from[2 * x] + from[2 * x + 1];
            if (width % 2)
                to[width / 2] += from[width - 1];
        }
        plane->levels[level] = sums;
        sums += (size_t)field->width[level] * field->height[level];
    }

    double mass = plane->levels[field->level_count - 1][0];
    plane->scale = mass > 0 ? 1 / mass : 0;
    return true;
}

bool fsot_field_build(Field *field, const fsot_problem *problem, Progress *progress) {
    *field = (Field){.uniform = -1, .plane_count = problem->density_count};
    for (int i = 0; i < problem->class_count && field->uniform < 0; i++)
        if (!problem->classes[i].target || problem->blend == FSOT_TRANSPORT)
            field->uniform = field->plane_count++;
    choose_grid(field, problem);

    field->planes = calloc((size_t)field->plane_count + 1, sizeof(DensityPlane));
    if (!field->planes)
        return false;
    for (int i = 0; i < field->plane_count; i++) {
        const fsot_density *density = i == field->uniform ? NULL : &problem->densities[i];
        DensityPlane *plane = &field->planes[i];
        if (!fsot_progress_poll(progress) || !fill_pixels(field, problem, density, plane, progress) ||
            !fill_sums(field, plane))
            return false;
    }
    return true;
}

void fsot_field_free(Field *field) {
    for (int i = 0; field->planes && i < field->plane_count; i++) {
        free(field->planes[i].own_pixels);
        free(field->planes[i].own_sums);
    }
    free(field->planes);
}
