#include "kernels/polish/descent.h"

#include "kernels/core/task.h"

#include <limits.h>
#include <stdlib.h>

static float mobility_of(const Polish *polish, size_t point) {
    return polish->mobility ? polish->mobility[point] : 1;
}

/* Narrows a span of nodes to the patch's dots that may move. False if there are none. */
static bool span_movers(const Polish *polish, const Patchwork *work, int index, int axis, int *span) {
    enum { LEAST_SPAN = 2 };
    int low = INT_MAX, high = INT_MIN;
    for (size_t i = work->starts[index]; i < work->starts[index + 1]; i++) {
        const size_t point = work->members[i];
        const int node = (int)((double)polish->points[2 * point + axis] * polish->size[axis]);
        if (mobility_of(polish, point) == 0)
            continue;
        low = node < low ? node : low;
        high = node > high ? node : high;
    }
    if (low > high)
        return false;

    if (polish->mobility && !wraps(polish)) {
        span[0] = (int)fmax(span[0], low - LEAST_SPAN);
        span[1] = (int)fmin(span[1], high + LEAST_SPAN);
    }
    return true;
}

/* False if there is nothing to move. */
static bool frame_window(Patch *patch, const Patchwork *work, const int *place) {
    int sides[2];
    for (int axis = 0; axis < 2; axis++) {
        int span[2] = {(int)floor(place[axis] * work->side[axis] - work->shift[axis]),
                       (int)floor((place[axis] + 1) * work->side[axis] - work->shift[axis])};
        if (!span_movers(patch->polish, work, fsot_patch_at(patch->polish, work, place), axis, span))
            return false;

        int low = span[0] - patch->polish->plan.halo, high = span[1] + patch->polish->plan.halo;
        if (!wraps(patch->polish)) {
            low = low > 0 ? low : 0;
            high = high < patch->polish->size[axis] ? high : patch->polish->size[axis];
        }
        patch->corner[axis] = low;
        sides[axis] = high - low;
    }
    fsot_eye_set_window(patch->eye, sides[0], sides[1]);
    return true;
}

/* The pixels under a tent about one cell's centre, along one axis. The tent is a pixel or a cell wide each
 * way, whichever is more, so that large pixels do not show as blocks. */
typedef struct {
    int first, last;
    float centre, slope;
} Tent;

static Tent tent_at(const Patch *patch, int axis, int cell) {
    const fsot_print *print = &patch->polish->print;
    double pixels_a_cell = (axis ? print->height : print->width) / (2.0 * patch->polish->size[axis]);
    double centre = (2 * patch->corner[axis] + cell + 0.5) * pixels_a_cell - 0.5,
           reach = fmax(1, pixels_a_cell);
    int first = (int)floor(centre - reach) + 1;
    return (Tent){first, (int)ceil(centre + reach) - 1, (float)(centre - first), (float)(1 / reach)};
}

static int pixel_within(int pixel, int side, bool wrap) {
    if (pixel >= 0 && pixel < side)
        return pixel;
    if (wrap)
        return (pixel % side + side) % side;
    return pixel < 0 ? 0 : side - 1;
}

static Quad picture_under(const Polish *polish, Tent across, Tent down) {
    const fsot_print *print = &polish->print;
    Quad sum = {0};
    for (int y = down.first; y <= down.last; y++) {
        const float *row =
            print->picture + 3 * (size_t)print->width * pixel_within(y, print->height, wraps(polish));
        float row_weight = 1 - down.slope * fabsf((float)(y - down.first) - down.centre);
        for (int x = across.first; x <= across.last; x++) {
            const float *rgb = row + 3 * (size_t)pixel_within(x, print->width, wraps(polish));
            float weight = row_weight * (1 - across.slope * fabsf((float)(x - across.first) - across.centre));
            sum += (Quad){rgb[0], rgb[1], rgb[2], 1} * weight;
        }
    }
    return sum / sum[3];
}

static bool learn_picture(const Patch *patch) {
    const Cells *cells = &patch->eye->cells;
    Tent columns[2 * WINDOW_SIDE];
    for (int x = 0; x < cells->width; x++)
        columns[x] = tent_at(patch, 0, x);

    for (int y = 0; y < cells->height; y++) {
        if (!fsot_progress_poll(patch->polish->progress))
            return false;
        Tent down = tent_at(patch, 1, y);
        for (int x = 0; x < cells->width; x++)
            *cell_at(cells, x, y) = picture_under(patch->polish, columns[x], down);
    }
    fsot_eye_learn(patch->eye, patch->polish->print.exponent);
    return true;
}

