/* The excess of ink is kept on a grid, as the eye blurs it from afar. Each corner that goes takes its own
 * blurred ink out of that, so no place loses more than it should. */
#include "pipeline/print/rows/trimming.h"

#include "kernels/maths/elementary.h"
#include "pipeline/values/map.h"

#include <math.h>

/* In pens, and then in cells. */
#define CELL 4.0
#define BLUR 2.2
enum { REACH = 6, SPAN = 2 * REACH + 1, SWEEPS = 14 };
/* In coverage: the excess above which ends draw back in the first sweep, and in the last. */
#define FIRST_EXCESS 0.1F
#define LAST_EXCESS 0.007F
/* And how much more it takes to break a stroke. */
#define EXCESS_TO_BREAK 0.045F

typedef struct {
    int columns, rows;
    float *excess;
    float corner_ink; /* as a share of a cell */
    float weights[SPAN];
    bool *is_gone; /* of each corner, stroke after stroke */
} InkExcess;

static float *excess_at(const InkExcess *ink, Vec2 at, int *column, int *row) {
    *column = (int)fminf((float)ink->columns - 1, at.x * (float)ink->columns);
    *row = (int)fminf((float)ink->rows - 1, at.y * (float)ink->columns);
    return ink->excess + (size_t)*row * ink->columns + *column;
}

static bool take_if_over(const InkExcess *ink, Vec2 at, float level) {
    int column, row;
    if (*excess_at(ink, at, &column, &row) <= level)
        return false;
    for (int y = row > REACH ? row - REACH : 0; y < ink->rows && y <= row + REACH; y++)
        for (int x = column > REACH ? column - REACH : 0; x < ink->columns && x <= column + REACH; x++)
            ink->excess[(size_t)y * ink->columns + x] -=
                ink->corner_ink * ink->weights[y - row + REACH] * ink->weights[x - column + REACH];
    return true;
}

/* From each end of each of its pieces, and then wherever it is far too dark. */
static void trim_stroke(const InkExcess *ink, const Polyline *stroke, bool *is_gone, float level) {
    const size_t last = stroke->count - 1;
    for (size_t i = 0; i <= last; i++)
        if (!is_gone[i] && (!i || is_gone[i - 1]))
            is_gone[i] = take_if_over(ink, stroke->corners[i], level);
    for (size_t i = last + 1; i--;)
        if (!is_gone[i])
            is_gone[i] = take_if_over(ink, stroke->corners[i],
                                      level + (i == last || is_gone[i + 1] ? 0 : EXCESS_TO_BREAK));
}

static bool find_excess(Pool *scratch, const Trimming *trimming, const Polylines *strokes, InkExcess *ink) {
    const double cell = CELL * trimming->pen;
    grid_sides_for(trimming->height / (cell * cell), 1 / trimming->height, &ink->columns, &ink->rows);
    ink->corner_ink =
        (float)(trimming->pen * trimming->step * (double)ink->columns * ink->rows / trimming->height);
    ink->excess = grid_resampled(scratch, &trimming->frequency, ink->columns, ink->rows);
    if (!ink->excess)
        return false;
    for (size_t i = 0; i < (size_t)ink->columns * ink->rows; i++)
        ink->excess[i] *= -trimming->pen;
    for (int i = 0; i < SPAN; i++)
        ink->weights[i] =
            (float)(fsot_exp(-0.5 * (i - REACH) * (i - REACH) / (BLUR * BLUR)) / (BLUR * sqrt(2 * M_PI)));

    /* An end has half a step, and its round cap. */
    const float end_share = 0.5F + (float)M_PI / 8 * trimming->pen / trimming->step;
    size_t corners = 0;
    for (size_t s = 0; s < strokes->count; s++) {
        const Polyline *stroke = &strokes->list[s];
        int column, row;
        for (size_t i = 0; i < stroke->count; i++)
            *excess_at(ink, stroke->corners[i], &column, &row) +=
                ink->corner_ink * (i && i + 1 < stroke->count ? 1 : end_share);
        corners += stroke->count;
    }
    ink->is_gone = pool_take(scratch, corners + 1, sizeof(bool));
    return ink->is_gone && blur_plane(scratch->context, ink->excess, ink->columns, ink->rows, 1, BLUR);
}

static bool list_pieces(Pool *pool, const Polyline *stroke, const bool *is_gone, size_t fewest,
                        Polylines *left) {
    for (size_t first = 0, end = 0; first < stroke->count; first = ++end) {
        while (end < stroke->count && !is_gone[end])
            end++;
        if (end - first < fewest)
            continue;
        left->list = pool_grow(pool, left->list, left->count, sizeof(Polyline));
        if (!left->list)
            return false;
        left->list[left->count++] = (Polyline){stroke->corners + first, NULL, end - first};
    }
    return true;
}

bool strokes_trim(Pool *pool, const Trimming *trimming, const Polylines *strokes, Polylines *left) {
    Pool scratch = {.context = pool->context};
    InkExcess ink;
    bool goes_on = find_excess(&scratch, trimming, strokes, &ink);
    for (int sweep = 1; goes_on && sweep <= SWEEPS; sweep++) {
        const float rest = 1 - (float)sweep / SWEEPS, level = FIRST_EXCESS * rest * rest + LAST_EXCESS;
        for (size_t s = 0, first = 0; s < strokes->count; first += strokes->list[s++].count)
            trim_stroke(&ink, &strokes->list[s], ink.is_gone + first, level);
        goes_on = context_continues(pool->context);
    }

    const size_t fewest = (size_t)fmaxf(1, ceilf(trimming->shortest / trimming->step)) + 1;
    *left = (Polylines){0};
    for (size_t s = 0, first = 0; goes_on && s < strokes->count; first += strokes->list[s++].count)
        goes_on = list_pieces(pool, &strokes->list[s], ink.is_gone + first, fewest, left);
    pool_free(&scratch);
    return goes_on;
}
