#include "pipeline/print/inks/sketch.h"

#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"
#include "pipeline/base/threads.h"
#include "pipeline/values/map.h"

#include <math.h>
#include <string.h>

/* Cells of the grid for each dot, in the parts where most of them are. */
#define CELLS_A_DOT 1.6
/* In cells: how far from a cell's middle a dot may start, so that no lattice shows. */
#define JITTER 0.4
/* Dots push one another within this many spacings. Two that touch move apart by this share of their distance.
 */
#define REACH 1.15F
#define STEP 0.7F
/* No dot moves to where the density is under this share of its own. */
#define STEEPEST_DROP 0.8F
enum { ROUNDS = 3 };
/* Neighbours are taken so many at a time, which compilers turn into vector code. */
enum { LANES = 4 };
/* Dots in a cell. Sparser ones look no further for their neighbours. */
#define LEAST_DENSITY 0.007F

/* Lengths are in cells. */
typedef struct {
    float x, y;
    float density; /* of all the dots about it */
    int ink;
} SketchDot;

typedef struct {
    const fsot_density *numbers, *mask;
    int inks;
    bool is_disc;
    bool is_coarse; /* a cell spans several pixels */
    int columns, rows;
    float cell[2];     /* as shares of the picture */
    float dots_a_load; /* in a cell */
    FsotRandom random;

    SketchDot *dots;            /* row by row */
    float *xs, *ys, *densities; /* theirs before the round, with LANES to spare */
    size_t count;
    uint32_t *firsts; /* of the dots that each cell was dealt, and then their number */
} Sketch;

bool sketch_suits(const Densities *inks, size_t point_count) {
    const size_t most_solved = 3000;
    return inks && point_count > most_solved;
}

/* How much of the densities shows at a place on the picture, and their pixel there. */
static float shown_at(const Sketch *sketch, float x, float y, size_t *pixel) {
    const fsot_density *grid = sketch->numbers;
    const float u = x * sketch->cell[0], v = y * sketch->cell[1];
    const int column = (int)(u * (float)grid->width), row = (int)(v * (float)grid->height);
    const bool is_inside = u >= 0 && column < grid->width && v >= 0 && row < grid->height;
    *pixel = is_inside ? (size_t)row * grid->width + column : 0;
    if (!is_inside || (sketch->is_disc && fsot_hypotf(u - 0.5F, v - 0.5F) > 0.5F))
        return 0;
    return sketch->mask ? grid_at(sketch->mask, u, v) : 1;
}

/* Each ink's dots in a cell at this place. Returns their sum. */
static float wanted_at(const Sketch *sketch, float x, float y, float *wanted) {
    size_t pixel;
    const float scale = shown_at(sketch, x, y, &pixel) * sketch->dots_a_load;
    float total = 0;
    for (int ink = 0; ink < sketch->inks; ink++) {
        wanted[ink] = scale * sketch->numbers[ink].values[pixel];
        total += wanted[ink];
    }
    return total;
}

static bool may_stand(const Sketch *sketch, int ink, float x, float y) {
    size_t pixel;
    return shown_at(sketch, x, y, &pixel) > 0 && sketch->numbers[ink].values[pixel] > 0;
}

/* ---- Dealing ---- */

typedef struct {
    float inks[MAX_INKS];
} Debt;

/* Whether a dot is due goes by all the inks together, so that they keep out of one another's way. The one
 * that is owed most gets it. */
static bool deal_cell(Pool *pool, Sketch *sketch, int column, int row, float *owed) {
    const float x = (float)column + 0.5F, y = (float)row + 0.5F;
    float wanted[MAX_INKS], due = 0;
    const float total = wanted_at(sketch, x, y, wanted);
    /* One pixel of several would be noisy. */
    for (int quarter = 0; sketch->is_coarse && quarter < 4; quarter++) {
        float part[MAX_INKS];
        wanted_at(sketch, x + (quarter % 2 ? 0.25F : -0.25F), y + (quarter / 2 ? 0.25F : -0.25F), part);
        for (int ink = 0; ink < sketch->inks; ink++)
            owed[ink] += (part[ink] - wanted[ink]) / 4;
    }
    for (int ink = 0; ink < sketch->inks; ink++) {
        owed[ink] += wanted[ink];
        due += owed[ink];
    }

    for (; total > 0 && due > 0.5F; due--) {
        int chosen = -1;
        for (int ink = 0; ink < sketch->inks; ink++)
            if (wanted[ink] > 0 && (chosen < 0 || owed[ink] > owed[chosen]))
                chosen = ink;
        owed[chosen]--;
        sketch->dots = pool_grow(pool, sketch->dots, sketch->count, sizeof(SketchDot));
        if (!sketch->dots)
            return false;
        SketchDot *dot = &sketch->dots[sketch->count++];
        *dot = (SketchDot){x, y, fmaxf(LEAST_DENSITY, total), chosen};
        const float across = (float)fsot_random_between(&sketch->random, -JITTER, JITTER),
                    down = (float)fsot_random_between(&sketch->random, -JITTER, JITTER);
        if (may_stand(sketch, chosen, x + across, y + down)) {
            dot->x += across;
            dot->y += down;
        }
    }
    return true;
}

