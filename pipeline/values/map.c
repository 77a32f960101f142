#include "pipeline/values/map.h"

#include <math.h>

bool map_of_picture(Pool *pool, const Picture *picture, Polarity polarity, Map *map) {
    float *values = pool_take(pool, picture_pixels(picture), sizeof *values);
    if (!values)
        return false;

    /* Measures count as shares of the greatest. */
    const double *measures = picture->measures;
    const float black = measures[1] > 0 ? (float)(measures[0] / measures[1]) : 0;
    for (size_t i = 0; i < picture_pixels(picture) && context_continues(pool->context); i++) {
        const float grey = fminf(1, fmaxf(0, black + (1 - black) * luma_of(picture->rgb + 3 * i)));
        values[i] = (polarity == WHITE_IS_FULL ? grey : 1 - grey) * (picture->alpha ? picture->alpha[i] : 1);
    }
    *map = (Map){.grid = {picture->width, picture->height, values}, .aspect = picture->aspect};
    map->mean = grid_mean(&map->grid);
    return context_continues(pool->context);
}

static float pixel_at(const fsot_density *grid, int x, int y) {
    x = x < 0 ? 0 : x < grid->width ? x : grid->width - 1;
    y = y < 0 ? 0 : y < grid->height ? y : grid->height - 1;
    return grid->values ? grid->values[(size_t)y * grid->width + x] : 1;
}

float grid_at(const fsot_density *grid, double u, double v) {
    return pixel_at(grid, (int)(u * grid->width), (int)(v * grid->height));
}

double grid_smooth_at(const fsot_density *grid, double u, double v) {
    double x = u * grid->width - 0.5, y = v * grid->height - 0.5, sum = 0;
    int left = (int)floor(x), top = (int)floor(y);
    for (int dy = 0; dy < 2; dy++)
        for (int dx = 0; dx < 2; dx++)
            sum += pixel_at(grid, left + dx, top + dy) * fabs((left + 1 - dx - x) * (top + 1 - dy - y));
    return sum;
}

double grid_mean(const fsot_density *grid) {
    double sum = 0;
    size_t count = (size_t)grid->width * grid->height;
    for (size_t i = 0; grid->values && i < count; i++)
        sum += grid->values[i];
    return grid->values ? sum / (double)count : 1;
}