int fsot_patch_at(const Polish *polish, const Patchwork *work, const int *place) {
    int own[2];
    for (int axis = 0; axis < 2; axis++) {
        own[axis] = (place[axis] + work->counts[axis]) % work->counts[axis];
        if (own[axis] != place[axis] && !wraps(polish))
            return -1;
    }
    return own[1] * work->counts[0] + own[0];
}

static int compare_keys(const void *left, const void *right) {
    const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* By bands, so that drawing them passes over the grids once; and then by size, so that it can foresee its
 * loops. */
static void sort_for_drawing(const Polish *polish, uint32_t *members, size_t count, uint64_t *keys) {
    enum { NODES_A_BAND = 8, SIZE_STEPS = 64 };
    for (size_t i = 0; i < count; i++) {
        const size_t point = members[i];
        const uint64_t band =
            (uint64_t)((double)polish->points[2 * point + 1] * polish->size[1] / NODES_A_BAND);
        const uint64_t size = polish->scales ? (uint64_t)(SIZE_STEPS * polish->scales[point]) : 0;
        keys[i] = band << 40 | size << 32 | point;
    }
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; i < count; i++)
        members[i] = (uint32_t)keys[i];
}

static void add_mover(Patch *patch, size_t point, const float *at, const float *home) {
    const Polish *polish = patch->polish;
    PolishMovers *movers = &patch->movers;
    const int i = movers->count++;
    patch->points[i] = (uint32_t)point;
    movers->mobility[i] = mobility_of(polish, point);
    for (int axis = 0; axis < 2; axis++) {
        movers->start[axis][i] = at[axis];
        movers->home[axis][i] = home[axis];
    }

    const double usual = polish->usual_scales ? polish->usual_scales[point] : 1,
                 play = polish->print.size_play;
    const double least = play > 0 ? usual / play : 0, most = play > 0 ? usual * play : INFINITY;
    const double ceiling =
        polish->print.most_scales ? fmax(usual, polish->print.most_scales[point]) : INFINITY;
    movers->usual_radius[i] = polish->radius * (float)usual;
    movers->least_radius[i] = polish->radius * (float)fmax(least, polish->print.least_scale);
    movers->most_radius[i] = polish->radius * (float)fmin(fmin(most, ceiling), polish->print.most_scale);
}

typedef enum { OWN_MOVERS, OWN_PINNED, ALL_OF_ANOTHER } Selection;

/* Adds those of a patch's dots that show in the window. Movers all do. */
static void add_dots(Patch *patch, const Patchwork *work, const int *place, Selection selection) {
    const bool are_movers = selection == OWN_MOVERS;
    const Polish *polish = patch->polish;
    const int index = fsot_patch_at(polish, work, place), sides[2] = {patch->eye->width, patch->eye->height};
    Dots *dots = &patch->dots;
    if (index < 0)
        return;

    for (size_t i = work->starts[index]; i < work->starts[index + 1]; i++) {
        size_t point = work->members[i];
        if (selection != ALL_OF_ANOTHER && (mobility_of(polish, point) > 0) != are_movers)
            continue;

        float radius = polish->radius * (polish->scales ? polish->scales[point] : 1), at[2], home[2];
        float reach = radius + polish->shift;
        bool shows = true;
        for (int axis = 0; axis < 2; axis++) {
            double size = polish->size[axis], nodes = polish->points[2 * point + axis] * size;
            if (wraps(polish))
                nodes +=
                    size * round(((place[axis] + 0.5) * work->side[axis] - work->shift[axis] - nodes) / size);
            at[axis] = (float)((nodes - patch->corner[axis]) * SAMPLES_A_NODE);
            double away = (double)polish->homes[2 * point + axis] - polish->points[2 * point + axis];
            home[axis] =
                at[axis] + (float)((wraps(polish) ? away - round(away) : away) * size * SAMPLES_A_NODE);
            shows &= at[axis] > -reach && at[axis] < (float)(sides[axis] * SAMPLES_A_NODE) + reach;
        }
        if (!shows && !are_movers)
            continue;

        if (are_movers)
            add_mover(patch, point, at, home);
        dots->x[dots->count] = at[0];
        dots->y[dots->count] = at[1];
        dots->radius[dots->count] = radius;
        dots->inks[dots->count++] = polish->print.inks ? polish->print.inks[point] : 0;
    }
}

