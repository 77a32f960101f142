/* One-channel pictures for measuring motion. Pixel centres are at whole coordinates. */
#pragma once

#include "kernels/space/vector.h"
#include "pipeline/base/pool.h"

typedef struct {
    int width, height;
    float *values;
} Plane;

/* Each has no values if memory runs out. */
Plane plane_new(Pool *pool, int width, int height);
/* Averages over areas. `stride` is from one value of the source to the next. */
Plane plane_reduce(Pool *pool, const float *values, int stride, const int *from, const int *to);

static inline size_t plane_size(Plane plane) {
    return (size_t)plane.width * plane.height;
}

static inline float clamped(float value, float low, float high) {
    value = value > low ? value : low;
    return value < high ? value : high;
}

/* Interpolated. Beyond the edges, they go on. */
static inline float plane_at(Plane plane, float x, float y) {
    x = clamped(x, 0, (float)plane.width - 1);
    y = clamped(y, 0, (float)plane.height - 1);
    const int column = (int)x, row = (int)y, right = column + 1 < plane.width;
    const float *upper = plane.values + (size_t)row * plane.width + column;
    const float *lower = upper + (row + 1 < plane.height ? plane.width : 0);
    const float across = x - (float)column, down = y - (float)row;
    return (1 - down) * (upper[0] + across * (upper[right] - upper[0])) +
           down * (lower[0] + across * (lower[right] - lower[0]));
}

/* The same at shares of its sides. */
static inline float plane_at_share(Plane plane, const float *uv) {
    return plane_at(plane, uv[0] * (float)plane.width - 0.5F, uv[1] * (float)plane.height - 0.5F);
}
