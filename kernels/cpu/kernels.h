/* The CPU's inner loops: one table for each instruction set, all giving the same bits. */
#pragma once

#include "kernels/binned/tile.h"
#include "kernels/cpu/mesh_kernels.h"
#include "kernels/cpu/polish_grids.h"

/* A tile's moving points as arrays. Kernels take them in whole blocks. */
typedef struct {
    const int32_t *row_start;
    const float *pace;
    Position *positions;
    float *x, *y, *mean_x, *mean_y, *square;
} Movers;

/* Of one step. Each slice's rows lie `stride` after the last one's. */
typedef struct {
    int count;
    const Slice *slices;
    const int16_t *values;
    size_t stride;
} Forces;

typedef struct {
    _Alignas(64) int32_t x[POINT_BLOCK];
    int32_t y[POINT_BLOCK];
} Pushes;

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
    void (*backpropagate)(const Jacobian *jacobians, const Quad *seen, Quad sharp, int count, Quad *row);
    /* For each dot, the slope of the cost along x, along y and with its radius. */
    void (*feel)(const Samples *samples, const Cells *costs, const Perimeter *perimeter, const Dots *dots,
                 const Slopes *slopes);

    /* Changes the radii, and sets where the dots would go. */
    void (*descend)(const PolishMovers *movers, const Dots *dots, const PolishStep *step);
} PolishKernels;

typedef struct {
    const char *name;
    /* Adds each point to its bin. At most POINT_CHUNK go into the same words. */
    void (*splat)(const Movers *movers, int first, int end, const Slice *slice, uint32_t *words);
    /* ranks = before + those of a row of words, which it clears. `before` may be `ranks`. */
    void (*rank)(uint32_t *words, int bins, const float *before, float *ranks);
    /* forces = table + coupling x ranks, in whole blocks of bins, for rows that lie `row_length` apart. */
    void (*mix)(const Blend *coupling, const float *ranks, const float *table, int row_length, int bins,
                int16_t *forces);
    /* Sets the pushes of POINT_BLOCK points: the sum of their forces along all the slices. */
    void (*gather)(const Movers *movers, int first, const Forces *forces, Pushes *pushes);
    /* Steps those points by their pushes. */
    void (*advance)(const Movers *movers, int first, const Pushes *pushes, const Step *step);
    /* Makes a slice's table: row_count rows. `scratch` has tabulate_scratch() words. */
    void (*tabulate)(const Tile *tile, const Slice *slice, void *scratch, float *table);
    const PolishKernels *polish;
    const MeshKernels *mesh;
} CpuKernels;

static inline size_t tabulate_scratch(const Tile *tile) {
    return 2 * ((size_t)tile->longest_sum + STRIP_PAD) +
           (size_t)(3 * tile->group_count + tile->plane_count + 2) * tile->row_length;
}

/* NULL if this processor lacks the instructions. FSOT_SIMD_AUTO gives the widest. */
const CpuKernels *fsot_cpu_kernels(fsot_simd simd);

/* Some tens of microseconds of the work that kernels are wanted for. */
typedef void (*KernelTrial)(const CpuKernels *kernels, void *user);
/* The least of a few timings, in seconds. */
double fsot_time_kernels(const CpuKernels *kernels, KernelTrial trial, void *user);
/* As fsot_cpu_kernels, but FSOT_SIMD_AUTO gives the vector set that does the trial fastest. That need not be
 * the widest: some processors slow down for it, and others gather slowly. */
const CpuKernels *fsot_fastest_kernels(fsot_simd simd, KernelTrial trial, void *user);
/* The same, with a step of a small tile as the trial. */
const CpuKernels *fsot_fastest_to_solve(fsot_simd simd);

extern const CpuKernels fsot_portable_kernels, fsot_avx2_kernels, fsot_avx512_kernels;
