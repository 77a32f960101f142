#include "pipeline/values/world.h"

#include "pipeline/base/text.h"

const char *const built_in_sprites[] = {
    [CONIFER] = "conifer", [BROADLEAF] = "broadleaf", [POPLAR] = "poplar",
    [BUSH] = "bush",       [ROCK] = "rock",           [OWN_SPRITE] = NULL};

SpriteShape sprite_shape(const char *sprite) {
    int shape = find_name(built_in_sprites, &(Suggestion){.wrong = sprite});
    return shape < 0 ? OWN_SPRITE : shape;
}

fsot_density world_grid(const World *world) {
    const double cells_on_long_side = 1024, longest = fmax(world->width, world->depth);
    return (fsot_density){(int)ceil(cells_on_long_side * world->width / longest),
                          (int)ceil(cells_on_long_side * world->depth / longest), NULL};
}

double world_height_at(const World *world, double u, double v) {
    return world->terrain.grid.values ? world->relief * grid_smooth_at(&world->terrain.grid, u, v) : 0;
}

/* Over two pixels each way, which evens out the steps of an 8-bit height map. */
Vec3 world_normal_at(const World *world, double u, double v) {
    if (!world->terrain.grid.values)
        return (Vec3){0, 1, 0};

    double du = 2.0 / world->terrain.grid.width, dv = 2.0 / world->terrain.grid.height;
    double left = fmax(0, u - du), right = fmin(1, u + du), top = fmax(0, v - dv), bottom = fmin(1, v + dv);
    double across = (world_height_at(world, right, v) - world_height_at(world, left, v)) /
                    ((right - left) * world->width);
    double down = (world_height_at(world, u, bottom) - world_height_at(world, u, top)) /
                  ((bottom - top) * world->depth);
    return unit((Vec3){(float)-across, 1, (float)-down});
}

Anchor anchor_on_map(const World *world, int kind, double u, double v) {
    return (Anchor){u * world->width, v * world->depth, world_height_at(world, u, v),
                    world_normal_at(world, u, v), .kind = kind};
}

/* From the corners, in doubles, so that it lies on its triangle however far out that is. */
Anchor anchor_on_mesh(const World *world, int kind, const fsot_mesh_point *place) {
    const Vec3 first = triangle_corner(world->mesh, place->triangle, 0);
    Anchor anchor = {first.x, first.z, first.y, vector_of(place->normal), .kind = kind};
    for (int c = 1; c < 3; c++) {
        const Vec3 corner = triangle_corner(world->mesh, place->triangle, c);
        anchor.x += place->weights[c] * ((double)corner.x - first.x);
        anchor.y += place->weights[c] * ((double)corner.z - first.z);
        anchor.z += place->weights[c] * ((double)corner.y - first.y);
    }
    return anchor;
}