/* Odd rows are walked leftwards. Both lists of debts have a spare at either end. */
static bool deal_row(Pool *pool, Sketch *sketch, int row, Debt *own, Debt *below) {
    const int ahead = row % 2 ? -1 : 1;

    for (int step = 0; step < sketch->columns; step++) {
        const int column = ahead > 0 ? step : sketch->columns - 1 - step;
        sketch->firsts[(size_t)row * sketch->columns + step] = (uint32_t)sketch->count;
        if (!deal_cell(pool, sketch, column, row, own[column].inks))
            return false;

        for (int ink = 0; ink < sketch->inks; ink++) {
            const float left = own[column].inks[ink];
            own[column + ahead].inks[ink] += 0.5F * left;
            below[column - ahead].inks[ink] += 0.25F * left;
            below[column].inks[ink] += 0.25F * left;
        }
    }
    return context_continues(pool->context);
}

static bool deal(Pool *pool, Sketch *sketch) {
    const size_t stride = sketch->columns + 2, cells = (size_t)sketch->rows * sketch->columns;
    Debt *debts = pool_take(pool, 2 * stride, sizeof *debts);
    sketch->firsts = pool_take(pool, cells + 1, sizeof *sketch->firsts);
    if (!debts || !sketch->firsts)
        return false;

    for (int row = 0; row < sketch->rows; row++) {
        Debt *own = debts + row % 2 * stride, *below = debts + (row + 1) % 2 * stride;
        memset(below, 0, stride * sizeof *below);
        if (!deal_row(pool, sketch, row, own + 1, below + 1))
            return false;
    }
    sketch->firsts[cells] = (uint32_t)sketch->count;
    return true;
}

/* ---- Parting ---- */

/* The first and the end of the dots that a row was dealt within `reach` of x. */
static void find_span(const Sketch *sketch, int row, float x, float reach, uint32_t *span) {
    const float along = row % 2 ? (float)sketch->columns - x : x;
    const int first = (int)(along - reach), end = (int)(along + reach) + 1;
    const uint32_t *firsts = sketch->firsts + (size_t)row * sketch->columns;
    span[0] = firsts[first > 0 ? first : 0];
    span[1] = firsts[end < sketch->columns ? end : sketch->columns];
}

typedef struct {
    float across[LANES], down[LANES];
} LanePushes;

/* From the LANES dots that start at `first`, of which `count` are wanted. */
static void add_pushes(const Sketch *sketch, SketchDot own, size_t first, int count,
                       LanePushes *restrict pushes) {
    const float *xs = sketch->xs + first, *ys = sketch->ys + first, *densities = sketch->densities + first;

#pragma omp simd
    for (int lane = 0; lane < LANES; lane++) {
        const float across = own.x - xs[lane], down = own.y - ys[lane];
        /* The greater of the two, with no branch. */
        const float density = (densities[lane] + own.density + fabsf(densities[lane] - own.density)) / 2;
        const float lack = 1 - (across * across + down * down) * density * (1 / (REACH * REACH));
        const float push = STEP / 2 * lack * (lack + fabsf(lack)) * (float)(lane < count);
        pushes->across[lane] += push * across;
        pushes->down[lane] += push * down;
    }
}

static void part_dot(void *user, size_t index, int thread) {
    const Sketch *sketch = user;
    SketchDot own = sketch->dots[index];
    const float reach = REACH / sqrtf(own.density);
    LanePushes pushes = {{0}, {0}};
    (void)thread;

    for (int row = own.y > reach ? (int)(own.y - reach) : 0; row < sketch->rows && (float)row < own.y + reach;
         row++) {
        uint32_t span[2];
        find_span(sketch, row, own.x, reach, span);
        for (uint32_t first = span[0]; first < span[1]; first += LANES)
            add_pushes(sketch, own, first, (int)(span[1] - first), &pushes);
    }

    for (int lane = 0; lane < LANES; lane++) {
        own.x += pushes.across[lane];
        own.y += pushes.down[lane];
    }
    /* Crowded dots would spill over an edge, and blur it. */
    float wanted[MAX_INKS];
    if (wanted_at(sketch, own.x, own.y, wanted) + LEAST_DENSITY > STEEPEST_DROP * own.density &&
        wanted[own.ink] > 0)
        sketch->dots[index] = own;
}

