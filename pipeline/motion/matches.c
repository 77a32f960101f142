/* Each block takes the best of a few guesses, and refines it by Lucas and Kanade's steps. */
#include "pipeline/motion/matches.h"

#include "pipeline/base/threads.h"
#include "pipeline/values/picture.h"

#include <math.h>
#include <string.h>

enum { AREA = BLOCK * BLOCK, LEAST_SIDE = 2 * BLOCK, SEARCH_REACH = 4 };
/* Guesses pass between the rows of a band, and threads share the bands. */
enum { BAND_ROWS = 12 };

/* A level in 255, squared. Differences and slopes under this say nothing. */
#define FAINT 1.5e-5F

bool pyramid_build(Pool *pool, Plane lightness, Pyramid *pyramid) {
    *pyramid = (Pyramid){1, {lightness}};
    for (Plane last = lightness; pyramid->count < MOST_LEVELS; pyramid->count++) {
        const int size[2] = {last.width, last.height}, half[2] = {last.width / 2, last.height / 2};
        if (half[0] < LEAST_SIDE || half[1] < LEAST_SIDE)
            break;
        last = pyramid->levels[pyramid->count] = plane_reduce(pool, last.values, 1, size, half);
        if (!last.values || !blur_plane(pool->context, last.values, last.width, last.height, 1, 0.5))
            return false;
    }
    return context_continues(pool->context);
}

static void read_block(Plane plane, float left, float top, float *restrict block) {
    if (!(left >= 0 && top >= 0 && left < (float)(plane.width - BLOCK) &&
          top < (float)(plane.height - BLOCK))) {
        for (int y = 0; y < BLOCK; y++)
            for (int x = 0; x < BLOCK; x++)
                block[y * BLOCK + x] = plane_at(plane, left + (float)x, top + (float)y);
        return;
    }

    const int column = (int)left, row = (int)top;
    const float across = left - (float)column, down = top - (float)row;
    float lines[(BLOCK + 1) * BLOCK];
    for (int y = 0; y <= BLOCK; y++) {
        const float *from = plane.values + (size_t)(row + y) * plane.width + column;
#pragma omp simd
        for (int x = 0; x < BLOCK; x++)
            lines[y * BLOCK + x] = from[x] + across * (from[x + 1] - from[x]);
    }
    for (int i = 0; i < AREA; i++)
        block[i] = lines[i] + down * (lines[i + BLOCK] - lines[i]);
}

/* Column by column, which is one order of adding on any processor, and quick on all. */
static float sum_of_products(const float *restrict a, const float *restrict b) {
    float columns[BLOCK] = {0}, sum = 0;
    for (int y = 0; y < BLOCK; y++) {
#pragma omp simd
        for (int x = 0; x < BLOCK; x++)
            columns[x] += a[y * BLOCK + x] * b[y * BLOCK + x];
    }
    for (int x = 0; x < BLOCK; x++)
        sum += columns[x];
    return sum;
}

/* A block of the earlier frame, ready to be looked for. */
typedef struct {
    Plane after;
    Vec2 corner;
    float weights[AREA]; /* they add up to 1 */
    float values[AREA];
    float slopes[2][AREA]; /* weighted */
} Template;

static void remove_mean(const float *weights, float *values) {
    const float mean = sum_of_products(weights, values);
    for (int i = 0; i < AREA; i++)
        values[i] -= mean;
}

static float weighted_square(const float *weights, const float *values) {
    float weighted[AREA];
    for (int i = 0; i < AREA; i++)
        weighted[i] = weights[i] * values[i];
    return sum_of_products(weighted, values);
}

static void begin_template(Template *template, Plane before, Plane after, const Match *match) {
    template->after = after;
    template->corner = (Vec2){(float)match->left, (float)match->top};
    for (int i = 0; i < AREA; i++)
        template->weights[i] = 1.0F / AREA;
    for (int y = 0; y < BLOCK; y++)
        memcpy(template->values + (size_t)y * BLOCK,
               before.values + (size_t)(match->top + y) * before.width + match->left, BLOCK * sizeof(float));
}

