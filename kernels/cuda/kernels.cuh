/* The binned solver's kernels. They take their arithmetic from maths.h, so they give the CPU's bits. */
#ifndef FSOT_CUDA_KERNELS_CUH
#define FSOT_CUDA_KERNELS_CUH

#include "kernels/binned/tile.h"

#include <cub/block/block_scan.cuh>

#ifndef FSOT_CUDA_BLOCK
#define FSOT_CUDA_BLOCK 256
#endif

enum { BLOCK = FSOT_CUDA_BLOCK, SHARED_WORDS = 10 * 1024, MOST_ROWS = 96 };

/* A tile whose pointers are the device's, with the room that solving it takes. */
struct DeviceTile {
    Tile tile;
    float *tables;
    float *mean_x, *mean_y, *square;
    int32_t *push_x, *push_y;
    Position *positions;
    uint32_t *overflow; /* stands in for shared memory when a tile needs more */
};

/* Blocks that make one tile's tables, each taking every so many slices. */
enum { TABLE_BLOCKS = 8 };

FSOT_SHARED size_t words_to_tabulate(const Tile *tile) {
    return (size_t)(tile->group_count + tile->plane_count) * tile->row_length +
           (size_t)2 * tile->plane_count * tile->longest_sum;
}

FSOT_SHARED size_t words_to_step(const Tile *tile) {
    return (size_t)tile->row_count * tile->row_length * 5 / 2;
}

/* Entry `at` of a plane's sheared lines, added in the CPU's order. */
static __device__ float sum_of_lines(const Tile &tile, const Slice &slice, int plane, int at, float *spilt) {
    const float *cells = tile.raster + raster_start(&tile, plane, slice.transposed);
    int length = slice.transposed ? tile.raster_size[1] : tile.raster_size[0];
    int lines = slice.transposed ? tile.raster_size[0] : tile.raster_size[1];
    float sum = 0, passed_on = 0;
    for (int line = 0; line < lines; line++, cells += length + RASTER_PAD) {
        float spill;
        int cell = at - line_shift(&slice, line, &spill);
        if (cell >= 0 && cell < length) {
            sum += cells[cell];
            passed_on += spill * cells[cell];
        }
    }
    *spilt = passed_on;
    return sum;
}

/* In place: the weights' words become the ranks' floats. */
static __device__ void rank_fixed_points(uint32_t *row, int bins) {
    int32_t total = 0, through = 0;
    for (int bin = 0; bin < bins; bin++)
        total += (int32_t)row[bin];
    for (int bin = 0; bin < bins; bin++) {
        through += (int32_t)row[bin];
        row[bin] = __float_as_uint(fixed_rank(through, (int32_t)row[bin], total));
    }
}

/* `ranks` has a row for each group's fixed points, then one for each plane. */
static __device__ void tabulate_slice(const Tile &tile, const Slice &slice, uint32_t *ranks, float *table) {
    const int thread = (int)threadIdx.x, sources = tile.group_count + tile.plane_count;
    float *sums = (float *)ranks + sources * tile.row_length, *spilt = sums + tile.plane_count * slice.length;
    for (int i = thread; i < tile.group_count * tile.row_length; i += BLOCK)
        ranks[i] = 0;
    for (int i = thread; i < tile.plane_count * slice.length; i += BLOCK)
        sums[i] = sum_of_lines(tile, slice, i / slice.length, i % slice.length, &spilt[i]);

    __syncthreads();
    for (int i = thread; i < tile.fixed_count; i += BLOCK) {
        int32_t projection = project_fixed(tile.fixed[i], &slice),
                far = tile.fixed_weight[i] * fraction_of(projection);
        uint32_t *bin = ranks + tile.fixed_row_start[i] + bin_of(projection);
        atomicAdd(bin, (uint32_t)(tile.fixed_weight[i] * FRACTION_ONE - far));
        atomicAdd(bin + 1, (uint32_t)far);
    }

    /* One thread a plane: a parallel scan of floats would round differently from the CPU. */
    for (int plane = thread; plane < tile.plane_count; plane += BLOCK)
        accumulate_lines(sums + plane * slice.length, spilt + plane * slice.length, slice.length);
    __syncthreads();
    for (int group = thread; group < tile.group_count; group += BLOCK)
        rank_fixed_points(ranks + group * tile.row_length, slice.bins);

    for (int i = thread; i < tile.plane_count * slice.bins; i += BLOCK) {
        const int plane = i / slice.bins, bin = i % slice.bins;
        const float *running = sums + plane * slice.length;
        ranks[(tile.group_count + plane) * tile.row_length + bin] = __float_as_uint(
            target_rank(mass_before(running, &slice, bin - 1), mass_before(running, &slice, bin),
                        mass_before(running, &slice, bin + 1), running[slice.length - 1], &slice));
    }

    __syncthreads();
    for (int i = thread; i < tile.row_count * slice.bins; i += BLOCK) {
        const int row = i / slice.bins, bin = i % slice.bins;
        float value = tile.bias[row];
        for (int source = 0; source < sources; source++)
            value +=
                tile.sources[row * sources + source] * __uint_as_float(ranks[source * tile.row_length + bin]);
        table[row * tile.row_length + bin] = value;
    }
    __syncthreads();
}

