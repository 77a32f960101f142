#include "pipeline/scene/paths.h"

#include "pipeline/base/search.h"

enum { STEPS_A_CURVE = 24 };

static Bounds bounds_of_segment(const void *places, size_t index) {
    const Vec3 *from = (const Vec3 *)places + index;
    return bounds_with(bounds_around(from[0], 0), from[1]);
}

static float distance_to_segment(const void *places, size_t index, Vec3 at) {
    const Vec3 *from = (const Vec3 *)places + index;
    return length_of(minus(at, nearest_on_segment(at, from[0], from[1])));
}

/* Half way between the two legs that meet there. */
static Vec3 direction_at(const Vec3 *through, size_t count, size_t index, bool is_closed) {
    const Vec3 here = through[index % count];
    const bool is_first = !is_closed && !index, is_last = !is_closed && index + 1 == count;
    const Vec3 before = is_first ? here : through[(index + count - 1) % count],
               after = is_last ? here : through[(index + 1) % count];
    return unit(plus(unit(minus(here, before)), unit(minus(after, here))));
}

/* A cubic whose ends are as fast as the leg is long, so that it cannot loop. */
static Vec3 along_curve(Vec3 from, Vec3 to, const Vec3 *directions, float share) {
    const float length = length_of(minus(to, from)), rest = 1 - share;
    const Vec3 bend = minus(scaled(directions[0], rest), scaled(directions[1], share));
    return plus_scaled(plus_scaled(from, minus(to, from), share * share * (3 - 2 * share)), bend,
                       length * share * rest);
}

bool path_lay(Pool *pool, const Vec3 *through, size_t count, bool is_smooth, Path *path) {
    const size_t legs = count - !path->is_closed, steps = is_smooth ? STEPS_A_CURVE : 1;
    path->places = pool_take(pool, legs * steps + 1, sizeof(Vec3));
    if (!path->places)
        return false;

    for (size_t leg = 0; leg < legs; leg++) {
        const Vec3 directions[] = {direction_at(through, count, leg, path->is_closed),
                                   direction_at(through, count, leg + 1, path->is_closed)};
        for (size_t step = 0; step < steps; step++)
            path->places[path->count++] = along_curve(through[leg], through[leg + 1 < count ? leg + 1 : 0],
                                                      directions, (float)step / (float)steps);
    }
    path->places[path->count++] = through[path->is_closed ? 0 : legs];

    path->tree = (BoxTree){path->count - 1, bounds_of_segment, .subject = path->places};
    return search_tree_build(pool, &path->tree);
}

float path_distance(const Path *path, Vec3 at, float limit) {
    Nearest nearest = {{at.x, 0, at.z}, distance_to_segment, .distance = limit};
    fsot_boxes_nearest(&path->tree, &nearest);
    return nearest.distance;
}
