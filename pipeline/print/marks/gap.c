/* Pushes marks apart until each keeps the gap. Any that then still cannot are left out. */
#include "pipeline/base/journal.h"
#include "pipeline/base/search.h"
#include "pipeline/print/marks/brush.h"
#include "pipeline/values/map.h"

#include <string.h>

#define GAP_RULE ((PartingRule){1.7F, 0.004F, 150})
/* In mm, for the rounding in files. */
#define SAFETY 0.004

typedef struct {
    size_t count;
    const Points *points;
    Ball *balls; /* from the picture's corner; each radius has half of the gap */
    double sides[2];
    bool wraps;
    bool *is_left_out;
} Spacing;

static Vec3 confined(const Spacing *crowd, double x, double y) {
    double place[2] = {x, y};
    for (int axis = 0; axis < 2; axis++) {
        const double side = crowd->sides[axis],
                     at = crowd->wraps ? place[axis] - side * floor(place[axis] / side) : place[axis];
        place[axis] = at < 0 ? 0 : at < side * (1 - 1e-6) ? at : side * (1 - 1e-6);
    }
    return (Vec3){(float)place[0], (float)place[1], 0};
}

/* A mark stays off the paper that a mask, or the picture, leaves bare of its ink. */
static bool may_stand(const Spacing *crowd, size_t mark, Vec3 at) {
    const Origin *origin = &crowd->points->origin;
    const Densities *inks = origin->classes ? origin->classes->inks : NULL;
    const float u = (float)(at.x / crowd->sides[0]), v = (float)(at.y / crowd->sides[1]);
    if (origin->problem.mask && grid_at(origin->problem.mask, u, v) == 0)
        return false;
    return !inks || grid_at(&inks->inks[crowd->points->groups[mark]], u, v) > 0;
}

/* At such an edge it slides along. */
static void push_mark(void *user, size_t mark, Vec3 direction, float distance) {
    const Spacing *crowd = user;
    Vec3 *at = &crowd->balls[mark].at;
    const Vec3 to = plus_scaled(*at, direction, distance);
    const Vec3 tries[] = {confined(crowd, to.x, to.y), confined(crowd, to.x, at->y),
                          confined(crowd, at->x, to.y)};
    for (size_t i = 0; i < COUNT_OF(tries); i++)
        if (may_stand(crowd, mark, tries[i])) {
            *at = tries[i];
            return;
        }
}

static bool part_marks(Context *context, Spacing *crowd) {
    Overlaps overlaps = {crowd->count, crowd->balls,     push_mark,
                         crowd,        .rule = GAP_RULE, .is_left_out = crowd->is_left_out};
    if (crowd->wraps)
        overlaps.period = (Vec2){(float)crowd->sides[0], (float)crowd->sides[1]};
    return context_continues(context) && part_overlaps(context, &overlaps);
}

static Points *copy_kept(Pool *pool, const Spacing *crowd, const Points *from) {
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
        place[0] = (float)(crowd->balls[i].at.x / crowd->sides[0]);
        if (to->dimensions > 1)
            place[1] = (float)(crowd->balls[i].at.y / crowd->sides[1]);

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
    Spacing crowd = {style->first ? style->first : points->count, points,
                     .sides = {picture->width, picture->height}, .wraps = points->domain == FSOT_TOROIDAL};
    crowd.balls = pool_take(&scratch, crowd.count, sizeof(Ball));
    crowd.is_left_out = pool_take(&scratch, crowd.count, sizeof(bool));
    const double tap = brush->mark_style.pen > 0 && brush->mark_style.form == FORM_DOTS ? TAP_LENGTH : 0;
    for (size_t i = 0; crowd.balls && i < crowd.count; i++) {
        const Mark mark = mark_of(points, i, style);
        crowd.balls[i] = (Ball){confined(&crowd, mark.x - picture->x, mark.y - picture->y),
                                (float)((2 * mark.radius + style->sizing.spread) * brush->reach +
                                        (brush->mark_style.gap + tap + SAFETY) / 2)};
    }

    Points *kept = part_marks(pool->context, &crowd) ? copy_kept(pool, &crowd, points) : NULL;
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