static void find_tensor(Template *template, Plane before, Match *match) {
    float slopes[2][AREA], behind[AREA];
    for (int axis = 0; axis < 2; axis++) {
        const Vec2 step = {(float)!axis, (float)axis}, corner = template->corner;
        read_block(before, corner.x + step.x, corner.y + step.y, slopes[axis]);
        read_block(before, corner.x - step.x, corner.y - step.y, behind);
        for (int i = 0; i < AREA; i++)
            slopes[axis][i] = (slopes[axis][i] - behind[i]) / 2;
        remove_mean(template->weights, slopes[axis]);
        for (int i = 0; i < AREA; i++)
            template->slopes[axis][i] = template->weights[i] * slopes[axis][i];
    }

    match->tensor = (StructureTensor){sum_of_products(template->slopes[0], slopes[0]),
                                      sum_of_products(template->slopes[0], slopes[1]),
                                      sum_of_products(template->slopes[1], slopes[1])};
    memcpy(behind, template->values, sizeof behind);
    remove_mean(template->weights, behind);
    match->variance = weighted_square(template->weights, behind);
}

/* Leaves what differs in `errors`. */
static float cost_at(const Template *template, Vec2 shift, float *errors) {
    read_block(template->after, template->corner.x + shift.x, template->corner.y + shift.y, errors);
    for (int i = 0; i < AREA; i++)
        errors[i] -= template->values[i];
    remove_mean(template->weights, errors);
    return weighted_square(template->weights, errors);
}

float match_cost(Plane before, Plane after, const Match *match, Vec2 shift) {
    Template template;
    float errors[AREA];
    begin_template(&template, before, after, match);
    return cost_at(&template, shift, errors);
}

/* A later guess must be clearly better, so that flat blocks keep the first. */
static void try_guess(const Template *template, Match *match, Vec2 shift) {
    float errors[AREA];
    if (fabsf(shift.x - match->shift.x) + fabsf(shift.y - match->shift.y) < 0.3F)
        return;
    const float cost = cost_at(template, shift, errors);
    if (1.2F * cost + 0.1F * FAINT < match->cost) {
        match->cost = cost;
        match->shift = shift;
    }
}

static void refine(const Template *template, Match *match) {
    enum { MOST_STEPS = 5 };
    const float damping = 0.1F * FAINT + 0.002F * (match->tensor.xx + match->tensor.yy);
    const StructureTensor tensor = {match->tensor.xx + damping, match->tensor.xy, match->tensor.yy + damping};
    const float determinant = tensor.xx * tensor.yy - tensor.xy * tensor.xy;

    float errors[AREA];
    match->cost = cost_at(template, match->shift, errors);
    for (int step = 0; step < MOST_STEPS; step++) {
        const Vec2 pull = {sum_of_products(template->slopes[0], errors),
                           sum_of_products(template->slopes[1], errors)};
        const Vec2 move = {clamped((tensor.xy * pull.y - tensor.yy * pull.x) / determinant, -1, 1),
                           clamped((tensor.xy * pull.x - tensor.xx * pull.y) / determinant, -1, 1)};
        if (fabsf(move.x) + fabsf(move.y) < 0.01F)
            return;

        const Vec2 shift = {match->shift.x + move.x, match->shift.y + move.y};
        const float cost = cost_at(template, shift, errors);
        if (cost >= match->cost)
            return;
        match->cost = cost;
        match->shift = shift;
    }
}

bool match_within(Plane before, Plane after, Plane weights, Match *match) {
    Template template;
    float own[AREA];
    begin_template(&template, before, after, match);
    read_block(weights, (float)match->left, (float)match->top, own);
    const float mean = sum_of_products(template.weights, own);
    if (mean < 0.25F)
        return false;

    for (int i = 0; i < AREA; i++)
        template.weights[i] = own[i] / (mean * AREA);
    find_tensor(&template, before, match);
    refine(&template, match);
    return true;
}

/* Small things that move fast are lost at the coarser levels, and are found again so. */
static void search_around(const Template *template, Match *match) {
    const Vec2 middle = match->shift;
    for (int ring = 1; ring <= SEARCH_REACH; ring++)
        for (int y = -ring; y <= ring; y++)
            for (int x = -ring; x <= ring; x += abs(y) == ring ? 1 : 2 * ring)
                try_guess(template, match, (Vec2){middle.x + (float)x, middle.y + (float)y});
}

static Vec2 coarser_shift(const Matches *coarser, int column, int row) {
    column = column < 0 ? 0 : column < coarser->columns ? column : coarser->columns - 1;
    row = row < 0 ? 0 : row < coarser->rows ? row : coarser->rows - 1;
    const Vec2 shift = coarser->list[(size_t)row * coarser->columns + column].shift;
    return (Vec2){2 * shift.x, 2 * shift.y};
}

