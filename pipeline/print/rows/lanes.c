#include "pipeline/print/rows/lanes.h"

static int cell_along(const Lanes *lanes, float place, int count) {
    const float cell = place * lanes->cells_a_unit;
    return cell < 0 ? 0 : cell < (float)count ? (int)cell : count - 1;
}

static uint32_t *head_at(const Lanes *lanes, Vec2 at) {
    return &lanes->heads[(size_t)cell_along(lanes, at.y, lanes->rows) * lanes->columns +
                         cell_along(lanes, at.x, lanes->columns)];
}

bool lanes_begin(Pool *pool, Vec2 size, float cell, Lanes *lanes) {
    *lanes = (Lanes){pool, (int)(size.x / cell) + 1, (int)(size.y / cell) + 1, 1 / cell, .count = 1};
    lanes->heads = pool_take(pool, (size_t)lanes->columns * lanes->rows, sizeof *lanes->heads);
    lanes->points = pool_take(pool, 1, sizeof *lanes->points);
    return context_continues(pool->context);
}

bool lanes_add(Lanes *lanes, LanePoint point) {
    LanePoint *points = pool_grow(lanes->pool, lanes->points, lanes->count, sizeof point);
    if (!points)
        return false;
    lanes->points = points;
    point.next = *head_at(lanes, point.at);
    *head_at(lanes, point.at) = lanes->count;
    points[lanes->count++] = point;
    return true;
}

void lanes_go_back(Lanes *lanes, uint32_t count) {
    while (lanes->count > count) {
        const LanePoint *last = &lanes->points[--lanes->count];
        *head_at(lanes, last->at) = last->next;
    }
}

LaneWindow lanes_about(const Lanes *lanes, Vec2 at, float reach) {
    return (LaneWindow){
        cell_along(lanes, at.x - reach, lanes->columns), cell_along(lanes, at.x + reach, lanes->columns) + 1,
        cell_along(lanes, at.y - reach, lanes->rows), cell_along(lanes, at.y + reach, lanes->rows) + 1};
}