/* All their arrays lie in one block, which starts with the slopes. */
static bool open_movers(PolishMovers *movers, size_t count) {
    float **arrays[] = {&movers->slopes.x,    &movers->slopes.y,     &movers->slopes.radius,
                        &movers->start[0],    &movers->start[1],     &movers->home[0],
                        &movers->home[1],     &movers->next[0],      &movers->next[1],
                        &movers->mobility,    &movers->usual_radius, &movers->least_radius,
                        &movers->most_radius, &movers->mean[0],      &movers->mean[1],
                        &movers->mean[2],     &movers->square,       &movers->radius_square};
    const size_t array_count = sizeof arrays / sizeof *arrays;
    float *block = calloc(array_count * count, sizeof *block);
    for (size_t i = 0; block && i < array_count; i++)
        *arrays[i] = block + i * count;
    return block;
}

static bool gather_dots(Patch *patch, const Patchwork *work, const int *place) {
    size_t capacity = 0;
    for (int around = 0; around < 9; around++) {
        int index =
            fsot_patch_at(patch->polish, work, (int[]){place[0] + around % 3 - 1, place[1] + around / 3 - 1});
        capacity += index < 0 ? 0 : work->starts[index + 1] - work->starts[index];
    }
    int own = fsot_patch_at(patch->polish, work, place);
    size_t movers = work->starts[own + 1] - work->starts[own];

    Dots *dots = &patch->dots;
    dots->x = malloc(capacity * (5 * sizeof(float) + 1));
    patch->points = malloc(movers * sizeof *patch->points);
    if (!dots->x || !patch->points || !open_movers(&patch->movers, movers))
        return false;

    dots->y = dots->x + capacity;
    dots->radius = dots->y + capacity;
    dots->inks = (uint8_t *)(dots->radius + 3 * capacity);

    /* The slopes are not needed yet. */
    sort_for_drawing(patch->polish, work->members + work->starts[own], movers,
                     (void *)patch->movers.slopes.x);
    add_dots(patch, work, place, OWN_MOVERS);
    add_dots(patch, work, place, OWN_PINNED);
    for (int around = 0; around < 9; around++)
        if (around != 4)
            add_dots(patch, work, (int[]){place[0] + around % 3 - 1, place[1] + around / 3 - 1},
                     ALL_OF_ANOTHER);

    patch->shifted = *dots;
    patch->shifted.x = dots->radius + capacity;
    patch->shifted.y = patch->shifted.x + capacity;
    return true;
}

static void store_dots(const Patch *patch) {
    const Polish *polish = patch->polish;
    const PolishMovers *movers = &patch->movers;
    for (int i = 0; i < movers->count; i++) {
        const size_t point = patch->points[i];
        const float x = patch->dots.x[i], y = patch->dots.y[i];

        /* One that has not moved keeps its very bits, which are known to be on its ground. */
        const bool has_moved = x != movers->start[0][i] || y != movers->start[1][i];
        if (has_moved && fsot_may_stand(patch, patch->dots.inks[i], x, y)) {
            polish->points[2 * point] = coordinate_of(patch, 0, x);
            polish->points[2 * point + 1] = coordinate_of(patch, 1, y);
        }
        if (polish->scales)
            polish->scales[point] =
                fminf((float)polish->print.most_scale,
                      fmaxf((float)polish->print.least_scale, patch->dots.radius[i] / polish->radius));
    }
}

bool fsot_polish_patch(const Polish *polish, const Patchwork *work, int column, int row, Eye *eye) {
    const int place[2] = {column, row};
    Patch patch = {.polish = polish, .eye = eye, .dots.stamps = polish->has_stamps ? &polish->stamps : NULL};
    if (!frame_window(&patch, work, place))
        return true;

    bool done = gather_dots(&patch, work, place) && learn_picture(&patch) && fsot_descend_patch(&patch);
    if (done)
        store_dots(&patch);

    free(patch.dots.x);
    free(patch.points);
    free(patch.movers.slopes.x);
    return done;
}
