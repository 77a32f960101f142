#include "pipeline/motion/plane.h"

#include <string.h>

Plane plane_new(Pool *pool, int width, int height) {
    return (Plane){width, height, pool_take(pool, (size_t)width * height, sizeof(float))};
}

/* The sum of a row's values before a place, which may lie within a pixel. */
static double sum_before(const double *sums, int count, double place) {
    const int pixel = place < count ? (int)place : count - 1;
    return sums[pixel] + (place - pixel) * (sums[pixel + 1] - sums[pixel]);
}

Plane plane_reduce(Pool *pool, const float *values, int stride, const int *from, const int *to) {
    const double across = (double)from[0] / to[0], down = (double)from[1] / to[1];
    Plane plane = plane_new(pool, to[0], to[1]);
    double *sums = pool_take(pool, from[0] + 1, sizeof *sums);
    if (!sums)
        plane.values = NULL;

    for (int row = 0; plane.values && row < to[1] && context_continues(pool->context); row++) {
        const double top = row * down, bottom = top + down;
        memset(sums, 0, (from[0] + 1) * sizeof *sums);
        for (int y = (int)top; y < bottom && y < from[1]; y++) {
            const float *source = values + (size_t)y * from[0] * stride;
            const double weight = ((y + 1 < bottom ? y + 1 : bottom) - (y > top ? y : top)) / (across * down);
            for (size_t x = 0; x < (size_t)from[0]; x++)
                sums[x + 1] += weight * source[x * stride];
        }
        for (int x = 0; x < from[0]; x++)
            sums[x + 1] += sums[x];

        double before = 0;
        for (int column = 0; column < to[0]; column++) {
            const double through = sum_before(sums, from[0], (column + 1) * across);
            plane.values[(size_t)row * to[0] + column] = (float)(through - before);
            before = through;
        }
    }
    pool_drop(pool, sums);
    return plane;
}
