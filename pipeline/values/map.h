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
/* The pixel at (u, v). */
float grid_at(const fsot_density *grid, double u, double v);
/* Interpolated between pixel centres. */
double grid_smooth_at(const fsot_density *grid, double u, double v);
double grid_mean(const fsot_density *grid);
