/* The CUDA back end's host side: copies a batch of tiles to the device, runs them, and copies them back. */
#include <cuda_runtime.h>

#include "kernels/cuda/kernels.cuh"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH_TILES = 256, ALIGNMENT = 256 };

/* A block takes at most some hundred thousand operations, so a launch of this many stays far under a
 * display's watchdog. */
#ifndef FSOT_CUDA_MOST_BLOCKS
#define FSOT_CUDA_MOST_BLOCKS 8192
#endif

/* Lays arrays out in one device allocation. With no memory yet, it only counts. */
struct Packer {
    char *host, *device;
    size_t used;

    template <typename T> void reserve(T *&array, size_t count) {
        array = device ? (T *)(device + used) : nullptr;
        used += (count * sizeof(T) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    }

    /* Returns where to write the array, or null while only counting. */
    template <typename T> T *fill(T *&array, size_t count) {
        T *staged = host ? (T *)(host + used) : nullptr;
        reserve(array, count);
        return staged;
    }

    template <typename T> void copy(T *&array, size_t count) {
        if (host && count)
            memcpy(host + used, array, count * sizeof(T));
        reserve(array, count);
    }
};

/* The ends of the allocation's first parts: what comes back from the device, and what goes to it. */
struct Extents {
    size_t results, inputs;
};

/* Returns how many there are. `strands` may be null. */
static int list_strands(const Tile &tile, Strand *strands) {
    int count = 0;
    for (int row = 0; row < tile.row_count; row++) {
        for (int first = tile.row_first[row]; first < tile.row_first[row + 1]; count++) {
            const int chunk_end = (first / POINT_CHUNK + 1) * POINT_CHUNK;
            const int end = chunk_end < tile.row_first[row + 1] ? chunk_end : tile.row_first[row + 1];
            if (strands)
                strands[count] = {row, first, end};
            first = end;
        }
    }
    return count;
}

static void pack_blend(Packer &packer, Blend &blend) {
    packer.copy(blend.terms, blend.starts[blend.rows]);
    packer.copy(blend.starts, blend.rows + 1);
    packer.copy(blend.carries, blend.rows);
}

static void pack_inputs(Packer &packer, const Tile &given, DeviceTile &device) {
    device.strand_count = list_strands(given, nullptr);
    list_strands(given, packer.fill(device.strands, device.strand_count));
    Position *positions = packer.fill(device.positions, given.count);
    for (int i = 0; positions && i < given.count; i++)
        positions[i] = {quantise(given.x[i], given.steps->quantum),
                        quantise(given.y[i], given.steps->quantum)};

    Tile &tile = device.tile;
    packer.copy(tile.pace, tile.count);
    packer.copy(tile.row_start, tile.count);
    packer.copy(tile.fixed, tile.fixed_count);
    packer.copy(tile.fixed_row_start, tile.fixed_count);
    packer.copy(tile.fixed_weight, tile.fixed_count);
    packer.copy(tile.strips, strips_start(&tile, tile.plane_count, 0, 0));
    pack_blend(packer, tile.coupling);
    pack_blend(packer, tile.sources);
    packer.copy(tile.bias, tile.row_count);
    packer.copy(tile.slices, tile.slice_count);
    packer.copy(tile.steps, tile.step_count);
    packer.copy(tile.first_slice, tile.step_count);
}

static void reserve_room(Packer &packer, DeviceTile &device) {
    const Tile &tile = device.tile;
    const size_t all_slices = (size_t)tile.slice_count * tile.row_length,
                 one_step = (size_t)tile.slices_a_step * tile.row_length;
    packer.reserve(device.source_ranks, all_slices * source_count(tile));
    packer.reserve(device.tables, all_slices * tile.row_count);
    packer.reserve(device.strand_ranks, one_step * device.strand_count);
    packer.reserve(device.row_ranks, one_step * tile.row_count);
    packer.reserve(device.forces, one_step * tile.row_count);
    packer.reserve(device.mean_x, tile.count);
    packer.reserve(device.mean_y, tile.count);
    packer.reserve(device.square, tile.count);
}

/* `list` becomes the device's copy of `devices`. */
static Extents pack(Packer &packer, Tile *const *tiles, int count, DeviceTile *devices, DeviceTile *&list) {
    Extents extents;
    for (int i = 0; i < count; i++) {
        devices[i].tile = *tiles[i];
        packer.copy(devices[i].tile.x, tiles[i]->count);
        packer.copy(devices[i].tile.y, tiles[i]->count);
    }

    extents.results = packer.used;
    for (int i = 0; i < count; i++)
        pack_inputs(packer, *tiles[i], devices[i]);
    size_t list_start = packer.used;
    packer.reserve(list, count);
    extents.inputs = packer.used;
    for (int i = 0; i < count; i++)
        reserve_room(packer, devices[i]);
    if (packer.host)
        memcpy(packer.host + list_start, devices, count * sizeof *devices);
    return extents;
}

/* Runs phases on a batch, until one fails or the caller cancels. */
struct Launcher {
    const DeviceTile *list;
    int tiles;
    const Watcher *watcher;
    double done = 0;
    int unawaited_blocks = 0;
    cudaError_t status = cudaSuccess;
    bool cancelled = false;

