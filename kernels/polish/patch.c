#include "kernels/polish/patch.h"

#include "kernels/core/random.h"
#include "kernels/core/task.h"
#include "kernels/maths/elementary.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* These are slopes of the cost, which at an edge in the picture are in the thousands. A steady pull to where
 * the solver put a dot keeps flat tones from settling into a lattice. A spring to its usual size keeps the
 * gaps in shadows small and many. Under a calm slope, a dot slows down. */
#define HOME_PULL 25.0F
#define SIZE_PULL 2000.0F
#define CALM_SLOPE 30.0F

/* A dot that moves: where it began this sweep and the first, and Adam's moments. */
typedef struct {
    uint32_t point;
    float mobility;
    float start[2], home[2];
    Quad mean;
    float square, radius_square;
} Mover;

typedef struct {
    const Polish *polish;
    Eye *eye;
    int corner[2]; /* of the window, in nodes. On a torus it may lie outside the domain */
    Dots dots;     /* the movers come first */
    Dots shifted;  /* the same, on plates out of register */
    Mover *movers;
    int mover_count;
    Quad *slopes;
    bool is_open[FSOT_MAX_INKS]; /* the ink may stand anywhere in the window */
} Patch;

static bool wraps(const Polish *polish) {
    return polish->print.domain == FSOT_TOROIDAL;
}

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

        int low = span[0] - HALO, high = span[1] + HALO;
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
    Tent columns[2 * (PATCH_SIDE + 2 * HALO)];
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

/* So that drawing them passes over the grids once. Floats of 0 or more are in the order of their bits. */
static void sort_from_top(uint32_t *members, size_t count, const float *points, uint64_t *keys) {
    for (size_t i = 0; i < count; i++) {
        uint32_t height;
        memcpy(&height, &points[2 * (size_t)members[i] + 1], sizeof height);
        keys[i] = (uint64_t)height << 32 | members[i];
    }
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; i < count; i++)
        members[i] = (uint32_t)keys[i];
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
            patch->movers[patch->mover_count++] = (Mover){.point = (uint32_t)point,
                                                          .mobility = mobility_of(polish, point),
                                                          .start = {at[0], at[1]},
                                                          .home = {home[0], home[1]}};
        dots->x[dots->count] = at[0];
        dots->y[dots->count] = at[1];
        dots->radius[dots->count] = radius;
        dots->inks[dots->count++] = polish->print.inks ? polish->print.inks[point] : 0;
    }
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
    patch->movers = malloc(movers * sizeof(Mover));
    patch->slopes = malloc(movers * sizeof(Quad));
    if (!dots->x || !patch->movers || !patch->slopes)
        return false;

    dots->y = dots->x + capacity;
    dots->radius = dots->y + capacity;
    dots->inks = (uint8_t *)(dots->radius + 3 * capacity);

    /* The slopes are not needed yet. */
    sort_from_top(work->members + work->starts[own], movers, patch->polish->points, (void *)patch->slopes);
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

/* A place in the window as a coordinate of the domain. */
static inline float coordinate_of(const Patch *patch, int axis, float at) {
    double nodes = patch->corner[axis] + (double)at / SAMPLES_A_NODE;
    return fsot_confine(nodes * patch->polish->node_share[axis], wraps(patch->polish));
}

static bool is_positive_in_window(const Patch *patch, const fsot_density *density) {
    if (!density || !density->values)
        return true;

    const int sides[2] = {patch->eye->width, patch->eye->height},
              pixels[2] = {density->width, density->height};
    size_t first[2], last[2];
    for (int axis = 0; axis < 2; axis++) {
        first[axis] = (size_t)((double)coordinate_of(patch, axis, 0) * pixels[axis]);
        last[axis] = (size_t)((double)coordinate_of(patch, axis, (float)(sides[axis] * SAMPLES_A_NODE)) *
                              pixels[axis]);
    }

    bool has_zero = false;
    for (size_t y = first[1]; y <= last[1] && !has_zero; y++)
        for (size_t x = first[0]; x <= last[0]; x++)
            has_zero |= density->values[y * density->width + x] <= 0;
    return !has_zero;
}

static void find_open_ground(Patch *patch) {
    const fsot_print *print = &patch->polish->print;
    const bool is_unmasked = print->domain == FSOT_BOUNDED && is_positive_in_window(patch, print->mask);
    for (int ink = 0; is_unmasked && ink < print->ink_count; ink++)
        patch->is_open[ink] = is_positive_in_window(patch, print->densities ? &print->densities[ink] : NULL);
}

