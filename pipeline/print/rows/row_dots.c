#include "pipeline/print/rows/row_dots.h"

#include "pipeline/print/rows/streamlines.h"
#include "pipeline/values/map.h"

#include <math.h>

/* In spacings: the smallest feature that turns the rows. */
#define GRAIN_SIZE 3.6
/* A tone that changes less than this over the picture is plain. */
#define PLAIN_SLOPE 0.3

float row_spacing_share(const Densities *inks, size_t pixel) {
    return inks->fineness ? (2 - inks->fineness[pixel]) / 1.5F : 1;
}

static bool add_dot(Pool *pool, Vec2 at, Points *points) {
    points->coordinates = pool_grow(pool, points->coordinates, points->count, 2 * sizeof(float));
    if (!points->coordinates)
        return false;
    points->coordinates[2 * points->count] = at.x;
    points->coordinates[2 * points->count + 1] = fminf(0.999999F, at.y * (float)points->aspect);
    points->count++;
    return true;
}

static double steps_in(const StreamPlan *plan, const Polyline *row, size_t piece) {
    const Vec2 from = row->corners[piece], to = row->corners[piece + 1];
    return vec2_distance(from, to) / (ROW_STEP * stream_spacing_at(plan, from));
}

/* From end to end, in equal steps. */
static bool dot_row(Pool *pool, const StreamPlan *plan, const Polyline *row, Points *points) {
    double steps = 0, passed = 0, due = 0;
    for (size_t piece = 0; piece + 1 < row->count; piece++)
        steps += steps_in(plan, row, piece);
    const double step = steps < 0.5 ? 1 : steps / round(steps) * (1 - 1e-9);

    for (size_t piece = 0; piece + 1 < row->count; piece++) {
        const double length = steps_in(plan, row, piece);
        while (due < passed + length) {
            if (!add_dot(pool,
                         vec2_between(row->corners[piece], row->corners[piece + 1], (due - passed) / length),
                         points))
                return false;
            due += step;
        }
        passed += length;
    }
    return true;
}

static bool place_with(Pool *pool, Pool *scratch, const Densities *inks, const HedcutPlan *plan,
                       Points *points) {
    const GrainPlan grain_plan = {
        {0, 0, 1, 1 / inks->aspect}, GRAIN_SIZE * plan->spacing, plan->plain_angle, PLAIN_SLOPE, plan->plain};
    const size_t pixels = inks->fineness ? densities_pixels(inks) : 1;
    float *frequency = pool_take(scratch, pixels, sizeof *frequency), finest = 0;
    Grain grain;
    if (!frequency || !grain_of_inks(scratch, inks, &grain_plan, &grain))
        return false;
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        frequency[pixel] = 1 / ((float)plan->spacing * row_spacing_share(inks, pixel));
        finest = fmaxf(finest, frequency[pixel]);
    }

    StreamPlan streams = {&grain,
                          {1, 0},
                          {1, 1, frequency},
                          .step = (float)ROW_STEP / finest,
                          .barriers = plan->barriers,

                          .seed = plan->seed};
    if (inks->fineness)
        streams.frequency = (fsot_density){inks->inks->width, inks->inks->height, frequency};
    Polylines rows;
    if (!streamlines_trace(scratch, &streams, &rows) ||
        !streamlines_even(pool->context, &streams, plan->evenings, &rows))
        return false;
    for (size_t row = 0; row < rows.count; row++)
        if (!dot_row(pool, &streams, &rows.list[row], points))
            return false;
    return true;
}

bool rows_place(Pool *pool, const Densities *inks, const HedcutPlan *plan, Points *points) {
    Pool scratch = {.context = pool->context};
    const bool is_placed = place_with(pool, &scratch, inks, plan, points);
    pool_free(&scratch);
    return is_placed;
}
