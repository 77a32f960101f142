/* A pen fills a shape in rings, from its edge inwards. */
#include "pipeline/base/threads.h"
#include "pipeline/print/marks/motif.h"

#include <string.h>

enum { DEPTH_SIDE = 131 };
#define DEPTH_STEP (1.0 / (DEPTH_SIDE - 3))
/* Of the pen's width, from one ring to the next. */
#define RING_STEP 0.78

typedef struct {
    const Contours *outline;
    float depths[DEPTH_SIDE][DEPTH_SIDE]; /* negative outside */
} DistanceField;

static Vec2 place_of(size_t column, size_t row) {
    return (Vec2){(float)(((double)column - 1) * DEPTH_STEP - 0.5),
                  (float)(((double)row - 1) * DEPTH_STEP - 0.5)};
}

static void sound_row(void *user, size_t row, int thread) {
    DistanceField *field = user;
    const Contours *outline = field->outline;
    (void)thread;
    for (size_t column = 0; column < DEPTH_SIDE; column++) {
        const Vec2 at = place_of(column, row);
        double nearest = INFINITY;
        bool is_inside = false;
        for (const Contour *contour = outline->list; contour < outline->list + outline->count; contour++)
            for (size_t i = 0; i < contour->count; i++) {
                const Vec2 a = contour->corners[i ? i - 1 : contour->count - 1], b = contour->corners[i];
                nearest = fmin(nearest, distance_to_segment(at, a, b));
                if ((a.y < at.y) != (b.y < at.y))
                    is_inside ^= (vec2_orientation(a, b, at) > 0) == (b.y > a.y);
            }
        field->depths[row][column] = (float)(is_inside ? nearest : -nearest);
    }
}

/* A ring goes on from the last stroke, without lifting the pen, if it comes near to where that ends. */
static bool append_ring(Pool *pool, const Contour *ring, double pen, Contours *strokes) {
    Contour *last = strokes->count ? &strokes->list[strokes->count - 1] : NULL;
    size_t start = 0;
    for (size_t i = 0; last && i < ring->count; i++)
        if (vec2_distance(ring->corners[i], last->corners[last->count - 1]) <
            vec2_distance(ring->corners[start], last->corners[last->count - 1]))
            start = i;

    const bool goes_on =
        last && vec2_distance(ring->corners[start], last->corners[last->count - 1]) < 1.3 * pen;
    const size_t before = goes_on ? last->count : 0, count = before + ring->count + 1;
    Vec2 *corners = pool_take(pool, count, sizeof *corners);
    if (!corners)
        return false;
    if (goes_on) {
        memcpy(corners, last->corners, before * sizeof *corners);
        strokes->count--;
    }
    for (size_t i = 0; i < ring->count; i++)
        corners[before + i] = ring->corners[(start + i) % ring->count];
    corners[count - 1] = ring->corners[start];
    return contours_add(pool, strokes, corners, count, false);
}

/* Parts that are thinner than the pen are left out, unless most of the shape is. */
static bool find_rings(Pool *scratch, const DistanceField *field, double pen, Contours *rings) {
    enum { MOST_RINGS = 200 };
    float deepest = 0;
    for (size_t row = 0; row < DEPTH_SIDE; row++)
        for (size_t column = 0; column < DEPTH_SIDE; column++)
            deepest = fmaxf(deepest, field->depths[row][column]);

    const Heights heights = {*field->depths, DEPTH_SIDE, DEPTH_SIDE, place_of(0, 0), DEPTH_STEP};
    const double first = fmin(pen / 2, 0.6 * deepest),
                 last = fmax(first, fmin(deepest - DEPTH_STEP / 4, deepest - 0.4 * pen));
    const int steps = (int)fmin(MOST_RINGS, ceil((last - first) / (RING_STEP * pen)));
    for (int ring = 0; ring <= steps; ring++)
        if (!contours_find(scratch, &heights, (float)(first + (last - first) * ring / fmax(1, steps)),
                           fmin(0.01, pen / 20), rings))
            return false;
    return rings->count || fail(scratch->context, "the shape is too thin for a pen to follow");
}

bool shape_fill_by_pen(Pool *pool, const Contours *outline, double pen, Contours *strokes) {
    Pool scratch = {.context = pool->context};
    DistanceField *field = pool_take(&scratch, 1, sizeof *field);
    Contours rings = {0};
    if (field)
        field->outline = outline;

    bool is_filled = field && context_share(pool->context, DEPTH_SIDE, 8, sound_row, field) &&
                     find_rings(&scratch, field, pen, &rings);
    for (uint32_t i = 0; is_filled && i < rings.count; i++)
        is_filled = append_ring(pool, &rings.list[i], pen, strokes);
    pool_free(&scratch);
    return is_filled;
}