static inline bool may_stand(const Patch *patch, int ink, float x, float y) {
    const fsot_print *print = &patch->polish->print;
    if (patch->is_open[ink])
        return true;

    double u = coordinate_of(patch, 0, x), v = coordinate_of(patch, 1, y);
    if (print->domain == FSOT_DISC && (u - 0.5) * (u - 0.5) + (v - 0.5) * (v - 0.5) > 0.25)
        return false;
    return density_at(print->mask, u, v) > 0 &&
           density_at(print->densities ? &print->densities[ink] : NULL, u, v) > 0;
}

static float between(float value, float low, float high) {
    value = value > low ? value : low;
    return value < high ? value : high;
}

/* What hangs over the picture's edge costs nothing, so spare dots would drift there and fray it. */
static float off_the_edges(const Patch *patch, int axis, float at, float home) {
    const float clearance = 0.7F * patch->polish->radius;
    float low = (float)(-patch->corner[axis] * SAMPLES_A_NODE);
    float high = low + (float)(patch->polish->size[axis] * SAMPLES_A_NODE);
    if (at >= low + clearance && at <= high - clearance)
        return at;
    return between(at, fminf(home, low + clearance), fmaxf(home, high - clearance));
}

/* A dot that would leave its ink's ground slides along its edge. */
static void move_dot(const Patch *patch, int i, Quad move) {
    const Dots *dots = &patch->dots;
    const float from[2] = {dots->x[i], dots->y[i]}, *start = patch->movers[i].start;
    const int sides[2] = {patch->eye->width, patch->eye->height};
    float to[2] = {from[0] + move[0], from[1] + move[1]};
    const float reach = patch->movers[i].mobility * MOST_TRAVEL,
                away[2] = {to[0] - start[0], to[1] - start[1]};
    const float square = away[0] * away[0] + away[1] * away[1];
    const float shortening = square > reach * reach ? reach / sqrtf(square) : 1;
    for (int axis = 0; axis < 2; axis++) {
        if (shortening < 1)
            to[axis] = start[axis] + away[axis] * shortening;
        if (!wraps(patch->polish))
            to[axis] = off_the_edges(patch, axis, to[axis], patch->movers[i].home[axis]);
        to[axis] = between(to[axis], 0, (float)(sides[axis] * SAMPLES_A_NODE) - 0.01F);
    }

    if (may_stand(patch, dots->inks[i], to[0], to[1])) {
        dots->x[i] = to[0];
        dots->y[i] = to[1];
    } else if (may_stand(patch, dots->inks[i], to[0], from[1])) {
        dots->x[i] = to[0];
    } else if (may_stand(patch, dots->inks[i], from[0], to[1])) {
        dots->y[i] = to[1];
    }
}

/* Adam's constants. Its memory is short, since a dot's slope changes whenever it meets or leaves another. */
#define MOMENTUM 0.7F
#define MEMORY 0.8F
/* A dot that may go only a little way takes steps of less than half of that. */
#define BRAKING 7.0F

static void advance_dots(const Patch *patch, int step) {
    const Polish *polish = patch->polish;
    const StepSize *pace = &polish->pace;
    const float cooling = fminf(1, (1 - ((float)step + 0.5F) / (float)polish->steps) / pace->cooling);
    const float warmth = 1 - fsot_powf(MEMORY, (float)step + 1);
    const float rate = pace->rate * cooling * sqrtf(warmth) / (1 - fsot_powf(MOMENTUM, (float)step + 1));
    const float least = polish->radius * (float)polish->print.least_scale,
                most = polish->radius * (float)polish->print.most_scale;
    const float calm = CALM_SLOPE * CALM_SLOPE * warmth, size_rate = rate / 4;

    for (int i = 0; i < patch->mover_count; i++) {
        Mover *mover = &patch->movers[i];
        Quad slope = patch->slopes[i];
        Quad away = {patch->dots.x[i] - mover->home[0], patch->dots.y[i] - mover->home[1]};
        slope += away * (HOME_PULL / (1 + sqrtf(away[0] * away[0] + away[1] * away[1])));
        slope[2] += SIZE_PULL * (patch->dots.radius[i] / polish->radius - 1);
        mover->mean = slope + MOMENTUM * (mover->mean - slope);
        mover->square += (1 - MEMORY) * (slope[0] * slope[0] + slope[1] * slope[1] - mover->square);
        move_dot(patch, i,
                 mover->mean * (-rate * between(BRAKING * mover->mobility, 0, 1) * SAMPLES_A_SPACING /
                                sqrtf(mover->square + calm)));
        if (least == most)
            continue;

        mover->radius_square += (1 - MEMORY) * (slope[2] * slope[2] - mover->radius_square);
        float growth = -size_rate * polish->radius * mover->mean[2] / sqrtf(mover->radius_square + calm);
        patch->dots.radius[i] = between(patch->dots.radius[i] + growth, least, most);
    }
}

