/* One line through all of an ink's points. */
#include "pipeline/base/threads.h"
#include "pipeline/print/marks/joining.h"
#include "pipeline/print/tour/tour.h"

enum { MOST_STEPS_A_BEND = 12 };

/* A corner is rounded by a parabola within the triangle that it cuts off. If no other corner lies in that
 * triangle, no part of the line can, so rounding makes no crossing. */
typedef struct {
    const Vec2 *line;
    Neighbours tree;
    double smooth;
    Vec2 (*bends)[2]; /* where each starts and ends */
} Smoother;

static bool lies_in(Vec2 at, Vec2 a, Vec2 b, Vec2 c) {
    const double one = vec2_orientation(a, b, at), two = vec2_orientation(b, c, at),
                 three = vec2_orientation(c, a, at);
    return (one >= 0 && two >= 0 && three >= 0) || (one <= 0 && two <= 0 && three <= 0);
}

static void find_bend(void *user, size_t index, int thread) {
    enum { NEARBY = 8, ATTEMPTS = 5 };
    const Smoother *smoother = user;
    const size_t corner = index + 1;
    const Vec2 *line = smoother->line, at = line[corner];
    Vec2 *bend = smoother->bends[corner];
    Found found[NEARBY];
    const int count = neighbours_find(&smoother->tree, at, NEARBY, found);
    (void)thread;

    double scale = 1;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        for (int side = 0; side < 2; side++) {
            const Vec2 towards = line[side ? corner + 1 : corner - 1];
            const double length = vec2_distance(at, towards),
                         cut = fmin(smoother->smooth * length / 2, found[count - 1].distance);
            bend[side] = vec2_between(at, towards, length > 0 ? scale * cut / length : 0);
        }

        bool is_clear = true;
        for (int i = 0; i < count; i++)
            if (found[i].index + 1 < corner || found[i].index > corner + 1)
                is_clear &= !lies_in(line[found[i].index], bend[0], at, bend[1]);
        if (is_clear)
            return;
        scale /= 2;
    }
    bend[0] = bend[1] = at;
}

/* So many that the chords stay within `tolerance` of the curve. */
static int steps_of_bend(const Vec2 *bend, Vec2 corner, double tolerance) {
    const double bulge = vec2_distance(vec2_between(bend[0], bend[1], 0.5), corner) / 2;
    return (int)fmax(1, fmin(MOST_STEPS_A_BEND, ceil(sqrt(bulge / tolerance))));
}

/* Returns how many corners the smooth line has. With `to` NULL it only counts them. */
static size_t follow_bends(const Smoother *smoother, size_t count, double tolerance, Vec2 *to) {
    Vec2 last = smoother->line[0];
    size_t made = 1;
    for (size_t i = 1; i + 1 < count; i++) {
        const Vec2 *bend = smoother->bends[i], corner = smoother->line[i];
        const int steps = steps_of_bend(bend, corner, tolerance);
        for (int step = 0; step <= steps; step++) {
            const double share = (double)step / steps;
            const Vec2 at = vec2_between(vec2_between(bend[0], corner, share),
                                         vec2_between(corner, bend[1], share), share);
            if (vec2_distance(at, last) < tolerance / 2)
                continue;
            if (to)
                to[made] = at;
            made++;
            last = at;
        }
    }

    if (to) {
        to[0] = smoother->line[0];
        to[made] = smoother->line[count - 1];
    }
    return made + 1;
}

static bool trace_smoothly(Tracer *tracer, Pool *scratch, const Vec2 *line, size_t count, double smooth) {
    Smoother smoother = {line, .smooth = smooth, .bends = pool_take(scratch, count, 2 * sizeof(Vec2))};
    if (!smoother.bends || !neighbours_build(scratch, &smoother.tree, line, count) ||
        !context_share(scratch->context, count - 2, 512, find_bend, &smoother))
        return false;

    const double tolerance = fmax(0.008, tracer->width / 40);
    Vec2 *corners = pool_take(scratch, follow_bends(&smoother, count, tolerance, NULL), sizeof *corners);
    return corners && tracer_add(tracer, corners, follow_bends(&smoother, count, tolerance, corners), false);
}

bool trace_line(Tracer *tracer, Pool *scratch, const Vec2 *spots, size_t count, double smooth) {
    if (count < 2)
        return !count ||
               tracer_add(tracer, (Vec2[]){spots[0], {spots->x + (float)TAP_LENGTH, spots->y}}, 2, false);

    const uint32_t *order = tour_through(scratch, spots, count, TOUR_TO_DRAW);
    Vec2 *line = pool_take(scratch, count, sizeof *line);
    if (!order || !line)
        return false;
    for (size_t i = 0; i < count; i++)
        line[i] = spots[order[i]];
    return smooth > 0 ? trace_smoothly(tracer, scratch, line, count, smooth)
                      : tracer_add(tracer, line, count, false);
}
