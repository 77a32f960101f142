/* Questions to the field, each answered by walking its pyramid rather than its pixels. */
#include "kernels/core/task.h"

#include <stdlib.h>
#include <string.h>

static double cell_mass(const Field *field, const Mixture *mixture, int level, int x, int y) {
    if (x >= field->width[level] || y >= field->height[level])
        return 0;
    size_t index = (size_t)y * field->width[level] + x;
    double mass = 0;
    for (int i = 0; i < mixture->count; i++) {
        const DensityPlane *plane = &field->planes[mixture->terms[i].density];
        mass += mixture->terms[i].share * plane->scale * plane->levels[level][index];
    }
    return mass > 0 ? mass : 0;
}

static double pixel_margin(int side) {
    return lesser(0.5, side * 3e-7);
}

float fsot_inside_pixel(int pixel, double within, int side) {
    double margin = pixel_margin(side);
    return fsot_confine((pixel + margin + within * (1 - 2 * margin)) / side, false);
}

void fsot_field_quarters(const Field *field, const Mixture *mixture, int level, int x, int y,
                         double *masses) {
    if (x + 1 >= field->width[level] || y + 1 >= field->height[level]) {
        for (int corner = 0; corner < 4; corner++)
            masses[corner] = cell_mass(field, mixture, level, x + corner % 2, y + corner / 2);
        return;
    }

    const size_t width = field->width[level];
    double sums[4] = {0};
    for (int i = 0; i < mixture->count; i++) {
        const DensityPlane *plane = &field->planes[mixture->terms[i].density];
        const float *cells = plane->levels[level] + y * width + x;
        const double share = mixture->terms[i].share * plane->scale;
        sums[0] += share * cells[0];
        sums[1] += share * cells[1];
        sums[2] += share * cells[width];
        sums[3] += share * cells[width + 1];
    }
    for (int corner = 0; corner < 4; corner++)
        masses[corner] = sums[corner] > 0 ? sums[corner] : 0;
}

double fsot_field_crowding(const Field *field, const Mixture *mixture, const float *point) {
    /* Widen a block of 2 by 2 cells around the point until it holds enough points to measure by. */
    const double enough = 2;
    double pixels = (double)field->width[0] * field->height[0], total = 0;
    for (int i = 0; i < mixture->count; i++)
        total += mixture->terms[i].share;

    int level = 0;
    double side = 1;
    for (; level + 1 < field->level_count && 16 * total * side * side < pixels; level++)
        side *= 2;

    for (;; level++, side *= 2) {
        int x = (int)((double)point[0] * field->width[0] / side - 0.5);
        int y = (int)((double)point[1] * field->height[0] / side - 0.5);
        double masses[4];
        fsot_field_quarters(field, mixture, level, x, y, masses);
        double mass = masses[0] + masses[1] + masses[2] + masses[3];
        if (mass >= enough || level + 1 == field->level_count)
            return greater(mass, 1) * pixels /
                   (lesser(2 * side, field->width[0] - x * side) *
                    lesser(2 * side, field->height[0] - y * side));
    }
}

typedef struct {
    const Field *field;
    const Mixture *mixture;
    double at[2], pixel_size[2];
    double best_distance;
    int best[2];
} Search;

static double distance_to_cell(const Search *search, int level, int x, int y) {
    double side = (double)((int64_t)1 << level), squared = 0;
    for (int axis = 0; axis < 2; axis++) {
        double gap = fabs(search->at[axis] - ((axis ? y : x) + 0.5) * side) - side / 2;
        gap = gap > 0 ? gap * search->pixel_size[axis] : 0;
        squared += gap * gap;
    }
    return squared;
}

static void find_nearest(Search *search, int level, int x, int y) {
    double distance = distance_to_cell(search, level, x, y);
    if (distance >= search->best_distance || cell_mass(search->field, search->mixture, level, x, y) <= 0)
        return;
    if (level == 0) {
        search->best_distance = distance;
        search->best[0] = x;
        search->best[1] = y;
        return;
    }

    double side = (double)((int64_t)1 << level);
    int nearest = (search->at[0] > (x + 0.5) * side) + 2 * (search->at[1] > (y + 0.5) * side);
    for (int i = 0; i < 4; i++)
        find_nearest(search, level - 1, 2 * x + (i ^ nearest) % 2, 2 * y + (i ^ nearest) / 2);
}

