/* Pushes marks apart until each keeps the gap. Any that then still cannot are left out. */
#include "pipeline/base/journal.h"
#include "pipeline/print/marks/brush.h"

#include <string.h>

enum { MOST_ROUNDS = 150, NO_MARK = -1 };

/* In mm, for the rounding in files. */
#define SAFETY 0.004
/* Pairs are pushed further than they need, which parts a crowd sooner. */
#define OVERSHOOT 1.7

typedef struct {
    Context *context;
    size_t count;
    Mark *marks; /* from the picture's corner; each radius has half of the gap */
    double sides[2];
    bool wraps;
    int cells[2];
    int *heads, *next; /* the marks in each cell, as linked lists */
    int *moved;        /* the last round in which each did */
    int round;
    bool *is_left_out;
} Crowd;

static float confined(const Crowd *crowd, double at, int axis) {
    const double side = crowd->sides[axis];
    return (float)fmin(side * (1 - 1e-6), fmax(0, crowd->wraps ? at - side * floor(at / side) : at));
}

/* True if they are too near. Unless it is the last round, it parts them. */
static bool meet(Crowd *crowd, size_t first, size_t second) {
    Mark *a = &crowd->marks[first], *b = &crowd->marks[second];
    double x = b->x - a->x, y = b->y - a->y;
    if (crowd->wraps) {
        x = remainder(x, crowd->sides[0]);
        y = remainder(y, crowd->sides[1]);
    }
    const double reach = a->radius + b->radius, square = x * x + y * y;
    if (square >= reach * reach || crowd->round == MOST_ROUNDS)
        return square < reach * reach;

    const double distance = sqrt(square), push = (OVERSHOOT * (reach - distance) + 0.004 * reach) / 2;
    x = distance > 0 ? x / distance : cos((double)first);
    y = distance > 0 ? y / distance : sin((double)first);
    *a =
        (Mark){confined(crowd, a->x - push * x, 0), confined(crowd, a->y - push * y, 1), .radius = a->radius};
    *b =
        (Mark){confined(crowd, b->x + push * x, 0), confined(crowd, b->y + push * y, 1), .radius = b->radius};
    crowd->moved[first] = crowd->moved[second] = crowd->round;
    return true;
}

static bool meet_neighbours(Crowd *crowd, size_t mark, int column, int row) {
    const int *cells = crowd->cells;
    bool is_crowded = false;
    for (int dy = 0; dy < 3 && dy < cells[1]; dy++)
        for (int dx = 0; dx < 3 && dx < cells[0]; dx++) {
            const int cell =
                (row + dy - 1 + cells[1]) % cells[1] * cells[0] + (column + dx - 1 + cells[0]) % cells[0];
            for (int other = crowd->heads[cell]; other != NO_MARK; other = crowd->next[other])
                is_crowded |= (size_t)other != mark && meet(crowd, mark, other);
        }
    return is_crowded;
}

static int cell_along(const Crowd *crowd, float at, int axis) {
    return (int)fmin(crowd->cells[axis] - 1, at / crowd->sides[axis] * crowd->cells[axis]);
}

static void enter_grid(const Crowd *crowd, size_t mark) {
    int *head = &crowd->heads[cell_along(crowd, crowd->marks[mark].y, 1) * crowd->cells[0] +
                              cell_along(crowd, crowd->marks[mark].x, 0)];
    crowd->next[mark] = *head;
    *head = (int)mark;
}

/* In the last round nothing moves, and a mark joins the grid only if it keeps clear of those before it. */
static bool run_round(Crowd *crowd) {
    const bool is_last = crowd->round == MOST_ROUNDS;
    memset(crowd->heads, NO_MARK, (size_t)crowd->cells[0] * crowd->cells[1] * sizeof(int));
    for (size_t i = 0; !is_last && i < crowd->count; i++)
        enter_grid(crowd, i);

    bool is_crowded = false;
    for (size_t i = 0; i < crowd->count && context_continues(crowd->context); i++) {
        if (!is_last && crowd->moved[i] < crowd->round - 1)
            continue;
        const bool own = meet_neighbours(crowd, i, cell_along(crowd, crowd->marks[i].x, 0),
                                         cell_along(crowd, crowd->marks[i].y, 1));
        crowd->is_left_out[i] = own;
        is_crowded |= own;
        if (is_last && !own)
            enter_grid(crowd, i);
    }
    return is_crowded;
}

