/* Marching squares, and then Douglas and Peucker's thinning. */
#include "pipeline/print/marks/contours.h"

bool contours_add(Pool *pool, Contours *contours, const Vec2 *corners, size_t count, bool is_closed) {
    contours->list = pool_grow(pool, contours->list, contours->count, sizeof(Contour));
    const Vec2 *own = pool_copy(pool, corners, count, sizeof *own);
    if (!contours->list || !own)
        return false;
    contours->list[contours->count++] = (Contour){own, count, is_closed};
    return true;
}

double distance_to_segment(Vec2 at, Vec2 from, Vec2 to) {
    const double x = to.x - from.x, y = to.y - from.y, square = x * x + y * y;
    const double share = square > 0 ? ((at.x - from.x) * x + (at.y - from.y) * y) / square : 0;
    return vec2_distance(at, vec2_between(from, to, share < 0 ? 0 : share > 1 ? 1 : share));
}

/* A crossing is numbered 2 x a value's index for the way to its right, and one more for the way down. `next`
 * gets the crossing that follows each, plus one. */
static void link_crossings(const Heights *heights, float level, uint32_t *next) {
    const uint32_t columns = heights->columns;
    for (uint32_t row = 0; row + 1 < (uint32_t)heights->rows; row++)
        for (uint32_t column = 0; column + 1 < columns; column++) {
            const uint32_t first = row * columns + column;
            const uint32_t corners[] = {first, first + 1, first + columns + 1, first + columns};
            const uint32_t sides[] = {2 * first, 2 * (first + 1) + 1, 2 * (first + columns), 2 * first + 1};

            /* Round the cell, each way into the shape leads to the next way out. */
            for (int side = 0; side < 4; side++) {
                if (heights->values[corners[side]] > level ||
                    heights->values[corners[(side + 1) % 4]] <= level)
                    continue;
                int out = (side + 1) % 4;
                while (heights->values[corners[(out + 1) % 4]] > level)
                    out = (out + 1) % 4;
                next[sides[side]] = sides[out] + 1;
            }
        }
}

static Vec2 place_of_crossing(const Heights *heights, float level, uint32_t crossing) {
    const uint32_t index = crossing / 2, is_down = crossing % 2, row = index / heights->columns;
    const float here = heights->values[index],
                beyond = heights->values[index + (is_down ? heights->columns : 1)];
    const double share = (level - here) / (beyond - here);
    return (Vec2){
        (float)(heights->origin.x + heights->step * (index % heights->columns + (is_down ? 0 : share))),
        (float)(heights->origin.y + heights->step * (row + (is_down ? share : 0)))};
}

/* Writes the corners that are needed from `first` up to `last`. Returns the end of those. */
static Vec2 *thin(const Vec2 *first, const Vec2 *last, double tolerance, Vec2 *to) {
    const Vec2 *furthest = NULL;
    double most = tolerance;
    for (const Vec2 *at = first + 1; at < last; at++) {
        const double distance = distance_to_segment(*at, *first, *last);
        if (distance > most) {
            most = distance;
            furthest = at;
        }
    }

    if (furthest)
        return thin(furthest, last, tolerance, thin(first, furthest, tolerance, to));
    *to = *first;
    return to + 1;
}

/* It starts from a corner that is sure to stay: the furthest from the first. */
static bool add_loop(Pool *pool, Vec2 *loop, size_t count, double tolerance, Vec2 *spare,
                     Contours *contours) {
    size_t start = 0;
    for (size_t i = 0; i < count; i++)
        if (vec2_distance(loop[i], loop[0]) > vec2_distance(loop[start], loop[0]))
            start = i;
    for (size_t i = 0; i < count; i++)
        spare[i] = loop[(start + i) % count];
    spare[count] = loop[start];

    const size_t kept = thin(spare, spare + count, tolerance, loop) - loop;
    return kept < 2 || contours_add(pool, contours, loop, kept, true);
}

bool contours_find(Pool *pool, const Heights *heights, float level, double tolerance, Contours *contours) {
    const size_t crossings = 2 * (size_t)heights->columns * heights->rows;
    Pool scratch = {.context = pool->context};
    uint32_t *next = pool_take(&scratch, crossings, sizeof *next);
    Vec2 *loop = pool_take(&scratch, crossings + 1, sizeof *loop),
         *spare = pool_take(&scratch, crossings + 1, sizeof *spare);
    bool found = next && loop && spare;
    if (found)
        link_crossings(heights, level, next);

    for (uint32_t start = 0; found && start < crossings; start++) {
        size_t count = 0;
        for (uint32_t at = start; next[at];) {
            const uint32_t following = next[at] - 1;
            loop[count++] = place_of_crossing(heights, level, at);
            next[at] = 0;
            at = following;
        }
        found = !count || add_loop(pool, loop, count, tolerance, spare, contours);
    }
    pool_free(&scratch);
    return found;
}