    bool goes_on() const {
        return status == cudaSuccess && !cancelled;
    }

    void wait() {
        status = cudaStreamSynchronize(nullptr);
        cancelled = watcher && !watcher->on_step(watcher->user, done);
        unawaited_blocks = 0;
    }

    /* `pieces` is the most that any of the tiles has. */
    void run(void (*kernel)(const DeviceTile *, int, int), int pieces, int step) {
        const int most = (FSOT_CUDA_MOST_BLOCKS + tiles - 1) / tiles;
        for (int first = 0; first < pieces && goes_on(); first += most) {
            const int count = pieces - first < most ? pieces - first : most;
            void *arguments[] = {&list, &first, &step};
            status = cudaLaunchKernel(kernel, dim3(count, tiles), dim3(BLOCK), arguments, 0, nullptr);

            unawaited_blocks += count * tiles;
            if (status == cudaSuccess && unawaited_blocks >= 4 * FSOT_CUDA_MOST_BLOCKS)
                wait();
        }
    }
};

static void raise_to(int &most, int value) {
    most = value > most ? value : most;
}

/* `devices` is the host's copy of `list`. */
static cudaError_t run_kernels(const DeviceTile *devices, const DeviceTile *list, int count,
                               const Watcher *watcher, bool &cancelled) {
    int sources = 0, table_runs = 0, strands = 0, bin_runs = 0, point_runs = 0;
    for (int i = 0; i < count; i++) {
        const Tile &tile = devices[i].tile;
        raise_to(sources, tile.slice_count * source_count(tile));
        raise_to(table_runs, tile.slice_count * blocks_for(tile.row_length));
        raise_to(strands, tile.slices_a_step * devices[i].strand_count);
        raise_to(bin_runs, tile.slices_a_step * blocks_for(tile.row_length));
        raise_to(point_runs, blocks_for(tile.count));
    }

    Launcher launcher = {list, count, watcher};
    launcher.run(rank_sources, sources, 0);
    launcher.run(tabulate, table_runs, 0);
    const int steps = devices->tile.step_count;
    for (int step = 0; step < steps && launcher.goes_on(); step++) {
        launcher.done = (double)step / steps;
        launcher.run(rank_strands, strands, step);
        launcher.run(mix_ranks, bin_runs, step);
        launcher.run(move_points, point_runs, step);
    }

    if (launcher.goes_on())
        launcher.wait();
    cancelled = launcher.cancelled;
    return launcher.status;
}

/* cudaErrorMemoryAllocation means that the tiles are untouched. */
static cudaError_t run_batch(Tile *const *tiles, int count, const Watcher *watcher, bool &cancelled) {
    DeviceTile *devices = (DeviceTile *)calloc(count, sizeof *devices), *list;
    if (!devices)
        return cudaErrorMemoryAllocation;
    Packer packer = {nullptr, nullptr, 0};
    Extents extents = pack(packer, tiles, count, devices, list);
    char *host = (char *)calloc(extents.inputs, 1), *memory = nullptr;
    cudaError_t status = host ? cudaMalloc((void **)&memory, packer.used) : cudaErrorMemoryAllocation;
    if (status == cudaSuccess) {
        packer = Packer{host, memory, 0};
        pack(packer, tiles, count, devices, list);
        status = cudaMemcpy(memory, host, extents.inputs, cudaMemcpyHostToDevice);
        if (status == cudaSuccess)
            status = run_kernels(devices, list, count, watcher, cancelled);
        if (status == cudaSuccess)
            status = cudaMemcpy(host, memory, extents.results, cudaMemcpyDeviceToHost);
        cudaError_t freed = cudaFree(memory);
        status = status == cudaSuccess ? freed : status;
    }

    for (int i = 0; status == cudaSuccess && i < count; i++) {
        memcpy(tiles[i]->x, host + ((char *)devices[i].tile.x - memory), tiles[i]->count * sizeof(float));
        memcpy(tiles[i]->y, host + ((char *)devices[i].tile.y - memory), tiles[i]->count * sizeof(float));
    }

    free(host);
    free(devices);
    return status;
}

/* A batch that does not fit is halved, and a single tile that does not fit goes to the CPU. */
static fsot_status solve_some(Tile *const *tiles, int count, int threads, const Watcher *watcher,
                              fsot_report *report) {
    bool cancelled = false;
    cudaError_t status = run_batch(tiles, count, watcher, cancelled);
    if (status == cudaSuccess)
        return cancelled ? FSOT_CANCELLED : FSOT_OK;
    if (status != cudaErrorMemoryAllocation) {
        snprintf(report->message, sizeof report->message, "CUDA failed: %s", cudaGetErrorString(status));
        return FSOT_UNAVAILABLE;
    }

    snprintf(report->message, sizeof report->message, "the GPU ran out of memory, so %s",
             count > 1 ? "the work was split" : "the CPU took over some of the work");
    if (count == 1) {
        Backend cpu;
        fsot_status found = fsot_cpu_backend(FSOT_SIMD_AUTO, &cpu, report);
        return found == FSOT_OK ? cpu.solve(&cpu, tiles[0], 1, threads, nullptr, report) : found;
    }

    fsot_status first = solve_some(tiles, count / 2, threads, nullptr, report);
    return first == FSOT_OK ? solve_some(tiles + count / 2, count - count / 2, threads, watcher, report)
                            : first;
}

static fsot_status solve(const Backend *, Tile *tiles, int count, int threads, const Watcher *watcher,
                         fsot_report *report) {
    Tile *busy[BATCH_TILES];
    int busy_count = 0;
    for (int i = 0; i < count; i++)
        if (tiles[i].count)
            busy[busy_count++] = &tiles[i];
    return busy_count ? solve_some(busy, busy_count, threads, watcher, report) : FSOT_OK;
}

extern "C" fsot_status fsot_cuda_backend(Backend *backend, fsot_report *report) {
    int devices = 0;
    cudaFuncAttributes attributes;
    cudaError_t status = cudaGetDeviceCount(&devices);
    /* This also finds a device for which the build has no code. */
    if (status == cudaSuccess)
        status = devices ? cudaFuncGetAttributes(&attributes, move_points) : cudaErrorNoDevice;
    if (status != cudaSuccess) {
        snprintf(report->message, sizeof report->message, "cannot use CUDA: %s%s",
                 status == cudaErrorInsufficientDriver ? "the NVIDIA driver is missing or too old: " : "",
                 cudaGetErrorString(status));
        return FSOT_UNAVAILABLE;
    }
    *backend = Backend{"cuda", BATCH_TILES, nullptr, solve};
    return FSOT_OK;
}
