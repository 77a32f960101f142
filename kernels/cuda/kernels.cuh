/* The binned solver's kernels. They take their arithmetic from maths.h, so they give the CPU's bits.
 *
 * A launch does one phase for a batch of tiles: blockIdx.y is the tile, and `first` + blockIdx.x the piece of
 * its work. Every piece is small, so even one tile makes thousands of blocks. */
#pragma once

#include "kernels/binned/tile.h"

#include <cub/block/block_scan.cuh>

#ifndef FSOT_CUDA_BLOCK
#define FSOT_CUDA_BLOCK 256
#endif

enum { BLOCK = FSOT_CUDA_BLOCK, LONGEST_SUM = 2 * MAX_RASTER_CELLS + 4 * STRIP_LINES };

/* The points of one row within one chunk. */
struct Strand {
    int32_t row, first, end;
};

/* A tile whose pointers are the device's, with the room that solving it takes. */
struct DeviceTile {
    Tile tile;
    int32_t strand_count;
    Strand *strands;
    Position *positions;
    float *mean_x, *mean_y, *square;

    /* Rows of bins, slice by slice: for every slice, */
    float *source_ranks, *tables;
    /* and for those of a step. */
    float *strand_ranks, *row_ranks;
    int16_t *forces;
};

FSOT_SHARED int32_t source_count(const Tile &tile) {
    return tile.group_count + tile.plane_count;
}

FSOT_SHARED int32_t blocks_for(int32_t threads) {
    return (threads + BLOCK - 1) / BLOCK;
}

typedef cub::BlockScan<int32_t, BLOCK> Scan;

/* A thread's own run of a row's bins. */
struct BinRun {
    int first, end;
};

static __device__ BinRun run_of_bins(int bins) {
    const int first = (int)threadIdx.x * blocks_for(bins), end = first + blocks_for(bins);
    return {first, end < bins ? end : bins};
}

static __device__ void rank_fixed_points(const Tile &tile, const Slice &slice, int group, float *ranks) {
    __shared__ uint32_t weights[MAX_BINS];
    __shared__ Scan::TempStorage scan;
    const BinRun own = run_of_bins(slice.bins);
    for (int bin = own.first; bin < own.end; bin++)
        weights[bin] = 0;
    __syncthreads();

    for (int i = (int)threadIdx.x; i < tile.fixed_count; i += BLOCK) {
        if (tile.fixed_row_start[i] != group * tile.row_length)
            continue;
        const int32_t projection = project_fixed(tile.fixed[i], &slice);
        const int32_t far = tile.fixed_weight[i] * fraction_of(projection);
        atomicAdd(&weights[bin_of(projection)], (uint32_t)(tile.fixed_weight[i] * FRACTION_ONE - far));
        atomicAdd(&weights[bin_of(projection) + 1], (uint32_t)far);
    }
    __syncthreads();

    int32_t held = 0, through, total;
    for (int bin = own.first; bin < own.end; bin++)
        held += (int32_t)weights[bin];
    Scan(scan).ExclusiveSum(held, through, total);
    for (int bin = own.first; bin < own.end; bin++) {
        through += (int32_t)weights[bin];
        ranks[bin] = fixed_rank(through, (int32_t)weights[bin], total);
    }
}

/* Entry `at` of a plane's sheared strips, added in the CPU's order. */
static __device__ float sum_of_strips(const Tile &tile, const Slice &slice, int plane, int at, float *spilt) {
    const float *cells = tile.strips + strips_start(&tile, plane, slice.slant, slice.transposed);
    const int length = strip_length(&tile, slice.transposed), strips = strip_count(&tile, slice.transposed);
    float sum = 0, passed_on = 0;
    for (int strip = 0; strip < strips; strip++, cells += length + STRIP_PAD) {
        float spill;
        int cell = at - strip_shift(&slice, strip, &spill);
        if (cell >= 0 && cell < length) {
            sum += cells[cell];
            passed_on += spill * cells[cell];
        }
    }
    *spilt = passed_on;
    return sum;
}

