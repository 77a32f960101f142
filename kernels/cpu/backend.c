/* The CPU back end: runs a tile's steps, with its slices shared among the threads it is given. */
#include "kernels/core/task.h"
#include "kernels/cpu/kernels.h"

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
} ThreadScratch;

typedef struct {
    const CpuKernels *kernels;
    const Tile *tile;
    const Watcher *watcher;
    Movers movers;
    float *tables;
    ThreadScratch *scratches;
    atomic_bool cancelled;
} TileSolve;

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
static size_t lay_out(TileSolve *solve, int threads, Arena *arena) {
    const Tile *tile = solve->tile;
    size_t points = tile->padded_count, bins = (size_t)(tile->row_count + 1) * tile->row_length;
    solve->movers.positions = take(arena, points);
    solve->movers.mean_x = take(arena, points);
    solve->movers.mean_y = take(arena, points);
    solve->movers.square = take(arena, points);

    for (int i = 0; i < threads; i++) {
        ThreadScratch *own = &solve->scratches[i];
        own->words = take(arena, bins);
        own->ranks = take(arena, bins);
        own->forces = take(arena, bins / 2);
        own->push_x = take(arena, points);
        own->push_y = take(arena, points);
        own->scratch = take(arena, tabulate_scratch(tile));
    }

    size_t zeroed = arena->used;
    solve->tables = take(arena, (size_t)tile->slice_count * tile->row_count * tile->row_length);
    return zeroed;
}

static float *table_of(const TileSolve *solve, int slice) {
    return solve->tables + (size_t)slice * solve->tile->row_count * solve->tile->row_length;
}

static void run_slice(const TileSolve *solve, const ThreadScratch *own, int index) {
    const Tile *tile = solve->tile;
    const CpuKernels *kernels = solve->kernels;
    const Slice *slice = &tile->slices[index];
    kernels->splat(&solve->movers, slice, own->words);
    for (size_t row = 0; row < (size_t)tile->row_count; row++)
        kernels->rank(own->words + row * tile->row_length, slice->bins, own->ranks + row * tile->row_length);
    kernels->mix(tile->coupling, own->ranks, table_of(solve, index), tile->row_count, tile->row_length,
                 slice->bins, own->forces);
    kernels->gather(&solve->movers, slice, own->forces, own->push_x, own->push_y);
}

static void collect(int32_t *restrict to, int32_t *restrict from, int first, int end) {
    for (int i = first; i < end; i++) {
        to[i] += from[i];
        from[i] = 0;
    }
}

static void wait_for_team(int threads) {
    if (threads > 1) {
#pragma omp barrier
    }
}

static bool goes_on(const TileSolve *solve, double done) {
    return !solve->watcher || solve->watcher->on_step(solve->watcher->user, done);
}

static void run_steps(TileSolve *solve, int thread, int threads) {
    const Tile *tile = solve->tile;
    const ThreadScratch *own = &solve->scratches[thread];
    int slices = tile->slice_count / tile->interleave, blocks = tile->padded_count / POINT_BLOCK;
    int first = blocks * thread / threads * POINT_BLOCK, end = blocks * (thread + 1) / threads * POINT_BLOCK;

    /* A thread keeps to its own range of directions, so it reads only the tables that it made. */
    int first_slice = slices * thread / threads * tile->interleave;
    int end_slice = slices * (thread + 1) / threads * tile->interleave;
    for (int i = first_slice; i < end_slice && goes_on(solve, 0); i++)
        solve->kernels->tabulate(tile, &tile->slices[i], own->scratch, table_of(solve, i));
    if (!goes_on(solve, 0))
        solve->cancelled = true;
    wait_for_team(threads);

    /* A step of a large tile takes too long to wait for its end. */
    bool is_large = tile->count > 50000;
    for (int step = 0; step < tile->step_count && !solve->cancelled; step++) {
        for (int i = first_slice + tile->first_slice[step]; i < end_slice; i += tile->interleave)
            if (!is_large || goes_on(solve, 0))
                run_slice(solve, own, i);
        wait_for_team(threads);
        for (int other = 0; other < threads; other++)
            if (other != thread) {
                collect(own->push_x, solve->scratches[other].push_x, first, end);
                collect(own->push_y, solve->scratches[other].push_y, first, end);
            }
        solve->kernels->advance(&solve->movers, first, end, own->push_x, own->push_y, tile->steps[step]);
        if (thread == 0)
            solve->cancelled = !goes_on(solve, (step + 1.0) / tile->step_count);
        wait_for_team(threads);
    }
}

static fsot_status solve_tile(const CpuKernels *kernels, const Tile *tile, int threads,
                              const Watcher *watcher) {
    /* Below this many point-slices a thread in a step, meeting costs more than sharing gains. */
    enum { WORTH_A_THREAD = 12000, MAX_THREADS = 16 };
    int64_t useful = (int64_t)tile->count * (tile->slice_count / tile->interleave) / WORTH_A_THREAD;
    threads = (int)fmin(fmin(threads, MAX_THREADS), (double)useful);
    threads = threads > 1 ? threads : 1;
    ThreadScratch scratches[MAX_THREADS];
    TileSolve solve = {.kernels = kernels,
                       .tile = tile,
                       .watcher = watcher,
                       .scratches = scratches,
                       .movers = {.count = tile->padded_count,
                                  .row_start = tile->row_start,
                                  .pace = tile->pace,
                                  .x = tile->x,
                                  .y = tile->y}};
    Arena arena = {0};
    lay_out(&solve, threads, &arena);

    /* Aligned by hand: glibc's aligned_alloc fragments the heap, which then grows from tile to tile. */
    char *block = malloc(arena.used * sizeof(uint32_t) + 64);
    if (!block)
        return FSOT_OUT_OF_MEMORY;

    arena = (Arena){(uint32_t *)(block + 64 - (uintptr_t)block % 64), 0};
    memset(arena.memory, 0, lay_out(&solve, threads, &arena) * sizeof(uint32_t));
    for (int i = 0; i < tile->padded_count; i++)
        solve.movers.positions[i] = (Position){quantise(tile->x[i], tile->steps->quantum),
                                               quantise(tile->y[i], tile->steps->quantum)};
    if (threads == 1) {
        run_steps(&solve, 0, 1);
    } else {
#pragma omp parallel num_threads(threads)
        run_steps(&solve, omp_get_thread_num(), omp_get_num_threads());
    }
    free(block);
    return solve.cancelled ? FSOT_CANCELLED : FSOT_OK;
}

static fsot_status solve_tiles(const Backend *backend, Tile *tiles, int count, int threads,
                               const Watcher *watcher, fsot_report *report) {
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
    *backend = (Backend){.name = kernels->name, .batch = 1, .context = kernels, .solve = solve_tiles};
    return FSOT_OK;
}
