/* One-channel pictures: targets, masks, density maps and height maps. */
#pragma once

#include "kernels/fsot.h"
#include "pipeline/values/picture.h"

typedef struct {
    fsot_density grid; /* 0 to 1; without values, 1 everywhere */
    double aspect, mean;
} Map;

typedef enum { WHITE_IS_FULL, BLACK_IS_FULL } Polarity;

bool map_of_picture(Pool *pool, const Picture *picture, Polarity polarity, Map *map);
/* How far each pixel stands out from the paper, so that white on black counts too. NULL on failure. */
float *picture_darkness(Pool *pool, const Picture *picture, Colour paper);

/* The pixel at (u, v). */
float grid_at(const fsot_density *grid, double u, double v);
/* Interpolated between pixel centres. */
double grid_smooth_at(const fsot_density *grid, double u, double v);
double grid_mean(const fsot_density *grid);

/* Another grid over the same picture: interpolated where it is finer, and averaged where it is coarser. NULL
 * on failure. */
float *grid_resampled(Pool *pool, const fsot_density *grid, int columns, int rows);
/* Each pixel becomes so many a side. NULL on failure, or if the plane is. */
float *plane_enlarged(Pool *pool, const float *plane, int width, int height, int channels, int factor);

/* About so many square cells over a picture of this aspect: the columns, and the rows. */
void grid_sides_for(double cells, double aspect, int *columns, int *rows);

/* Interpolated, quickly, at a place in pixels from the grid's corner. The grid has values. */
static inline float grid_blend_at(const fsot_density *grid, float x, float y) {
    const float last_x = (float)(grid->width - 1), last_y = (float)(grid->height - 1);
    x = x < 0.5F ? 0 : x - 0.5F < last_x ? x - 0.5F : last_x;
    y = y < 0.5F ? 0 : y - 0.5F < last_y ? y - 0.5F : last_y;
    const int column = (int)x, row = (int)y, right = x < last_x;
    const float *above = grid->values + (size_t)row * grid->width + column,
                *below = above + (y < last_y ? grid->width : 0);
    const float across = x - (float)column, upper = above[0] + across * (above[right] - above[0]);
    return upper + (y - (float)row) * (below[0] + across * (below[right] - below[0]) - upper);
}
