/* The CPU back end: runs a tile's steps, with its slices shared among the threads it is given. */
#include "../task.h"
#include "kernels.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

const CpuKernels *fsot_cpu_kernels(fsot_simd simd) {
#ifdef __x86_64__
    if ((simd == FSOT_SIMD_AUTO || simd == FSOT_SIMD_AVX512) && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512bw"))
        return &fsot_avx512_kernels;
    if ((simd == FSOT_SIMD_AUTO || simd == FSOT_SIMD_AVX2) && __builtin_cpu_supports("avx2"))
        return &fsot_avx2_kernels;
#endif
    return simd == FSOT_SIMD_AUTO || simd == FSOT_SIMD_PORTABLE ? &fsot_portable_kernels : NULL;
}

/* What one thread keeps to itself. */
typedef struct {
    uint32_t *words;
    float *ranks;
    int16_t *forces;
    int32_t *push_x, *push_y;
    void *scratch;
} Desk;

typedef struct {
    const CpuKernels *kernels;
    const Tile *tile;
    const Watcher *watcher;
    Movers movers;
    float *tables;
    Desk *desks;
    bool cancelled;
} Workshop;

/* Hands out runs of 4-byte words, each on its own cache lines. With no memory yet, it only counts. */
typedef struct {
    uint32_t *memory;
    size_t used;
} Arena;

static void *take(Arena *arena, size_t words) {
    void *start = arena->memory ? arena->memory + arena->used + 16 : NULL;
    arena->used += 16 + (words + 15) / 16 * 16;
    return start;
}

/* Returns how many words must start as zeros. */
static size_t lay_out(Workshop *workshop, int threads, Arena *arena) {
    const Tile *tile = workshop->tile;
    size_t points = tile->padded_count, bins = (size_t)(tile->row_count + 1) * tile->row_length;
    workshop->movers.positions = take(arena, points);
    workshop->movers.mean_x = take(arena, points);
    workshop->movers.mean_y = take(arena, points);
    workshop->movers.square = take(arena, points);
    for (int i = 0; i < threads; i++) {
        Desk *desk = &workshop->desks[i];
        desk->words = take(arena, bins);
        desk->ranks = take(arena, bins);
        desk->forces = take(arena, bins / 2);
        desk->push_x = take(arena, points);
        desk->push_y = take(arena, points);
        desk->scratch = take(arena, tabulate_scratch(tile));
    }
    size_t zeroed = arena->used;
    workshop->tables = take(arena, (size_t)tile->slice_count * tile->row_count * tile->row_length);
    return zeroed;
}

static float *table_of(const Workshop *workshop, int slice) {
    return workshop->tables + (size_t)slice * workshop->tile->row_count * workshop->tile->row_length;
}

static void run_slice(const Workshop *workshop, const Desk *desk, int index) {
    const Tile *tile = workshop->tile;
    const CpuKernels *kernels = workshop->kernels;
    const Slice *slice = &tile->slices[index];
    kernels->splat(&workshop->movers, slice, desk->words);
    for (size_t row = 0; row < (size_t)tile->row_count; row++)
        kernels->rank(desk->words + row * tile->row_length, slice->bins,
                      desk->ranks + row * tile->row_length);
    kernels->mix(tile->coupling, desk->ranks, table_of(workshop, index), tile->row_count, tile->row_length,
                 slice->bins, desk->forces);
    kernels->gather(&workshop->movers, slice, desk->forces, desk->push_x, desk->push_y);
}

static void collect(int32_t *restrict to, int32_t *restrict from, int first, int end) {
    for (int i = first; i < end; i++) {
        to[i] += from[i];
        from[i] = 0;
    }
}

static void meet(int threads) {
    if (threads > 1) {
#pragma omp barrier
    }
}

static void work(Workshop *workshop, int thread, int threads) {
    const Tile *tile = workshop->tile;
    const Desk *desk = &workshop->desks[thread];
    int slices = tile->slice_count / tile->interleave, blocks = tile->padded_count / POINT_BLOCK;
    int first = blocks * thread / threads * POINT_BLOCK, end = blocks * (thread + 1) / threads * POINT_BLOCK;
    /* A thread keeps to its own range of directions, so it reads only the tables that it made. */
    int first_slice = slices * thread / threads * tile->interleave;
    int end_slice = slices * (thread + 1) / threads * tile->interleave;
    for (int i = first_slice; i < end_slice; i++)
        workshop->kernels->tabulate(tile, &tile->slices[i], desk->scratch, table_of(workshop, i));
    for (int step = 0; step < tile->step_count && !workshop->cancelled; step++) {
        for (int i = first_slice + tile->first_slice[step]; i < end_slice; i += tile->interleave)
            run_slice(workshop, desk, i);
        meet(threads);
        for (int other = 0; other < threads; other++)
            if (other != thread) {
                collect(desk->push_x, workshop->desks[other].push_x, first, end);
                collect(desk->push_y, workshop->desks[other].push_y, first, end);
            }
        workshop->kernels->advance(&workshop->movers, first, end, desk->push_x, desk->push_y,
                                   tile->steps[step]);
        if (thread == 0 && workshop->watcher)
            workshop->cancelled =
                !workshop->watcher->on_step(workshop->watcher->user, (step + 1.0) / tile->step_count);
        meet(threads);
    }
}

static fsot_status solve_tile(const CpuKernels *kernels, const Tile *tile, int threads,
                              const Watcher *watcher) {
    /* Below this many point-slices a thread in a step, meeting costs more than sharing gains. */
    enum { WORTH_A_THREAD = 12000, MAX_THREADS = 16 };
    int64_t useful = (int64_t)tile->count * (tile->slice_count / tile->interleave) / WORTH_A_THREAD;
    threads = (int)fmin(fmin(threads, MAX_THREADS), (double)useful);
    threads = threads > 1 ? threads : 1;
    Desk desks[MAX_THREADS];
    Workshop workshop = {.kernels = kernels,
                         .tile = tile,
                         .watcher = watcher,
                         .desks = desks,
                         .movers = {.count = tile->padded_count,
                                    .row_start = tile->row_start,
                                    .pace = tile->pace,
                                    .x = tile->x,
                                    .y = tile->y}};
    Arena arena = {0};
    lay_out(&workshop, threads, &arena);
    /* Aligned by hand: glibc's aligned_alloc fragments the heap, which then grows from tile to tile. */
    char *block = malloc(arena.used * sizeof(uint32_t) + 64);
    if (!block)
        return FSOT_OUT_OF_MEMORY;
    arena = (Arena){(uint32_t *)(block + 64 - (uintptr_t)block % 64), 0};
    memset(arena.memory, 0, lay_out(&workshop, threads, &arena) * sizeof(uint32_t));
    for (int i = 0; i < tile->padded_count; i++)
        workshop.movers.positions[i] = (Position){quantise(tile->x[i], tile->steps->quantum),
                                                  quantise(tile->y[i], tile->steps->quantum)};
    if (threads == 1) {
        work(&workshop, 0, 1);
    } else {
#pragma omp parallel num_threads(threads)
        work(&workshop, omp_get_thread_num(), omp_get_num_threads());
    }
    free(block);
    return workshop.cancelled ? FSOT_CANCELLED : FSOT_OK;
}

static fsot_status solve(const Backend *backend, Tile *tiles, int count, int threads, const Watcher *watcher,
                         fsot_report *report) {
    fsot_status status = FSOT_OK;
    for (int i = 0; status == FSOT_OK && i < count; i++)
        if (tiles[i].count)
            status = solve_tile(backend->context, &tiles[i], threads, count == 1 ? watcher : NULL);
    return status == FSOT_OUT_OF_MEMORY ? fsot_no_memory(report) : status;
}

fsot_status fsot_cpu_backend(fsot_simd simd, Backend *backend, fsot_report *report) {
    const CpuKernels *kernels = fsot_cpu_kernels(simd);
    if (!kernels)
        return fsot_fail(report, FSOT_UNAVAILABLE, "this processor has no %s",
                         simd == FSOT_SIMD_AVX2 ? "AVX2" : "AVX-512");
    *backend = (Backend){.name = kernels->name, .batch = 1, .context = kernels, .solve = solve};
    return FSOT_OK;
}