static __device__ float mass_at(const float *sums, const Slice &slice, int bin) {
    const float place = place_on_sum(&slice, bin);
    return mass_before(sums + (int32_t)place - 1, place);
}

static __device__ void rank_plane(const Tile &tile, const Slice &slice, int plane, float *ranks) {
    __shared__ float sums[LONGEST_SUM], spilt[LONGEST_SUM];
    for (int at = (int)threadIdx.x; at < slice.length; at += BLOCK)
        sums[at] = sum_of_strips(tile, slice, plane, at, &spilt[at]);
    __syncthreads();

    /* A parallel scan of floats would round differently from the CPU. */
    if (threadIdx.x == 0)
        accumulate_strips(sums, spilt, slice.length);
    __syncthreads();

    for (int bin = (int)threadIdx.x; bin < slice.bins; bin += BLOCK)
        ranks[bin] = target_rank(mass_at(sums, slice, bin - 1), mass_at(sums, slice, bin),
                                 mass_at(sums, slice, bin + 1), sums[slice.length - 1], &slice);
}

/* A piece is one group's fixed points, or one plane, along one slice. */
static __global__ void __launch_bounds__(BLOCK) rank_sources(const DeviceTile *tiles, int first, int) {
    const DeviceTile &device = tiles[blockIdx.y];
    const Tile &tile = device.tile;
    const int piece = first + (int)blockIdx.x, source = piece % source_count(tile);
    if (piece >= tile.slice_count * source_count(tile))
        return;

    const Slice slice = tile.slices[piece / source_count(tile)];
    float *ranks = device.source_ranks + (size_t)piece * tile.row_length;
    if (source < tile.group_count)
        rank_fixed_points(tile, slice, source, ranks);
    else
        rank_plane(tile, slice, source - tile.group_count, ranks);
}

/* A piece is a run of one slice's bins, with a thread a bin. */
static __global__ void __launch_bounds__(BLOCK) tabulate(const DeviceTile *tiles, int first, int) {
    const DeviceTile &device = tiles[blockIdx.y];
    const Tile &tile = device.tile;
    const int piece = first + (int)blockIdx.x, index = piece / blocks_for(tile.row_length);
    const int bin = piece % blocks_for(tile.row_length) * BLOCK + (int)threadIdx.x;
    if (index >= tile.slice_count || bin >= tile.slices[index].bins)
        return;

    const size_t length = tile.row_length;
    float *ranks = device.source_ranks + index * length * source_count(tile) + bin;
    for (int group = 1; group < tile.group_count; group++)
        ranks[group * length] += ranks[(group - 1) * length];

    float *table = device.tables + index * length * tile.row_count + bin, sum = 0;
    for (int row = 0; row < tile.row_count; row++) {
        sum = blend_row(&tile.sources, row, ranks, sum);
        table[row * length] = tile.bias[row] + sum;
    }
}

/* A piece is one strand along one of the step's slices. */
static __global__ void __launch_bounds__(BLOCK) rank_strands(const DeviceTile *tiles, int first, int step) {
    __shared__ uint32_t words[MAX_BINS];
    __shared__ Scan::TempStorage scan;
    const DeviceTile &device = tiles[blockIdx.y];
    const Tile &tile = device.tile;
    const int piece = first + (int)blockIdx.x, number = piece / device.strand_count;
    if (number >= tile.slices_a_step)
        return;

    const Slice slice = tile.slices[tile.first_slice[step] + number];
    const Strand strand = device.strands[piece % device.strand_count];
    const BinRun own = run_of_bins(slice.bins);
    for (int bin = own.first; bin < own.end; bin++)
        words[bin] = 0;
    __syncthreads();

    for (int i = strand.first + (int)threadIdx.x; i < strand.end; i += BLOCK) {
        const int32_t projection = project(device.positions[i], &slice);
        atomicAdd(&words[bin_of(projection)], deposit_of(projection));
    }
    __syncthreads();

    int32_t held = 0, through, total;
    for (int bin = own.first; bin < own.end; bin++)
        held += count_in(words[bin]);
    Scan(scan).ExclusiveSum(held, through, total);
    float *ranks = device.strand_ranks + (size_t)piece * tile.row_length;
    for (int bin = own.first; bin < own.end; bin++) {
        through += count_in(words[bin]);
        ranks[bin] = rank_at(through, words[bin], bin ? words[bin - 1] : 0);
    }
}

