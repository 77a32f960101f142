/* Polishing's inner loops. Each kernel file compiles them for its own instruction set. */
#pragma once

#include "kernels/cpu/kernels.h"
#include "kernels/cpu/simd128.h"

#include <string.h>

#if defined(__AVX2__)
#include "kernels/cpu/resolve_avx2.h"
#elif defined(HAS_SIMD128)
#include "kernels/cpu/resolve_128.h"
#endif

#if defined(__AVX512F__)
enum { QUADS_A_VECTOR = 4 };
#elif defined(__AVX2__)
enum { QUADS_A_VECTOR = 2 };
#else
enum { QUADS_A_VECTOR = 1 };
#endif

/* Both may lie at any address. */
typedef float Wide __attribute__((vector_size(QUADS_A_VECTOR * sizeof(Quad)), aligned(4), may_alias));
typedef uint8_t Span __attribute__((vector_size(SPAN), aligned(1), may_alias));

static inline int32_t within_span(int32_t at) {
    at = at > 0 ? at : 0;
    return at < SPAN ? at : SPAN;
}

enum { ROW_BLOCK = 8 };

/* Up to SPAN columns of a dot: where each of its rows starts and ends. */
typedef struct {
    uint8_t *corner;
    int rows;
    uint8_t bit;
    int32_t starts[2 * MOST_RADIUS + 2 * ROW_BLOCK], ends[2 * MOST_RADIUS + 2 * ROW_BLOCK];
} DotColumns;

/* `x` and `y` are the dot's centre against the sample at the corner. */
static inline void measure_columns(DotColumns *columns, float x, float y, float radius, float stretch) {
    for (int block = 0, rows = columns->rows; block < rows; block += ROW_BLOCK) {
#pragma omp simd simdlen(8)
        for (int i = 0; i < ROW_BLOCK; i++) {
            float rise = (float)(block + i) + 0.5F - y, square = radius * radius - rise * rise;
            float half = stretch * sqrtf(square > 0 ? square : 0);
            columns->starts[block + i] = within_span((int32_t)(x - half + 0.5F));
            columns->ends[block + i] = within_span((int32_t)(x + half + 0.5F));
        }
    }
}

