#include "pipeline/values/world.h"

#include "pipeline/base/text.h"

const char *const built_in_sprites[] = {
    [CONIFER] = "conifer", [BROADLEAF] = "broadleaf", [POPLAR] = "poplar",
    [BUSH] = "bush",       [ROCK] = "rock",           [OWN_SPRITE] = NULL};

SpriteShape sprite_shape(const char *sprite) {
    int shape = find_name(built_in_sprites, &(Suggestion){.wrong = sprite});
    return shape < 0 ? OWN_SPRITE : shape;
}

double world_height_at(const World *world, double u, double v) {
    return world->terrain.grid.values ? world->relief * grid_smooth_at(&world->terrain.grid, u, v) : 0;
}