static void match_block(Plane before, Plane after, const Matches *coarser, const Matches *matches,
                        size_t index, bool may_search) {
    const int column = (int)(index % matches->columns), row = (int)(index / matches->columns);
    Match *match = &matches->list[index];
    match->left = (int)fmin(column * BLOCK_STRIDE, before.width - BLOCK);
    match->top = (int)fmin(row * BLOCK_STRIDE, before.height - BLOCK);
    Template template;
    float errors[AREA];
    begin_template(&template, before, after, match);
    find_tensor(&template, before, match);

    if (coarser->list)
        match->shift = coarser_shift(coarser, (column - 1) / 2, (row - 1) / 2);
    match->cost = cost_at(&template, match->shift, errors);
    try_guess(&template, match, (Vec2){0, 0});
    for (int corner = 0; coarser->list && corner < 4; corner++)
        try_guess(&template, match,
                  coarser_shift(coarser, column / 2 + corner % 2 * 2 - 1, row / 2 + corner / 2 * 2 - 1));
    if (column)
        try_guess(&template, match, match[-1].shift);
    if (row % BAND_ROWS)
        try_guess(&template, match, match[-matches->columns].shift);

    refine(&template, match);
    if (may_search && match->cost > 0.1F * match->variance + 2 * FAINT) {
        search_around(&template, match);
        refine(&template, match);
    }
}

/* What was found to the right and below is tried on the way back. */
static void reconsider(Plane before, Plane after, const Matches *matches, size_t index) {
    Match *match = &matches->list[index];
    const float cost = match->cost;
    if (cost < 0.02F * match->variance + FAINT)
        return;

    Template template;
    begin_template(&template, before, after, match);
    if ((index + 1) % matches->columns)
        try_guess(&template, match, match[1].shift);
    const size_t next_row = index / matches->columns + 1;
    if (next_row % BAND_ROWS && next_row < (size_t)matches->rows)
        try_guess(&template, match, match[matches->columns].shift);
    if (match->cost < cost) {
        find_tensor(&template, before, match);
        refine(&template, match);
    }
}

typedef struct {
    const Context *context;
    Plane before, after;
    const Matches *coarser, *matches;
    bool may_search;
} Level;

static void match_band(void *user, size_t band, int thread) {
    const Level *level = user;
    const size_t columns = level->matches->columns, first = band * BAND_ROWS * columns;
    const size_t end = (size_t)fmin(((double)band + 1) * BAND_ROWS, level->matches->rows) * columns;
    (void)thread;
    for (size_t i = first; i < end && context_continues(level->context); i++)
        match_block(level->before, level->after, level->coarser, level->matches, i, level->may_search);
    for (size_t i = end; i-- > first && context_continues(level->context);)
        reconsider(level->before, level->after, level->matches, i);
}

bool match_blocks(Pool *pool, const Pyramid *before, const Pyramid *after, Matches *matches) {
    *matches = (Matches){0};
    for (int level = before->count - 1; level >= 0; level--) {
        const Plane earlier = before->levels[level], later = after->levels[level];
        const Matches coarser = *matches;
        if (earlier.width < BLOCK || earlier.height < BLOCK)
            return true;

        matches->columns = (earlier.width - BLOCK + BLOCK_STRIDE - 1) / BLOCK_STRIDE + 1;
        matches->rows = (earlier.height - BLOCK + BLOCK_STRIDE - 1) / BLOCK_STRIDE + 1;
        const size_t count = (size_t)matches->columns * matches->rows;
        matches->list = pool_take(pool, count, sizeof(Match));
        context_share(pool->context, (matches->rows + BAND_ROWS - 1) / BAND_ROWS, 1, match_band,
                      &(Level){pool->context, earlier, later, &coarser, matches, level || !coarser.list});

        pool_drop(pool, coarser.list);
        if (!context_continues(pool->context))
            return false;
    }
    return true;
}

double unexplained_share(const Matches *matches) {
    const double faint = 3e-5;
    double lost = 0, all = 0.05 * matches->columns * matches->rows;
    for (size_t i = 0; i < (size_t)matches->columns * matches->rows; i++) {
        const Match *match = &matches->list[i];
        const double weight = (match->variance + match->cost) / (match->variance + match->cost + 4 * faint);
        lost += weight * match->cost / (match->cost + 0.3 * match->variance + faint);
        all += weight;
    }
    return lost / all;
}