static bool part_crowd(Pool *scratch, Crowd *crowd) {
    double widest = 0;
    for (size_t i = 0; i < crowd->count; i++)
        widest = fmax(widest, 2 * crowd->marks[i].radius);
    for (int axis = 0; axis < 2; axis++)
        crowd->cells[axis] = (int)fmax(1, fmin(2 * sqrt((double)crowd->count), crowd->sides[axis] / widest));

    crowd->heads = pool_take(scratch, (size_t)crowd->cells[0] * crowd->cells[1], sizeof(int));
    crowd->next = pool_take(scratch, crowd->count, sizeof(int));
    crowd->moved = pool_take(scratch, crowd->count, sizeof(int));
    crowd->is_left_out = pool_take(scratch, crowd->count, sizeof(bool));
    if (!context_continues(crowd->context))
        return false;

    for (crowd->round = 1; crowd->round < MOST_ROUNDS && run_round(crowd);)
        crowd->round++;
    crowd->round = MOST_ROUNDS;
    run_round(crowd);
    return context_continues(crowd->context);
}

static Points *copy_kept(Pool *pool, const Crowd *crowd, const Points *from) {
    Points *to = pool_copy(pool, from, 1, sizeof *to);
    if (!to)
        return NULL;
    to->coordinates = pool_take(pool, crowd->count, from->dimensions * sizeof(float));
    to->groups = pool_take(pool, crowd->count, 1);
    to->ids = pool_take(pool, crowd->count, sizeof(uint32_t));
    to->tones = from->tones ? pool_take(pool, crowd->count, sizeof(float)) : NULL;
    to->scales = from->scales ? pool_take(pool, crowd->count, sizeof(float)) : NULL;
    if (!context_continues(pool->context))
        return NULL;

    to->count = 0;
    for (size_t i = 0; i < crowd->count; i++) {
        if (crowd->is_left_out[i])
            continue;
        float *place = to->coordinates + to->count * to->dimensions;
        memcpy(place, from->coordinates + i * from->dimensions, from->dimensions * sizeof *place);
        place[0] = (float)(crowd->marks[i].x / crowd->sides[0]);
        if (to->dimensions > 1)
            place[1] = (float)(crowd->marks[i].y / crowd->sides[1]);

        to->groups[to->count] = from->groups[i];
        to->ids[to->count] = from->ids ? from->ids[i] : (uint32_t)i;
        if (to->tones)
            to->tones[to->count] = from->tones[i];
        if (to->scales)
            to->scales[to->count] = from->scales[i];
        to->count++;
    }
    return to;
}

const Points *brush_keep_gap(Pool *pool, const Brush *brush, const Points *points, Style *style) {
    if (!(brush->mark_style.gap > 0) || !points->count)
        return points;

    const Rectangle *picture = &style->placement.picture;
    Pool scratch = {.context = pool->context};
    Crowd crowd = {pool->context, style->first ? style->first : points->count,
                   .sides = {picture->width, picture->height}, .wraps = points->domain == FSOT_TOROIDAL};
    crowd.marks = pool_take(&scratch, crowd.count, sizeof(Mark));
    const double tap = brush->mark_style.pen > 0 && brush->mark_style.form == FORM_DOTS ? TAP_LENGTH : 0;
    for (size_t i = 0; crowd.marks && i < crowd.count; i++) {
        const Mark mark = mark_of(points, i, style);
        crowd.marks[i] = (Mark){
            confined(&crowd, mark.x - picture->x, 0), confined(&crowd, mark.y - picture->y, 1),
            .radius = (float)(2 * mark.radius * brush->reach + (brush->mark_style.gap + tap + SAFETY) / 2)};
    }

    Points *kept = crowd.marks && part_crowd(&scratch, &crowd) ? copy_kept(pool, &crowd, points) : NULL;
    pool_free(&scratch);
    if (!kept)
        return NULL;

    kept->dot_area *= (double)points->count / (double)crowd.count;
    style->first = 0;
    const size_t lost = crowd.count - kept->count;
    if (lost)
        note(pool->context, 50 * lost > crowd.count ? NOTE_WARNING : NOTE_SUMMARY,
             "%zu of the %zu marks had no room to keep the gap, and are left out", lost, crowd.count);
    return kept;
}