void fsot_field_snap(const Field *field, const Mixture *mixture, const double *extent, float *point) {
    int sides[2] = {field->width[0], field->height[0]};
    Search search = {.field = field, .mixture = mixture, .best_distance = INFINITY};
    for (int axis = 0; axis < 2; axis++) {
        search.at[axis] = (double)point[axis] * sides[axis];
        search.pixel_size[axis] = extent[axis] / sides[axis];
        search.best[axis] = (int)search.at[axis];
    }
    if (cell_mass(field, mixture, 0, search.best[0], search.best[1]) <= 0)
        find_nearest(&search, field->level_count - 1, 0, 0);

    for (int axis = 0; axis < 2; axis++) {
        int pixel = search.best[axis];
        double within = search.at[axis] - pixel, margin = 2 * pixel_margin(sides[axis]);
        if (within > margin && within < 1 - margin)
            continue;
        point[axis] = fmaxf(fsot_inside_pixel(pixel, 0, sides[axis]),
                            fminf(point[axis], fsot_inside_pixel(pixel, 1, sides[axis])));
    }
}

/* A source cell's part in a cell of the new grid, along one axis. */
typedef struct {
    int from, to;
    float share;
} Overlap;

/* `side` is the domain's length in source cells; the last cell of a level may be a partial one. */
static Overlap *list_overlaps(double low, double high, int count, double side, bool wrap, size_t *found) {
    size_t capacity = (size_t)((high - low + 2) * 2 + (high - low) * side) + 2 * (size_t)count + 8;
    Overlap *overlaps = malloc(capacity * sizeof *overlaps);
    *found = 0;
    for (int to = 0; overlaps && to < count; to++) {
        double start = low + (high - low) * to / count, end = low + (high - low) * (to + 1) / count;
        for (int lap = wrap ? (int)floor(start) : 0; lap < (wrap ? end : 1); lap++) {
            double first = fmax(start - lap, 0) * side, last = fmin(end - lap, 1) * side;
            for (int from = (int)first; first < last && from < last && *found < capacity; from++) {
                double share = (fmin(last, from + 1) - fmax(first, from)) / fmin(1, side - from);
                overlaps[(*found)++] = (Overlap){from, to, (float)share};
            }
        }
    }
    return overlaps;
}

bool fsot_field_resample(const Field *field, int plane, Box box, bool wrap, int columns, int rows,
                         float *cells) {
    /* The coarsest level that still has two cells across each new one. */
    double pixels_a_cell = fmin((box.high[0] - box.low[0]) * field->width[0] / columns,
                                (box.high[1] - box.low[1]) * field->height[0] / rows);
    int level = 0;
    while (level + 1 < field->level_count && ldexp(4, level) <= pixels_a_cell)
        level++;

    size_t across_count, down_count;
    Overlap *across =
        list_overlaps(box.low[0], box.high[0], columns, ldexp(field->width[0], -level), wrap, &across_count);
    Overlap *down =
        list_overlaps(box.low[1], box.high[1], rows, ldexp(field->height[0], -level), wrap, &down_count);
    float *line = malloc(columns * sizeof *line);
    bool allocated = across && down && line;
    memset(cells, 0, (size_t)columns * rows * sizeof *cells);

    for (size_t i = 0; allocated && i < down_count; i++) {
        if (i == 0 || down[i].from != down[i - 1].from) {
            const float *source =
                field->planes[plane].levels[level] + (size_t)down[i].from * field->width[level];
            memset(line, 0, columns * sizeof *line);
            for (size_t j = 0; j < across_count; j++)
                line[across[j].to] += across[j].share * source[across[j].from];
        }
        double share = down[i].share * field->planes[plane].scale;
        for (int x = 0; x < columns; x++)
            cells[(size_t)down[i].to * columns + x] += (float)(share * line[x]);
    }

    free(across);
    free(down);
    free(line);
    return allocated;
}
