/* The CUDA back end's host side: copies a batch of tiles to the device, runs them, and copies them back. */
#include <cuda_runtime.h>

#include "kernels/cuda/kernels.cuh"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Short launches keep a display's watchdog quiet, and let the caller see progress and cancel. */
enum { BATCH_TILES = 512, STEPS_A_LAUNCH = 16, ALIGNMENT = 256 };

/* Lays arrays out in one device allocation. With no memory yet, it only counts. */
struct Packer {
    char *host, *device;
    size_t used;

    template <typename T> void reserve(T *&array, size_t count) {
        array = device ? (T *)(device + used) : nullptr;
        used += (count * sizeof(T) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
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

static void pack_inputs(Packer &packer, Tile &tile) {
    packer.copy(tile.pace, tile.count);
    packer.copy(tile.row_start, tile.count);
    packer.copy(tile.fixed, tile.fixed_count);
    packer.copy(tile.fixed_row_start, tile.fixed_count);
    packer.copy(tile.fixed_weight, tile.fixed_count);
    packer.copy(tile.raster, raster_start(&tile, tile.plane_count, 0));
    packer.copy(tile.coupling, (size_t)tile.row_count * tile.row_count);
    packer.copy(tile.sources, (size_t)tile.row_count * (tile.group_count + tile.plane_count));
    packer.copy(tile.bias, tile.row_count);
    packer.copy(tile.slices, tile.slice_count);
    packer.copy(tile.steps, tile.step_count);
    packer.copy(tile.first_slice, tile.step_count);
}

static void reserve_room(Packer &packer, DeviceTile &device) {
    const Tile &tile = device.tile;
    size_t to_tabulate =
        words_to_tabulate(&tile) > SHARED_WORDS ? TABLE_BLOCKS * words_to_tabulate(&tile) : 0;
    size_t to_step = words_to_step(&tile) > SHARED_WORDS ? words_to_step(&tile) : 0;
    packer.reserve(device.overflow, to_tabulate > to_step ? to_tabulate : to_step);
    packer.reserve(device.tables, (size_t)tile.slice_count * tile.row_count * tile.row_length);
    packer.reserve(device.mean_x, tile.count);
    packer.reserve(device.mean_y, tile.count);
    packer.reserve(device.square, tile.count);
    packer.reserve(device.push_x, tile.count);
    packer.reserve(device.push_y, tile.count);
    packer.reserve(device.positions, tile.count);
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
        pack_inputs(packer, devices[i].tile);
    size_t list_start = packer.used;
    packer.reserve(list, count);
    extents.inputs = packer.used;
    for (int i = 0; i < count; i++)
        reserve_room(packer, devices[i]);
    if (packer.host)
        memcpy(packer.host + list_start, devices, count * sizeof *devices);
    return extents;
}

static cudaError_t run_kernels(const DeviceTile *list, int count, int steps, const Watcher *watcher,
                               bool &cancelled) {
    void *table_arguments[] = {&list};
    cudaError_t status = cudaLaunchKernel(tabulate_tiles, dim3(count * TABLE_BLOCKS), dim3(BLOCK),
                                          table_arguments, 0, nullptr);
    for (int first = 0, end; status == cudaSuccess && !cancelled && first < steps; first = end) {
        end = first + STEPS_A_LAUNCH < steps ? first + STEPS_A_LAUNCH : steps;
        void *step_arguments[] = {&list, &first, &end};
        status = cudaLaunchKernel(step_tiles, dim3(count), dim3(BLOCK), step_arguments, 0, nullptr);
        if (status == cudaSuccess)
            status = cudaStreamSynchronize(nullptr);
        cancelled = watcher && !watcher->on_step(watcher->user, (double)end / steps);
    }
    return status;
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
            status = run_kernels(list, count, tiles[0]->step_count, watcher, cancelled);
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
        status = devices ? cudaFuncGetAttributes(&attributes, step_tiles) : cudaErrorNoDevice;
    if (status != cudaSuccess) {
        snprintf(report->message, sizeof report->message, "cannot use CUDA: %s%s",
                 status == cudaErrorInsufficientDriver ? "the NVIDIA driver is missing or too old: " : "",
                 cudaGetErrorString(status));
        return FSOT_UNAVAILABLE;
    }
    *backend = Backend{"cuda", BATCH_TILES, nullptr, solve};
    return FSOT_OK;
}