static bool part(Pool *pool, Sketch *sketch) {
    sketch->xs = pool_take(pool, sketch->count + LANES, sizeof(float));
    sketch->ys = pool_take(pool, sketch->count + LANES, sizeof(float));
    sketch->densities = pool_take(pool, sketch->count + LANES, sizeof(float));
    for (int round = 0; round < ROUNDS && context_continues(pool->context); round++) {
        for (size_t i = 0; i < sketch->count; i++) {
            sketch->xs[i] = sketch->dots[i].x;
            sketch->ys[i] = sketch->dots[i].y;
            sketch->densities[i] = sketch->dots[i].density;
        }
        context_share(pool->context, sketch->count, SMALL_ITEMS, part_dot, sketch);
    }
    return context_continues(pool->context);
}

/* The points have room. */
static void list_dots(const Sketch *sketch, int first_ink, Points *points) {
    for (int ink = 0; ink < sketch->inks; ink++)
        for (size_t i = 0; i < sketch->count; i++) {
            if (sketch->dots[i].ink != ink)
                continue;
            float *uv = points->coordinates + 2 * points->count;
            uv[0] = sketch->dots[i].x * sketch->cell[0];
            uv[1] = sketch->dots[i].y * sketch->cell[1];
            points->tones[points->count] = grid_at(&sketch->numbers[ink], uv[0], uv[1]);
            points->groups[points->count++] = (uint8_t)(first_ink + ink);
        }
}

static void lay_grid(Sketch *sketch, double aspect, double dot_area) {
    enum { SAMPLES = 4000 };
    const double most_cells_a_dot = 16;
    double sum = 1e-12, squares = 0;
    sketch->cell[0] = sketch->cell[1] = sketch->dots_a_load = 1;
    for (int sample = 0; sample < SAMPLES; sample++) {
        float wanted[MAX_INKS];
        const double load =
            wanted_at(sketch, (float)fmod(sample * FSOT_GOLDEN, 1), ((float)sample + 0.5F) / SAMPLES, wanted);
        sum += load;
        squares += load * load;
    }

    const double cells = fmin(CELLS_A_DOT * squares / sum, most_cells_a_dot * sum / SAMPLES) / dot_area;
    sketch->rows = (int)fmax(1, round(sqrt(cells / aspect)));
    sketch->columns = (int)fmax(1, round(cells / sketch->rows));
    sketch->is_coarse = sketch->numbers->width > 1.3 * sketch->columns;
    sketch->cell[0] = 1 / (float)sketch->columns;
    sketch->cell[1] = 1 / (float)sketch->rows;
    sketch->dots_a_load = (float)(1 / (dot_area * sketch->rows * sketch->columns));
}

static bool gather(Pool *pool, const Sketch *sketches, int count, Points *points) {
    size_t total = 0;
    for (int i = 0; i < count; i++)
        total += sketches[i].count;
    points->coordinates = pool_take(pool, total, 2 * sizeof(float));
    points->groups = pool_take(pool, total, 1);
    points->tones = pool_take(pool, total, sizeof(float));
    points->count = 0;
    for (int i = 0; i < count && context_continues(pool->context); i++)
        list_dots(&sketches[i], i, points);
    return context_continues(pool->context);
}

bool sketch_points(Pool *pool, const Densities *inks, const fsot_density *numbers, const fsot_density *mask,
                   Points *points) {
    const bool is_ink_by_ink = inks->plate_shift > 0 || (inks->is_for_marks && inks->is_independent);
    const int count = is_ink_by_ink ? inks->palette.count : 1;
    Pool scratch = {.context = pool->context};
    Sketch sketches[MAX_INKS];
    bool done = true;
    for (int i = 0; i < count && done; i++) {
        sketches[i] = (Sketch){numbers + i, mask, is_ink_by_ink ? 1 : inks->palette.count,
                               .is_disc = points->domain == FSOT_DISC, .random = fsot_random_stream(0, i)};
        lay_grid(&sketches[i], inks->aspect, points->dot_area);
        done = deal(&scratch, &sketches[i]) && part(&scratch, &sketches[i]);
    }

    done = done && gather(pool, sketches, count, points);
    pool_free(&scratch);
    return done;
}
