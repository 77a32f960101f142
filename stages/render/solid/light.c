#include "stages/render/solid/light.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/threads.h"

/* A warm sun, a cool sky, and what comes back from below. White that faces the sun is about 1. */
static const Vec3 sun_light = {0.8F, 0.71F, 0.56F}, sky_light = {0.42F, 0.48F, 0.58F},
                  bounce_light = {0.3F, 0.27F, 0.25F};

typedef struct {
    Context *context;
    const Set *set;
    Daylight *daylight;
} Casting;

static void cast_map(void *user, size_t index, int thread) {
    const Casting *casting = user;
    DepthMap *map = index ? &casting->daylight->sky[index - 1] : &casting->daylight->sun;
    const Bounds bounds = set_bounds_along(casting->set, map->sight);
    const float side =
        1.01F * fmaxf(1e-3F, fmaxf(bounds.high.x - bounds.low.x, bounds.high.y - bounds.low.y));
    map->left = bounds_centre(bounds).x - side / 2;
    map->top = bounds_centre(bounds).y - side / 2;
    map->density[0] = map->density[1] = (float)map->columns / side;
    (void)thread;

    Pool scratch = {.context = casting->context};
    Vec3 *vertices = pool_take(&scratch, casting->set->most_vertices, sizeof *vertices);
    if (vertices)
        depth_map_draw(casting->context, casting->set, map, vertices);
    pool_free(&scratch);
}

static DepthMap begin_map(Pool *pool, Vec3 towards, int side) {
    return (DepthMap){sight_from(towards), .columns = side, .rows = side,
                      .nearness = pool_take(pool, (size_t)side * side, sizeof(float))};
}

bool daylight_cast(Pool *pool, const Set *set, Vec3 to_sun, int detail, Daylight *daylight) {
    daylight->sun = begin_map(pool, to_sun, detail);
    for (int part = 0; part < SKY_PARTS; part++) {
        /* A spiral by the golden angle, from near the horizon up. */
        const float height = 0.1F + 0.9F * ((float)part + 0.5F) / SKY_PARTS,
                    radius = sqrtf(1 - height * height);
        const float angle = 2.39996F * (float)part;
        daylight->sky[part] =
            begin_map(pool, (Vec3){radius * fsot_cosf(angle), height, radius * fsot_sinf(angle)}, detail / 4);
    }
    return context_continues(pool->context) &&
           context_share(pool->context, SKY_PARTS + 1, 1, cast_map, &(Casting){pool->context, set, daylight});
}

/* The share of a square of `span` samples around the point from which it is seen. The point is lifted off its
 * facet, or that would shade itself. */
static float exposure_in(const DepthMap *map, const SurfacePoint *point, int span) {
    const Vec3 at = plus_scaled(point->at, point->facet, 0.8F * (float)span / map->density[0]);
    const float x = (dot(at, map->sight.right) - map->left) * map->density[0] - (float)(span - 1) / 2,
                y = (dot(at, map->sight.down) - map->top) * map->density[1] - (float)(span - 1) / 2;
    if (!(x >= 0 && y >= 0 && x < (float)(map->columns - span) && y < (float)(map->rows - span)))
        return 1;

    const int left = (int)x, top = (int)y;
    const float nearness = dot(at, map->sight.towards), across = x - (float)left, down = y - (float)top;
    float exposure = 0;
    for (int row = 0; row < span; row++) {
        const float *samples = map->nearness + (size_t)(top + row) * map->columns + left;
        float sum =
            (1 - across) * (float)(samples[0] <= nearness) + across * (float)(samples[span - 1] <= nearness);
        for (int column = 1; column + 1 < span; column++)
            sum += (float)(samples[column] <= nearness);
        exposure += sum * (!row ? 1 - down : row + 1 == span ? down : 1);
    }
    return exposure / (float)((span - 1) * (span - 1));
}

Vec3 daylight_shade(const Daylight *daylight, const SurfacePoint *point, Vec3 to_viewer) {
    float sky = 0;
    for (const DepthMap *part = daylight->sky; part < daylight->sky + SKY_PARTS; part++) {
        const float cosine = dot(point->normal, part->sight.towards);
        if (cosine > 0)
            sky += cosine * exposure_in(part, point, 2) * (2.0F / SKY_PARTS);
    }

    const Vec3 to_sun = daylight->sun.sight.towards;
    const float cosine = dot(point->normal, to_sun);
    const float sun = cosine > 0 ? 1 - daylight->shadow * (1 - exposure_in(&daylight->sun, point, 4)) : 0;
    const Vec3 light = plus(plus_scaled(scaled(sun_light, sun * cosine), sky_light, sky),
                            scaled(bounce_light, 0.6F - 0.4F * point->normal.y));

    /* A highlight, on what is smooth. */
    const float gloss = 1 - point->roughness;
    const float shine =
        gloss > 0.2F && sun > 0
            ? fsot_powf(fmaxf(0, dot(point->normal, unit(plus(to_sun, to_viewer)))), 100 * gloss * gloss)
            : 0;
    return plus_scaled(times(point->colour, light), sun_light, 0.8F * sun * shine * gloss * gloss);
}
