/* The CPU's inner loops: one table for each instruction set, all giving the same bits. */
#ifndef FSOT_CPU_KERNELS_H
#define FSOT_CPU_KERNELS_H

#include "kernels/binned/tile.h"
#include "kernels/polish/grids.h"

/* A tile's moving points as arrays. `count` is a multiple of POINT_BLOCK. */
typedef struct {
    int32_t count;
    const int32_t *row_start;
    const float *pace;
    Position *positions;
    float *x, *y, *mean_x, *mean_y, *square;
} Movers;

typedef struct {
    /* Sets each dot's bit in the samples whose centres it covers. */
    void (*draw)(const Samples *samples, const Dots *dots);
    /* Averages one row of cells. */
    void (*resolve)(const Samples *samples, const Overprints *overprints, const Cells *cells, int row);
    /* `count` is a multiple of NODE_BLOCK. */
    void (*filter)(const Filter *filter, const Quad *from, int count, Quad *to);
    /* Turns a row's colours into how their errors look. */
    void (*see)(const Jacobian *jacobians, const Quad *wanted, int count, Quad *row);
    /* The way back: from the blurred errors, plus `sharp` x those seen, to the cost of each colour. */
    void (*blame)(const Jacobian *jacobians, const Quad *seen, Quad sharp, int count, Quad *row);
    /* For each dot, the slope of the cost along x, along y and with its radius. */
    void (*feel)(const Samples *samples, const Cells *costs, const Rim *rim, const Dots *dots, Quad *slopes);
} PolishKernels;

typedef struct {
    const char *name;
    /* Adds each point to its bin. */
    void (*splat)(const Movers *movers, const Slice *slice, uint32_t *words);
    /* Turns a row of words into ranks and clears it. words[-1] must be zero. */
    void (*rank)(uint32_t *words, int bins, float *ranks);
    /* forces = table + coupling x ranks, for `rows` rows that lie `row_length` apart. */
    void (*mix)(const float *coupling, const float *ranks, const float *table, int rows, int row_length,
                int bins, int16_t *forces);
    /* Adds the force at each point, along the slice, to its push. */
    void (*gather)(const Movers *movers, const Slice *slice, const int16_t *forces, int32_t *push_x,
                   int32_t *push_y);
    /* Steps the points from `first` to `end` - 1 by their pushes, and clears those. */
    void (*advance)(const Movers *movers, int first, int end, int32_t *push_x, int32_t *push_y, Step step);
    /* Makes a slice's table: row_count rows. `scratch` has tabulate_scratch() words. */
    void (*tabulate)(const Tile *tile, const Slice *slice, void *scratch, float *table);
    const PolishKernels *polish;
} CpuKernels;

static inline size_t tabulate_scratch(const Tile *tile) {
    return 2 * ((size_t)tile->longest_sum + RASTER_PAD) + (size_t)(tile->group_count + 3) * tile->row_length;
}

/* NULL if this processor lacks the instructions. */
const CpuKernels *fsot_cpu_kernels(fsot_simd simd);

extern const CpuKernels fsot_portable_kernels, fsot_avx2_kernels, fsot_avx512_kernels;

#endif
