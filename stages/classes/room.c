#include "stages/classes/room.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/threads.h"
#include "pipeline/values/rotation.h"

#include <math.h>

static bool touches_mask(const fsot_density *mask, size_t column, size_t row, size_t width, size_t height) {
    for (size_t y = row * mask->height / height; y * height < (row + 1) * mask->height; y++)
        for (size_t x = column * mask->width / width; x * width < (column + 1) * mask->width; x++)
            if (mask->values[y * mask->width + x] >= 0.5F)
                return true;
    return false;
}

/* One chamfer pass, from the top left (`direction` 1) or the bottom right (-1). */
static void spread(float *room, int width, int height, const double *cell, bool wraps, int direction) {
    static const int offsets[4][2] = {{-1, 0}, {-1, -1}, {0, -1}, {1, -1}};
    float lengths[4];
    for (int n = 0; n < 4; n++)
        lengths[n] = (float)fsot_hypot(offsets[n][0] * cell[0], offsets[n][1] * cell[1]);
    for (int step = 0; step < width * height; step++) {
        int at = direction > 0 ? step : width * height - 1 - step;
        for (int n = 0; n < 4; n++) {
            int x = at % width + direction * offsets[n][0], y = at / width + direction * offsets[n][1];
            if (wraps || (x >= 0 && y >= 0 && x < width && y < height))
                room[at] =
                    fminf(room[at], room[(y + height) % height * width + (x + width) % width] + lengths[n]);
        }
    }
}

typedef struct {
    const World *world;
    const fsot_density *excluded;
    double max_slope;
    int width, height;
    float *room;
} Ground;

static void bar_row(void *user, size_t row, int thread) {
    const Ground *ground = user;
    const int y = (int)row, width = ground->width, height = ground->height;
    (void)thread;
    for (int x = 0; x < width; x++) {
        bool is_excluded = ground->excluded->values && touches_mask(ground->excluded, x, y, width, height);
        const fsot_density *voids = &ground->world->voids;
        is_excluded |= voids->values && touches_mask(voids, x, y, width, height);
        bool is_steep = !isnan(ground->max_slope) &&
                        tilt_of(world_normal_at(ground->world, (x + 0.5) / width, (y + 0.5) / height)) >
                            ground->max_slope * M_PI / 180;
        ground->room[row * width + x] = is_excluded || is_steep ? 0 : INFINITY;
    }
}

float *measure_room(Pool *pool, const World *world, const fsot_density *excluded, double max_slope, int width,
                    int height) {
    float *room = pool_take(pool, (size_t)width * height, sizeof *room);
    if (!room)
        return NULL;

    context_share(pool->context, height, 4, bar_row,
                  &(Ground){world, excluded, max_slope, width, height, room});

    const double cell[2] = {world->width / width, world->depth / height};
    for (int pass = 0; pass < (world->tileable ? 4 : 2) && context_continues(pool->context); pass++)
        spread(room, width, height, cell, world->tileable, pass % 2 ? -1 : 1);
    /* Chamfer paths are up to 9% too long, and they join the cells' centres, not their nearest corners. */
    for (size_t i = 0; i < (size_t)width * height; i++)
        room[i] = room[i] > 0 ? (float)fmax(0, room[i] / 1.09 - fsot_hypot(cell[0], cell[1])) : -1;
    return room;
}
