/* Sweeps: the domain cut into regions of equal point count, each solved as a tile against its frozen halo. */
#pragma once

#include "kernels/binned/tile.h"
#include "kernels/core/groups.h"

/* A longer region is cut even if it has few points: its bins could not be fine enough. */
enum { MAX_SPACINGS_A_SIDE = 200 };

/* How one sweep runs. */
typedef struct {
    int number;
    bool is_whole;      /* one tile covers the domain */
    size_t tile_points; /* in a region, about */
    int steps, slices;
    const Step *paces; /* the size of each step */
    double bins_a_spacing;
    double cell;         /* of the raster, in bins */
    double directions;   /* in the tables, for each spacing across the window */
    double rate;         /* of the first steps, in local spacings */
    double friction;     /* see fsot_step_at */
    double force_range;  /* forces saturate at 128 points out of place, times this */
    bool smooths_forces; /* if there is one group */
    double margin;       /* by which a point may leave its region, in mean spacings */
    double halo;         /* beyond that */
} Sweep;

/* Boxes are in the domain's true proportions, and on a torus relative to the tiling's shift. */
typedef struct {
    Box bounds; /* holds all its points, now and after solving */
    Box reach;  /* holds those that move; here the window is fully open */
    Box window; /* which closes over `halo` towards these edges, unless the domain ends first */
    double halo;
    size_t first, count; /* in Tiling.members */
    size_t first_neighbour;
    int neighbour_count;
    int round; /* regions of one round do not see one another's points */
    int place; /* in Tiling.order */
} Region;

/* A point, with a copy of its place: neighbours lie far apart in the caller's array. */
typedef struct {
    float at[2];
    uint32_t point;
} Member;

typedef struct {
    Region *regions;
    int count;
    int *order; /* regions by round */
    int *neighbours;
    Member *members;
    double shift[2];
} Tiling;

/* False when cancelled or out of memory. Free the tiling in either case. */
bool fsot_tiling_build(Tiling *tiling, const SolveTask *task, const Groups *groups, const Sweep *sweep);
void fsot_tiling_free(Tiling *tiling);
/* The last part of building: the neighbours, the rounds and the order. */
bool fsot_tiling_order(Tiling *tiling, const SolveTask *task);
/* Whether the region at a place in the order can start, given which places are finished. */
bool fsot_tiling_allows(const Tiling *tiling, size_t place, const bool *finished);

/* What a tile is made from. */
typedef struct {
    const SolveTask *task;
    const Groups *groups;
    const bool *is_settled; /* for each group: placed at a coarser scale, and now pinned; or NULL */
    const Sweep *sweep;
    const Tiling *tiling;
} Survey;

/* False when cancelled or out of memory. A tile with count 0 has nothing to solve. Free it in every case. */
bool fsot_tile_prepare(Tile *tile, const Survey *survey, int region);
void fsot_tile_store(const Tile *tile, const Survey *survey);
void fsot_tile_free(Tile *tile);

/* Fills in the slices and steps of a tile whose raster is set, and its row_length. `limits` gives the reach
 * and the quantum, and `cell` the raster's cell size in bins. False when out of memory. */
bool fsot_tile_schedule(Tile *tile, const Sweep *sweep, Step limits, const double *raster_centre,
                        const double *cell, uint64_t seed);

/* Solves the regions of one sweep. `done` holds the progress before it and after it. */
fsot_status fsot_run_sweep(const Survey *survey, Backends *backends, const double *done);
/* Gives both back ends some of these tiles' steps, and settles the choice. The tiles do not change. */
fsot_status fsot_race(const SolveTask *task, Backends *backends, const Tile *tiles, int count,
                      const Watcher *watcher);

static inline double tiling_coordinate(const Tiling *tiling, const SolveTask *task, const Member *member,
                                       int axis) {
    double at = member->at[axis] - tiling->shift[axis];
    return (at < 0 ? at + 1 : at) * task->extent[axis];
}