/* Of a tile with one row, at any bin. Beyond the ends it is that of the end. */
static __device__ int16_t lone_force(const DeviceTile &device, int number, int index, int bin) {
    const Tile &tile = device.tile;
    const size_t length = tile.row_length;
    const int last = tile.slices[index].bins - 1;
    bin = bin < 0 ? 0 : bin > last ? last : bin;

    float rank = 0;
    for (int strand = 0; strand < device.strand_count; strand++)
        rank += device.strand_ranks[((size_t)number * device.strand_count + strand) * length + bin];
    return to_short(device.tables[index * length + bin] + blend_row(&tile.coupling, 0, &rank, 0));
}

/* A piece is a run of the bins of one of the step's slices, with a thread a bin. */
static __global__ void __launch_bounds__(BLOCK) mix_ranks(const DeviceTile *tiles, int first, int step) {
    const DeviceTile &device = tiles[blockIdx.y];
    const Tile &tile = device.tile;
    const int piece = first + (int)blockIdx.x, number = piece / blocks_for(tile.row_length);
    const int bin = piece % blocks_for(tile.row_length) * BLOCK + (int)threadIdx.x,
              index = tile.first_slice[step] + number;
    if (number >= tile.slices_a_step || bin >= tile.slices[index].bins)
        return;

    const size_t length = tile.row_length, slice_size = length * tile.row_count;
    if (tile.smooths_forces) {
        device.forces[number * slice_size + bin] =
            smoothed_force(lone_force(device, number, index, bin - 1), lone_force(device, number, index, bin),
                           lone_force(device, number, index, bin + 1));
        return;
    }

    const float *own_ranks = device.strand_ranks + number * length * device.strand_count + bin;
    float *ranks = device.row_ranks + number * slice_size + bin, running = 0;
    for (int strand = 0; strand < device.strand_count; strand++) {
        running += own_ranks[strand * length];
        ranks[device.strands[strand].row * length] = running;
    }

    float sum = 0;
    for (int row = 0; row < tile.row_count; row++) {
        sum = blend_row(&tile.coupling, row, ranks, sum);
        const size_t at = row * length + bin;
        device.forces[number * slice_size + at] = to_short(device.tables[index * slice_size + at] + sum);
    }
}

/* A piece is a run of points, with a thread a point. */
static __global__ void __launch_bounds__(BLOCK) move_points(const DeviceTile *tiles, int first, int step) {
    const DeviceTile &device = tiles[blockIdx.y];
    const Tile &tile = device.tile;
    const int i = (first + (int)blockIdx.x) * BLOCK + (int)threadIdx.x;
    if (i >= tile.count)
        return;

    const size_t slice_size = (size_t)tile.row_count * tile.row_length;
    const Position position = device.positions[i];
    int32_t push_x = 0, push_y = 0;
    for (int number = 0; number < tile.slices_a_step; number++) {
        const Slice *slice = &tile.slices[tile.first_slice[step] + number];
        const int32_t projection = project(position, slice);
        const int16_t *pair = device.forces + number * slice_size + tile.row_start[i] + bin_of(projection);
        const int32_t force = force_between(pair[0], pair[1], fraction_of(projection));
        push_x += force * slice->push_x;
        push_y += force * slice->push_y;
    }

    Momentum motion = {tile.x[i], tile.y[i], 0, 0, 0};
    if (step)
        motion = {motion.x, motion.y, device.mean_x[i], device.mean_y[i], device.square[i]};
    motion = advance(motion, push_x, push_y, tile.pace[i], tile.steps[step]);
    tile.x[i] = motion.x;
    tile.y[i] = motion.y;
    device.mean_x[i] = motion.mean_x;
    device.mean_y[i] = motion.mean_y;
    device.square[i] = motion.square;
    device.positions[i] = {quantise(motion.x, tile.steps[step].quantum),
                           quantise(motion.y, tile.steps[step].quantum)};
}