static __global__ void __launch_bounds__(BLOCK) tabulate_tiles(const DeviceTile *tiles) {
    __shared__ uint32_t shared[SHARED_WORDS];
    const DeviceTile &device = tiles[blockIdx.x / TABLE_BLOCKS];
    const Tile &tile = device.tile;
    const int share = (int)(blockIdx.x % TABLE_BLOCKS);
    uint32_t *room = words_to_tabulate(&tile) <= SHARED_WORDS
                         ? shared
                         : device.overflow + share * words_to_tabulate(&tile);
    for (int index = share; index < tile.slice_count; index += TABLE_BLOCKS) {
        const Slice slice = tile.slices[index];
        tabulate_slice(tile, slice, room, device.tables + (size_t)index * tile.row_count * tile.row_length);
    }
}

typedef cub::BlockScan<int32_t, BLOCK> Scan;

struct Bins {
    uint32_t *words;
    float *ranks;
    int16_t *forces;
    int32_t *before_row; /* the points in all earlier rows */
    Scan::TempStorage *scan;
};

/* One scan runs through all the rows; each thread takes a run of bins. */
static __device__ void rank_bins(const Tile &tile, const Bins &bins) {
    const int size = tile.row_count * tile.row_length, run = (size + BLOCK - 1) / BLOCK;
    const int first = (int)threadIdx.x * run, end = first + run < size ? first + run : size;
    int32_t own = 0, before;
    for (int i = first; i < end; i++)
        own += count_in(bins.words[i]);

    Scan(*bins.scan).ExclusiveSum(own, before);
    int32_t through = before;
    for (int i = first; i < end; i++) {
        if (i % tile.row_length == 0)
            bins.before_row[i / tile.row_length] = through;
        through += count_in(bins.words[i]);
    }

    __syncthreads();
    through = before;
    for (int i = first; i < end; i++) {
        through += count_in(bins.words[i]);
        bins.ranks[i] =
            rank_at(through - bins.before_row[i / tile.row_length], bins.words[i], i ? bins.words[i - 1] : 0);
    }
}

/* The words are zero before and after. */
static __device__ void run_slice(const DeviceTile &device, int index, const Bins &bins) {
    const Tile &tile = device.tile;
    const Slice slice = tile.slices[index];
    const int thread = (int)threadIdx.x;
    const float *table = device.tables + (size_t)index * tile.row_count * tile.row_length;
    for (int i = thread; i < tile.count; i += BLOCK) {
        int32_t projection = project(device.positions[i], &slice);
        atomicAdd(bins.words + tile.row_start[i] + bin_of(projection), deposit_of(projection));
    }

    __syncthreads();
    rank_bins(tile, bins);
    __syncthreads();
    for (int i = thread; i < tile.row_count * slice.bins; i += BLOCK) {
        const int row = i / slice.bins, bin = i % slice.bins, at = row * tile.row_length + bin;
        float force = table[at];
        for (int other = 0; other < tile.row_count; other++)
            force += tile.coupling[row * tile.row_count + other] * bins.ranks[other * tile.row_length + bin];
        bins.forces[at] = to_short(force);
        bins.words[at] = 0;
    }

    __syncthreads();
    for (int i = thread; i < tile.count; i += BLOCK) {
        int32_t projection = project(device.positions[i], &slice);
        const int16_t *pair = bins.forces + tile.row_start[i] + bin_of(projection);
        int32_t force = force_between(pair[0], pair[1], fraction_of(projection));
        device.push_x[i] += force * slice.push_x;
        device.push_y[i] += force * slice.push_y;
    }
}

/* A block runs steps `first` to `end` - 1 of one tile. A point belongs to one thread throughout. */
static __global__ void __launch_bounds__(BLOCK) step_tiles(const DeviceTile *tiles, int first, int end) {
    __shared__ uint32_t shared[SHARED_WORDS];
    __shared__ int32_t before_row[MOST_ROWS];
    __shared__ Scan::TempStorage scan;
    const DeviceTile &device = tiles[blockIdx.x];
    const Tile &tile = device.tile;
    const int thread = (int)threadIdx.x, size = tile.row_count * tile.row_length;
    uint32_t *room = words_to_step(&tile) <= SHARED_WORDS ? shared : device.overflow;
    const Bins bins = {room, (float *)room + size, (int16_t *)(room + 2 * size), before_row, &scan};
    for (int i = thread; i < size; i += BLOCK)
        bins.words[i] = 0;

    __syncthreads();
    for (int number = first; number < end; number++) {
        const Step step = tile.steps[number];
        for (int i = thread; i < tile.count; i += BLOCK) {
            device.positions[i] =
                Position{quantise(tile.x[i], step.quantum), quantise(tile.y[i], step.quantum)};
            device.push_x[i] = device.push_y[i] = 0;
        }
        for (int index = tile.first_slice[number]; index < tile.slice_count; index += tile.interleave)
            run_slice(device, index, bins);
        for (int i = thread; i < tile.count; i += BLOCK) {
            Motion motion =
                number ? Motion{tile.x[i], tile.y[i], device.mean_x[i], device.mean_y[i], device.square[i]}
                       : Motion{tile.x[i], tile.y[i], 0, 0, 0};
            motion = advance(motion, device.push_x[i], device.push_y[i], tile.pace[i], step);
            tile.x[i] = motion.x;
            tile.y[i] = motion.y;
            device.mean_x[i] = motion.mean_x;
            device.mean_y[i] = motion.mean_y;
            device.square[i] = motion.square;
        }
    }
}

#endif