/* The points turn from step to step, so that no direction is favoured. */
static Perimeter perimeter_at(const Polish *polish, int step) {
    Perimeter perimeter = {.gains = polish->gains};
    for (int k = 0; k < PERIMETER_POINTS; k++) {
        double angle = 2 * FSOT_PI * (k + step * FSOT_GOLDEN) / PERIMETER_POINTS;
        perimeter.cosines[k] = (float)fsot_cos(angle);
        perimeter.sines[k] = (float)fsot_sin(angle);
    }
    return perimeter;
}

/* Each plate circles its place, at a pace of its own. Every other step undoes the last one's shifts, so that
 * momentum cancels their pull at the picture's edges. */
static const Dots *shift_plates(const Patch *patch, int step) {
    const Polish *polish = patch->polish;
    if (polish->shift == 0)
        return &patch->dots;

    float offsets[FSOT_MAX_INKS][2];
    const int pair = step / 2;
    /* Plates seldom go to their limit in opposite directions, so the circles are a little smaller. */
    const double length = (step % 2 ? -0.8 : 0.8) * polish->shift;
    for (int ink = 0; ink < polish->print.ink_count; ink++) {
        double angle = 2 * FSOT_PI * (pair + 1) * (ink + 1) * FSOT_GOLDEN;
        offsets[ink][0] = (float)(length * fsot_cos(angle));
        offsets[ink][1] = (float)(length * fsot_sin(angle));
    }

    for (int i = 0; i < patch->dots.count; i++) {
        patch->shifted.x[i] = patch->dots.x[i] + offsets[patch->dots.inks[i]][0];
        patch->shifted.y[i] = patch->dots.y[i] + offsets[patch->dots.inks[i]][1];
    }
    return &patch->shifted;
}

static bool descend(const Patch *patch) {
    const Polish *polish = patch->polish;

    for (int number = 0; number < polish->steps; number++) {
        if (!fsot_progress_poll(polish->progress))
            return false;
        Perimeter perimeter = perimeter_at(polish, number);
        Dots drawn = *shift_plates(patch, number);
        fsot_eye_judge(patch->eye, &polish->overprints, &drawn);
        drawn.count = patch->mover_count;
        patch->eye->kernels->feel(&patch->eye->samples, &patch->eye->cells, &perimeter, &drawn,
                                  patch->slopes);
        advance_dots(patch, number);
    }
    return true;
}

static void store_dots(const Patch *patch) {
    const Polish *polish = patch->polish;
    for (int i = 0; i < patch->mover_count; i++) {
        const Mover *mover = &patch->movers[i];
        float x = patch->dots.x[i], y = patch->dots.y[i];
        /* One that has not moved keeps its very bits, which are known to be on its ground. */
        if (x != mover->start[0] || y != mover->start[1]) {
            polish->points[2 * (size_t)mover->point] = coordinate_of(patch, 0, x);
            polish->points[2 * (size_t)mover->point + 1] = coordinate_of(patch, 1, y);
        }
        if (polish->scales)
            polish->scales[mover->point] = patch->dots.radius[i] / polish->radius;
    }
}

bool fsot_polish_patch(const Polish *polish, const Patchwork *work, int column, int row, Eye *eye) {
    const int place[2] = {column, row};
    Patch patch = {.polish = polish, .eye = eye, .dots.stamps = polish->has_stamps ? &polish->stamps : NULL};
    if (!frame_window(&patch, work, place))
        return true;

    find_open_ground(&patch);
    bool done = gather_dots(&patch, work, place) && learn_picture(&patch) && descend(&patch);
    if (done)
        store_dots(&patch);

    free(patch.dots.x);
    free(patch.movers);
    free(patch.slopes);
    return done;
}
