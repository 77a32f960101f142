#include "stages/optimize/clearance.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/search.h"

typedef struct {
    const World *world;
    const fsot_density *densities;
    Points *points;
    size_t *members; /* the point of each ball */
    Ball *balls;
} Clearing;

static Vec3 metres_of(const Clearing *clearing, size_t point) {
    return (Vec3){(float)(point_u(clearing->points, point) * clearing->world->width),
                  (float)(point_v(clearing->points, point) * clearing->world->depth), 0};
}

/* Along one axis alone if the ground ahead is barred. */
static void push_object(void *user, size_t ball, Vec3 direction, float distance) {
    const Clearing *clearing = user;
    const World *world = clearing->world;
    const size_t point = clearing->members[ball];
    float *place = clearing->points->coordinates + 2 * point;
    for (int attempt = 0; attempt < 3; attempt++) {
        double to[2] = {place[0] + (attempt == 2 ? 0 : distance * direction.x / world->width),
                        place[1] + (attempt == 1 ? 0 : distance * direction.y / world->depth)};
        bool allowed = true;
        for (int axis = 0; axis < 2; axis++)
            to[axis] =
                (float)fmax(0, fmin(1 - 1e-6, world->tileable ? to[axis] - floor(to[axis]) : to[axis]));
        for (int corner = 0; clearing->densities && corner < 4; corner++)
            allowed &= grid_at(&clearing->densities[clearing->points->groups[point]],
                               to[0] + (corner % 2 ? 5e-7 : -5e-7), to[1] + (corner / 2 ? 5e-7 : -5e-7)) > 0;
        if (allowed) {
            place[0] = (float)to[0];
            place[1] = (float)to[1];
            clearing->balls[ball].at = metres_of(clearing, point);
            return;
        }
    }
}

double footprints_share(const Points *points) {
    const World *world = points->origin.classes->world;
    double area = 0;
    for (size_t i = 0; i < points->count; i++)
        area += M_PI * fsot_pow(world->kinds[points->groups[i]].footprint, 2);
    return area / (world->width * world->depth);
}

bool enforce_clearance(Pool *scratch, Points *points, const fsot_density *densities, int wave) {
    const World *world = points->origin.classes->world;
    Clearing clearing = {world, densities, points, pool_take(scratch, points->count, sizeof(size_t)),
                         pool_take(scratch, points->count, sizeof(Ball))};
    if (!clearing.members || !clearing.balls)
        return false;

    Overlaps overlaps = {0, clearing.balls, push_object, &clearing, .rule = FOOTPRINT_RULE};
    if (world->tileable)
        overlaps.period = (Vec2){(float)world->width, (float)world->depth};
    for (size_t i = 0; i < points->count; i++) {
        const Kind *kind = &world->kinds[points->groups[i]];
        if (kind->wave != wave)
            continue;
        clearing.members[overlaps.count] = i;
        clearing.balls[overlaps.count++] =
            (Ball){metres_of(&clearing, i), safe_radius(kind->footprint, fmax(world->width, world->depth))};
    }
    if (!part_overlaps(scratch->context, &overlaps))
        return false;

    const double ratio = 0.985 * fmax(0.3, overlaps.worst_ratio);
    return !overlaps.pairs || fail(scratch->context,
                                   "%zu pairs of footprints still overlap, by up to %.2f m; try about %.0f "
                                   "objects, or footprints %.0f%% smaller, or more room where they crowd",
                                   overlaps.pairs, overlaps.worst_depth,
                                   floor((double)points->count * ratio * ratio), ceil(100 - 100 * ratio));
}
