/* Moves each line sideways, towards where its two neighbours leave it equal shares of the tone. */
#include "pipeline/base/threads.h"
#include "pipeline/print/rows/streamlines.h"

#include <math.h>

/* In spacings: no wider gap draws a line any harder. */
#define WIDEST_GAP 1.7F
/* Of the difference between its gaps, in one round. */
#define PULL 0.36F
/* In steps. Lines that are further apart than this move no faster, or they would waver. */
#define LONGEST_MOVE 2.0F
/* A move is averaged over this many corners on either side, and more where lines are far apart. */
enum { SMOOTHING = 3, MOST_SMOOTHING = 16 };

typedef struct {
    const StreamPlan *plan;
    Lanes *lanes;
    const Polylines *lines;
    uint32_t *firsts; /* of each line, among the lanes' points */
    float *shifts;    /* of each of those, to its right */
} Evening;

/* In spacings, on the left and on the right. */
static void find_gaps(const Evening *evening, const LanePoint *own, float *gaps) {
    const Lanes *lanes = evening->lanes;
    const float step = evening->plan->step, frequency = 1 / own->spacing;
    const LaneWindow window = lanes_about(lanes, own->at, WIDEST_GAP * own->spacing);
    for (int row = window.top; row < window.bottom; row++)
        for (int column = window.left; column < window.right; column++)
            for (uint32_t i = lanes->heads[(size_t)row * lanes->columns + column]; i;
                 i = lanes->points[i].next) {
                const LanePoint *other = &lanes->points[i];
                const Vec2 offset = {other->at.x - own->at.x, other->at.y - own->at.y};
                if (fabsf(vec2_dot(offset, own->heading)) > 0.7F * step)
                    continue;
                if (other->line == own->line && fabsf(other->run - own->run) < 3 * step)
                    continue;

                const float across = offset.y * own->heading.x - offset.x * own->heading.y;
                const float gap =
                    fabsf(across) *
                    (other->line == BARRIER_LINE ? 1 / other->spacing : (frequency + 1 / other->spacing) / 2);
                if (gap < gaps[across > 0])
                    gaps[across > 0] = gap;
            }
}

/* Bare paper, or the picture's edge, does not draw a line on. */
static void find_shifts(void *user, size_t line, int thread) {
    const Evening *evening = user;
    (void)thread;
    for (uint32_t i = evening->firsts[line]; i < evening->firsts[line + 1]; i++) {
        const LanePoint *own = &evening->lanes->points[i];
        float gaps[2] = {WIDEST_GAP, WIDEST_GAP};
        find_gaps(evening, own, gaps);
        for (int side = 0; side < 2; side++) {
            const Vec2 next = beside(own->at, own->heading, side ? own->spacing : -own->spacing);
            if (gaps[side] == WIDEST_GAP && stream_spacing_at(evening->plan, next) > 2 * own->spacing)
                gaps[side] = 1;
        }
        evening->shifts[i] =
            PULL * (gaps[1] - gaps[0]) * fminf(own->spacing, LONGEST_MOVE * evening->plan->step);
    }
}

static void move_line(void *user, size_t line, int thread) {
    const Evening *evening = user;
    const Polyline *polyline = &evening->lines->list[line];
    const ptrdiff_t count = (ptrdiff_t)polyline->count;
    const float *shifts = evening->shifts + evening->firsts[line];
    LanePoint *points = evening->lanes->points + evening->firsts[line];
    (void)thread;

    for (ptrdiff_t i = 0; i < count; i++) {
        const ptrdiff_t reach =
            (ptrdiff_t)fminf(MOST_SMOOTHING, SMOOTHING + points[i].spacing / evening->plan->step);
        float sum = 0, weights = 0;
        for (ptrdiff_t j = i > reach ? i - reach : 0; j < count && j <= i + reach; j++) {
            const float weight = (float)(reach + 1 - (j > i ? j - i : i - j));
            sum += weight * shifts[j];
            weights += weight;
        }
        const Vec2 moved = beside(points[i].at, points[i].heading, sum / weights);
        const float spacing = stream_spacing_at(evening->plan, moved);
        if (isinf(spacing))
            continue;
        polyline->corners[i] = points[i].at = moved;
        points[i].spacing = spacing;
    }
}

static bool even_in(Lanes *lanes, const StreamPlan *plan, int rounds, const Polylines *lines) {
    Context *context = lanes->pool->context;
    Evening evening = {plan, lanes, lines,
                       .firsts = pool_take(lanes->pool, lines->count + 1, sizeof(uint32_t))};
    if (!evening.firsts)
        return false;
    for (uint32_t index = 0; index < lines->count; index++) {
        const Polyline *line = &lines->list[index];
        evening.firsts[index] = lanes->count;
        for (size_t i = 0; i < line->count; i++) {
            const Vec2 at = line->corners[i];
            if (!lanes_add(lanes, (LanePoint){at, polyline_heading(line, i), stream_spacing_at(plan, at),
                                              (float)i * plan->step, .line = index + 1}))
                return false;
        }
    }

    evening.firsts[lines->count] = lanes->count;
    evening.shifts = pool_take(lanes->pool, lanes->count, sizeof(float));
    for (int round = 0; round < rounds && context_continues(context); round++)
        if (context_share(context, lines->count, 16, find_shifts, &evening))
            context_share(context, lines->count, 16, move_line, &evening);
    return context_continues(context);
}

bool streamlines_even(Context *context, const StreamPlan *plan, int rounds, const Polylines *lines) {
    Pool scratch = {.context = context};
    Lanes lanes;
    const bool is_even =
        !rounds || (stream_lanes_begin(&scratch, plan, &lanes) && even_in(&lanes, plan, rounds, lines));
    pool_free(&scratch);
    return is_even;
}
