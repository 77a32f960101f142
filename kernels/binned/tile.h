/* A tile: the unit of work that a back end solves, complete in itself and in its own coordinates. */
#ifndef FSOT_TILE_H
#define FSOT_TILE_H

#include "kernels/binned/maths.h"
#include "kernels/fsot.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
    POINT_BLOCK = 64, /* moving points are padded to a multiple of this */
    RASTER_PAD = 40,  /* zeros before each raster line and after the last */
    MAX_RASTER_LINES = 2 * MAX_REACH + 8
};

typedef struct {
    /* The points that move. Each belongs to a row of bins; padding goes to one spare row after the others. */
    int32_t count, padded_count;
    int32_t row_count, row_length;
    float *x, *y;
    float *pace;        /* a point's local spacing x its mobility */
    int32_t *row_start; /* its row x row_length */
    uint32_t *index;    /* its place in the caller's array */

    /* The points that stay: the halo, and pinned ones. Their rows are the problem's groups. */
    int32_t fixed_count, group_count;
    Position *fixed;
    int32_t *fixed_row_start, *fixed_weight;

    /* The windowed targets. For each plane, its lines as rows, then as columns. */
    int32_t plane_count, raster_size[2];
    float *raster;

    /* A row's force is coupling x the ranks in each row, plus a table made once for each slice:
     * bias, plus sources x the ranks of the fixed points in each group and of each plane. */
    float *coupling; /* row_count x row_count */
    float *sources;  /* row_count x (group_count + plane_count) */
    float *bias;

    /* Step s takes every `interleave`-th slice, starting from first_slice[s]. */
    int32_t slice_count, interleave, step_count;
    int32_t longest_sum; /* the greatest Slice.length */
    Slice *slices;
    Step *steps;
    int32_t *first_slice;

    double centre[2], bin_width; /* in the domain's true proportions */
} Tile;

FSOT_SHARED size_t raster_line_stride(const Tile *tile, int transposed) {
    return (size_t)tile->raster_size[transposed] + RASTER_PAD;
}

/* Where the first line of a plane starts. With plane = plane_count, the size of the whole raster. */
FSOT_SHARED size_t raster_start(const Tile *tile, int plane, int transposed) {
    size_t rows = raster_line_stride(tile, 0) * tile->raster_size[1];
    size_t columns = raster_line_stride(tile, 1) * tile->raster_size[0];
    return RASTER_PAD + plane * (rows + columns) + (transposed ? rows : 0);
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

fsot_status fsot_cpu_backend(fsot_simd simd, Backend *backend, fsot_report *report);
fsot_status fsot_cuda_backend(Backend *backend, fsot_report *report);

#ifdef __cplusplus
}
#endif
#endif
