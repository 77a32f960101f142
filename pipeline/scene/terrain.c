#include "pipeline/scene/terrain.h"

#include "pipeline/base/journal.h"

/* Gives each void along a line the last height before it, so that nothing slopes into one. Void heights are
 * NAN. */
static void fill_line(float *heights, ptrdiff_t step, int count) {
    for (ptrdiff_t i = 1; i < count; i++)
        if (isnan(heights[i * step]))
            heights[i * step] = heights[(i - 1) * step];
}

static bool take_voids(Pool *pool, const Picture *picture, float *heights, World *world) {
    const int width = picture->width, height = picture->height;
    float *voids = pool_take(pool, picture_pixels(picture), sizeof *voids);
    if (!voids)
        return false;
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        voids[i] = picture->alpha[i] < 1;
        heights[i] = picture->alpha[i] > 0 ? heights[i] : NAN;
    }
    world->voids = (fsot_density){width, height, voids};

    for (float *row = heights; row < heights + picture_pixels(picture); row += width) {
        fill_line(row, 1, width);
        fill_line(row + width - 1, -1, width);
    }
    for (int x = 0; x < width; x++) {
        fill_line(heights + x, width, height);
        fill_line(heights + (size_t)(height - 1) * width + x, -width, height);
    }
    return true;
}

static bool take_metres(Pool *pool, const Picture *picture, World *world) {
    float *heights = pool_take(pool, picture_pixels(picture), sizeof *heights);
    if (!heights)
        return false;
    for (size_t i = 0; i < picture_pixels(picture); i++)
        heights[i] = picture->rgb[3 * i];

    const double *measures = picture->measures;
    world->terrain = (Map){{picture->width, picture->height, heights}, .aspect = picture->aspect};
    world->origin[1] = measures[0];
    world->relief = measures[1] - measures[0];
    summarise(pool->context,
              "the terrain has heights of its own, from %.5g to %.5g m, so relief does not apply",
              measures[0], measures[1]);
    return !picture->alpha || take_voids(pool, picture, heights, world);
}

bool terrain_from_picture(Pool *pool, const Picture *picture, World *world) {
    if (picture->measures[0] < picture->measures[1])
        return take_metres(pool, picture, world);
    return map_of_picture(pool, picture, WHITE_IS_FULL, &world->terrain);
}
