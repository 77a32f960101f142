/* What the parts of making a tile share. */
#pragma once

#include "kernels/binned/tiling.h"

typedef struct {
    Tile *tile;
    const SolveTask *task;
    const Groups *groups;
    const bool *is_settled;
    const Tiling *tiling;
    const Region *region;
    Step limits;
    int row_of[MAX_COUPLED_GROUPS]; /* by group; -1 if none of its points move here */
    int fixed_capacity;
    int *planes;    /* the field's planes that matter here */
    double *masses; /* of each within the window */
} TileBuilder;

static inline double window_at(const Region *region, int axis, double at) {
    double outside = greater(region->reach.low[axis] - at, at - region->reach.high[axis]);
    double open = outside <= 0 ? 1 : outside < region->halo ? 1 - outside / region->halo : 0;
    return open * open * (3 - 2 * open);
}

/* Both are false when out of memory. The first needs the rows, and gives the planes, masses and strips. */
bool fsot_tile_rasterise(TileBuilder *builder);
/* Needs those and the fixed points, and gives the blends and the bias. */
bool fsot_tile_couple(const TileBuilder *builder, double force_range);