static inline void draw_columns(const DotColumns *columns, ptrdiff_t stride) {
    /* From SPAN - n on, this is the mask of the first n samples. */
    static const uint64_t masks[2 * SPAN / 8] = {UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    const uint8_t *first_none = (const uint8_t *)masks + SPAN, bit = columns->bit;
    uint8_t *corner = columns->corner;
    for (int row = 0, rows = columns->rows; row < rows; row++) {
        Span covered = *(const Span *)(first_none - columns->ends[row]) &
                       ~*(const Span *)(first_none - columns->starts[row]);
        *(Span *)(corner + row * stride) |= covered & bit;
    }
}

/* Makes coordinates positive, so that truncating rounds down. */
enum { LIFT = 4 * MOST_RADIUS };

static void stamp_dots(const Samples *samples, const Dots *dots) {
    const Stamps *stamps = dots->stamps;
    const ptrdiff_t stride = samples->stride, rows = stamps->rows;
    const ptrdiff_t to_corner = -(LIFT + stamps->top) * stride - (LIFT + stamps->left);
    for (int i = 0; i < dots->count; i++) {
        const uint32_t x = (uint32_t)((dots->x[i] + LIFT) * PHASES),
                       y = (uint32_t)((dots->y[i] + LIFT) * PHASES);
        const Span *masks = (const Span *)stamps->masks[y % PHASES][x % PHASES];
        const uint8_t bit = (uint8_t)(1 << dots->inks[i]);
        uint8_t *corner = samples->origin + (y / PHASES * stride + x / PHASES + to_corner);
#pragma GCC unroll 4
        for (ptrdiff_t row = 0; row < rows; row++)
            *(Span *)(corner + row * stride) |= masks[row] & bit;
    }
}

static void draw_dots(const Samples *samples, const Dots *dots) {
    if (dots->stamps) {
        stamp_dots(samples, dots);
        return;
    }

    /* Each is drawn while the next is measured, so that it never waits for its roots. */
    DotColumns both[2], *drawn = both, *measured = both + 1;
    drawn->corner = samples->origin;
    drawn->rows = drawn->bit = 0;
    for (int i = 0; i < dots->count; i++) {
        float x = dots->x[i], y = dots->y[i], radius = dots->radius[i], reach = radius * samples->stretch;
        int top = (int)(y - radius + (LIFT + 0.5F)) - LIFT, bottom = (int)(y + radius + (LIFT + 0.5F)) - LIFT;
        for (int left = (int)(x - reach + LIFT) - LIFT; (float)left < x + reach; left += SPAN) {
            measured->corner = samples->origin + top * samples->stride + left;
            measured->rows = bottom - top;
            measured->bit = (uint8_t)(1 << dots->inks[i]);
            measure_columns(measured, x - (float)left, y - (float)top, radius, samples->stretch);
            draw_columns(drawn, samples->stride);

            DotColumns *spare = drawn;
            drawn = measured;
            measured = spare;
        }
    }
    draw_columns(drawn, samples->stride);
}

static inline Quad colour_of(uint64_t sums) {
    typedef uint16_t Lanes __attribute__((vector_size(8)));
    typedef int32_t Wholes __attribute__((vector_size(16)));
    Lanes lanes;
    memcpy(&lanes, &sums, sizeof lanes);
    Wholes wholes = {lanes[0], lanes[1], lanes[2], lanes[3]};
    return __builtin_convertvector(wholes, Quad) * (1.0F / (SAMPLES_A_CELL * SAMPLES_A_CELL * COLOUR_ONE));
}

/* `rows` is a constant wherever this is inlined. */
static inline uint64_t sum_cell(const uint8_t *corner, ptrdiff_t stride, const Overprints *overprints,
                                int rows) {
    uint64_t sums = 0;
    for (int first = 0; first < SAMPLES_A_CELL; first += rows) {
        uint32_t packed = 0;
        for (int row = 0; row < rows; row++) {
            uint32_t four;
            memcpy(&four, corner + (first + row) * stride, sizeof four);
            packed |= four << row * (8 / rows);
        }
        sums += overprints->sums[packed & 255] + overprints->sums[packed >> 8 & 255] +
                overprints->sums[packed >> 16 & 255] + overprints->sums[packed >> 24];
    }
    return sums;
}

static inline void resolve_packed(const Samples *samples, const Overprints *overprints, const Cells *cells,
                                  int row, int first, int rows) {
    const ptrdiff_t stride = samples->stride;
    const uint8_t *corner =
        samples->origin + SAMPLES_A_CELL * row * stride + (ptrdiff_t)first * SAMPLES_A_NODE;
    Quad *even = cells->origin + row * cells->stride, *odd = even + cells->odd;
    for (int node = first, count = cells->width / 2; node < count; node++) {
        even[node] = colour_of(sum_cell(corner, stride, overprints, rows));
        odd[node] = colour_of(sum_cell(corner + SAMPLES_A_CELL, stride, overprints, rows));
        corner += SAMPLES_A_NODE;
    }
}

static void resolve_cells(const Samples *samples, const Overprints *overprints, const Cells *cells, int row) {
    int first = 0;
#if defined(__AVX2__) || defined(HAS_SIMD128)
    if (overprints->rows > 1)
        first = resolve_by_shuffles(samples, overprints, cells, row);
#endif
    if (overprints->rows == 4)
        resolve_packed(samples, overprints, cells, row, first, 4);
    else if (overprints->rows == 2)
        resolve_packed(samples, overprints, cells, row, first, 2);
    else
        resolve_packed(samples, overprints, cells, row, first, 1);
}

static void filter_quads(const Filter *filter, const Quad *from, int count, Quad *to) {
    enum { CHAINS = QUADS_A_VECTOR == 1 ? 8 : 4 };
    for (int first = 0; first < count; first += CHAINS * QUADS_A_VECTOR) {
        Wide sums[CHAINS] = {{0}};
        for (int tap = 0; tap < filter->count; tap++) {
            const Wide weight = *(const Wide *)filter->weights[tap];
            const Wide *values = (const Wide *)(from + first + filter->offsets[tap]);
            for (int chain = 0; chain < CHAINS; chain++)
                sums[chain] += weight * values[chain];
        }
        for (int chain = 0; chain < CHAINS; chain++)
            ((Wide *)(to + first))[chain] = sums[chain];
    }
}

static void see_errors(const Jacobian *jacobians, const Quad *wanted, int count, Quad *row) {
    for (int i = 0; i < count; i++) {
        Quad error = row[i] - wanted[i];
        row[i] =
            jacobians[i].of[0] * error[0] + jacobians[i].of[1] * error[1] + jacobians[i].of[2] * error[2];
    }
}

/* The sums of the lanes of three quads. */
static inline Quad sum_lanes(Quad a, Quad b, Quad c) {
    Quad pairs = (Quad){a[0], b[0], a[1], b[1]} + (Quad){a[2], b[2], a[3], b[3]};
    Quad last = c + (Quad){c[2], c[3], c[0], c[1]};
    return (Quad){pairs[0], pairs[1], last[0], last[0]} + (Quad){pairs[2], pairs[3], last[1], last[1]};
}

static void backpropagate_colours(const Jacobian *jacobians, const Quad *seen, Quad sharp, int count,
                                  Quad *row) {
    for (int i = 0; i < count; i++) {
        Quad cost = row[i] + sharp * seen[i];
        row[i] = sum_lanes(jacobians[i].of[0] * cost, jacobians[i].of[1] * cost, jacobians[i].of[2] * cost);
    }
}

static inline int32_t sample_within(float at, int32_t cells) {
    /* Whatever lies outside reads the cells' margin, which costs nothing. */
    int32_t lifted = (int32_t)(at + SAMPLES_A_CELL), last = SAMPLES_A_CELL * (cells + 1);
    lifted = lifted > 0 ? lifted : 0;
    return (lifted < last ? lifted : last) - SAMPLES_A_CELL;
}

/* `count` is a constant wherever this is inlined. */
static inline __attribute__((always_inline)) void sample_points(const Samples *samples, const Cells *costs,
                                                                const Perimeter *perimeter, const Dots *dots,
                                                                const Slopes *slopes, int count) {
    /* Far enough out that the sample there is not the dot's own. */
    const float clearance = 0.8F;
    const int32_t sample_stride = (int32_t)samples->stride, cell_stride = (int32_t)costs->stride,
                  odd = (int32_t)costs->odd;
    for (int i = 0; i < dots->count; i++) {
        float x = dots->x[i], y = dots->y[i];
        float high = dots->radius[i] + clearance, wide = high * samples->stretch;
        int32_t sample_at[MOST_PERIMETER_POINTS], cell_at[MOST_PERIMETER_POINTS];
#pragma omp simd
        for (int k = 0; k < count; k++) {
            int32_t column = sample_within(x + wide * perimeter->cosines[k], costs->width);
            int32_t row = sample_within(y + high * perimeter->sines[k], costs->height);
            sample_at[k] = row * sample_stride + column;
            cell_at[k] = (row >> 2) * cell_stride + (column >> 3) + (column & SAMPLES_A_CELL ? odd : 0);
        }

        /* The second half of the points faces the first. */
        const Quad *gains = perimeter->gains[dots->inks[i]];
        Quad along_x = {0}, along_y = {0}, outwards = {0};
        for (int k = 0; k < count / 2; k++) {
            int opposite = k + count / 2;
            Quad ahead = gains[samples->origin[sample_at[k]]] * costs->origin[cell_at[k]];
            Quad behind = gains[samples->origin[sample_at[opposite]]] * costs->origin[cell_at[opposite]];
            along_x += (ahead - behind) * perimeter->cosines[k];
            along_y += (ahead - behind) * perimeter->sines[k];
            outwards += ahead + behind;
        }
        const Quad sums = sum_lanes(along_x, along_y, outwards) * (MOST_PERIMETER_POINTS / (float)count);
        slopes->x[i] = sums[0];
        slopes->y[i] = sums[1];
        slopes->radius[i] = sums[2];
    }
}

static void sample_perimeters(const Samples *samples, const Cells *costs, const Perimeter *perimeter,
                              const Dots *dots, const Slopes *slopes) {
    if (perimeter->count == MOST_PERIMETER_POINTS)
        sample_points(samples, costs, perimeter, dots, slopes, MOST_PERIMETER_POINTS);
    else
        sample_points(samples, costs, perimeter, dots, slopes, MOST_PERIMETER_POINTS / 2);
}

static inline float held_between(float value, float low, float high) {
    value = value > low ? value : low;
    return value < high ? value : high;
}

static inline float held_in_bounds(float at, float home, float low, float high, float window) {
    at = held_between(at, home < low ? home : low, home > high ? home : high);
    return held_between(at, 0, window - 0.01F);
}

/* Adam with one second moment a dot, so that the step has no preferred axis. */
static void descend_places(const PolishMovers *given, const Dots *dots, const PolishStep *given_step) {
    /* A dot that may go only a little way takes steps of less than half of that. */
    const float braking = 7;
    const PolishMovers movers = *given;
    const PolishStep step = *given_step;
    const float *x = dots->x, *y = dots->y;

#pragma omp simd
    for (int i = 0; i < movers.count; i++) {
        const float away_x = x[i] - movers.home[0][i], away_y = y[i] - movers.home[1][i];
        const float pull = step.home_pull / (1 + sqrtf(away_x * away_x + away_y * away_y));
        const float slope_x = movers.slopes.x[i] + pull * away_x,
                    slope_y = movers.slopes.y[i] + pull * away_y;

        movers.mean[0][i] = slope_x + step.momentum * (movers.mean[0][i] - slope_x);
        movers.mean[1][i] = slope_y + step.momentum * (movers.mean[1][i] - slope_y);
        movers.square[i] += (1 - step.memory) * (slope_x * slope_x + slope_y * slope_y - movers.square[i]);
        const float scale = step.rate * held_between(braking * movers.mobility[i], 0, 1) /
                            sqrtf(movers.square[i] + step.calm);

        const float to_x = x[i] - scale * movers.mean[0][i], to_y = y[i] - scale * movers.mean[1][i];
        const float gone_x = to_x - movers.start[0][i], gone_y = to_y - movers.start[1][i];
        const float clearance = step.clearance * movers.usual_radius[i];
        const float gone = sqrtf(gone_x * gone_x + gone_y * gone_y) + 1e-6F;
        const float too_far = held_between(1 - movers.mobility[i] * step.travel / gone, 0, 1);
        movers.next[0][i] = held_in_bounds(to_x - too_far * gone_x, movers.home[0][i],
                                           step.low[0] + clearance, step.high[0] - clearance, step.window[0]);
        movers.next[1][i] = held_in_bounds(to_y - too_far * gone_y, movers.home[1][i],
                                           step.low[1] + clearance, step.high[1] - clearance, step.window[1]);
    }
}

static void descend_radii(const PolishMovers *given, const Dots *dots, const PolishStep *given_step) {
    const PolishMovers movers = *given;
    const PolishStep step = *given_step;
    float *radius = dots->radius;

#pragma omp simd
    for (int i = 0; i < movers.count; i++) {
        const float slope =
            movers.slopes.radius[i] + step.size_pull * (radius[i] / movers.usual_radius[i] - 1);
        movers.mean[2][i] = slope + step.momentum * (movers.mean[2][i] - slope);
        movers.radius_square[i] += (1 - step.memory) * (slope * slope - movers.radius_square[i]);
        const float growth = -step.size_rate * movers.usual_radius[i] * movers.mean[2][i] /
                             sqrtf(movers.radius_square[i] + step.calm);
        radius[i] = held_between(radius[i] + growth, movers.least_radius[i], movers.most_radius[i]);
    }
}

static void descend_dots(const PolishMovers *movers, const Dots *dots, const PolishStep *step) {
    descend_places(movers, dots, step);
    if (step->size_rate > 0)
        descend_radii(movers, dots, step);
}

static const PolishKernels polish_kernels = {draw_dots,   resolve_cells,         filter_quads,
                                             see_errors,  backpropagate_colours, sample_perimeters,
                                             descend_dots};
