/* A tile: the unit of work that a back end solves, complete in itself and in its own coordinates. */
#pragma once

#include "kernels/binned/maths.h"
#include "kernels/fsot.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
    POINT_BLOCK = 32, /* moving points are padded to a multiple of this */
    BIN_BLOCK = 32,   /* rows have room for whole blocks of this many bins */
    /* A raster's lines are summed in strips, once for each of a few slants. A direction then adds up only the
     * strips of the nearest slant, which puts no line off by more than half a cell. */
    STRIP_LINES = 8,
    SLANTS = 9,
    STRIP_PAD = 32,                   /* zeros before each strip and after the last */
    MAX_RASTER_CELLS = 2 * MAX_REACH, /* along a side */
    MAX_BINS = 3 * MAX_REACH,         /* along a diagonal, with padding */
    MAX_STRIPS = MAX_RASTER_CELLS / STRIP_LINES
};

typedef struct {
    /* The points that move, in order of their rows of bins. Padding goes to one spare row after the others.
     */
    int32_t count, padded_count;
    int32_t row_count, row_length;
    int32_t *row_first; /* each row's first point, and the count */
    float *x, *y;
    float *pace;        /* a point's local spacing x its mobility */
    int32_t *row_start; /* its row x row_length */
    uint32_t *index;    /* its place among the tiling's members */

    /* The points that stay: the halo, and pinned ones. Their rows are the problem's groups. */
    int32_t fixed_count, group_count;
    Position *fixed;
    int32_t *fixed_row_start, *fixed_weight;

    /* The windowed targets. For each plane and slant, the strips of its rows, then those of its columns. */
    int32_t plane_count, raster_size[2];
    float *strips;

    /* A row's force is the coupling of the rows' summed ranks, plus a table made once for each slice: its
     * bias, plus the sources' blend of the groups' summed ranks of fixed points, and of each plane's ranks.
     */
    Blend coupling, sources;
    float *bias;
    int32_t smooths_forces; /* from bin to bin. Only with one row */

    /* Step s takes slices_a_step slices from first_slice[s] on. */
    int32_t slice_count, slices_a_step, step_count;
    int32_t longest_sum; /* the greatest Slice.length */
    Slice *slices;
    Step *steps;
    int32_t *first_slice;

    double centre[2], bin_width; /* in the domain's true proportions */
} Tile;

FSOT_SHARED int32_t strip_count(const Tile *tile, int transposed) {
    return (tile->raster_size[!transposed] + STRIP_LINES - 1) / STRIP_LINES;
}

/* A slant makes it longer than its lines. */
FSOT_SHARED int32_t strip_length(const Tile *tile, int transposed) {
    return tile->raster_size[transposed] + STRIP_LINES + 1;
}

/* Where the first strip of a slant starts. With plane = plane_count, the size of them all. */
FSOT_SHARED size_t strips_start(const Tile *tile, int plane, int slant, int transposed) {
    size_t of_rows = (size_t)(strip_length(tile, 0) + STRIP_PAD) * strip_count(tile, 0);
    size_t of_columns = (size_t)(strip_length(tile, 1) + STRIP_PAD) * strip_count(tile, 1);
    return STRIP_PAD + ((size_t)plane * SLANTS + slant) * (of_rows + of_columns) + (transposed ? of_rows : 0);
}

/* How many cells further each line of a strip lies than the one before: from -1 to 1. */
FSOT_SHARED float shear_of(int slant) {
    return (float)(2 * slant - (SLANTS - 1)) / (SLANTS - 1);
}

/* Hears of each step of a tile, on any thread. False cancels. */
typedef struct {
    bool (*on_step)(void *user, double done);
    void *user;
} Watcher;

typedef struct Backend {
    const char *name;
    int batch; /* tiles it wants at a time; with 1, several threads each call it on their own */
    const void *context;
    /* Runs every step of each tile, changing x and y. `threads` may share the work, `watcher` may be NULL. */
    fsot_status (*solve)(const struct Backend *backend, Tile *tiles, int count, int threads,
                         const Watcher *watcher, fsot_report *report);
} Backend;

typedef enum {
    USE_CPU,
    USE_DEVICE,   /* and fail with it */
    TRY_DEVICE,   /* until the first tiles show whether it is faster */
    PREFER_DEVICE /* until it fails */
} Choice;

/* The choice may change during a job. Both give the same bits, so that changes no result. */
typedef struct {
    Backend cpu, device;
    Choice choice;
} Backends;

fsot_status fsot_cpu_backend(fsot_simd simd, Backend *backend, fsot_report *report);
fsot_status fsot_cuda_backend(Backend *backend, fsot_report *report);

#ifdef __cplusplus
}
#endif
