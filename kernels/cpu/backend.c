/* The CPU back end: runs a tile's steps, with its slices shared among the threads it is given. */
#include "kernels/core/task.h"
#include "kernels/cpu/kernels.h"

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
    int threads;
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

static bool goes_on(const TileSolve *solve, double done) {
    return !solve->watcher || solve->watcher->on_step(solve->watcher->user, done);
}

enum { POINTS_AN_ITEM = 16 * POINT_BLOCK };

/* The first items make the tables. Then each step has one for each slice, and one for each run of points. */
static size_t slices_a_step(const Tile *tile) {
    return tile->slice_count / tile->interleave;
}

static size_t items_a_step(const Tile *tile) {
    return slices_a_step(tile) + (tile->padded_count + POINTS_AN_ITEM - 1) / POINTS_AN_ITEM;
}

static size_t phase_start(void *user, size_t index) {
    const Tile *tile = ((const TileSolve *)user)->tile;
    if (index < (size_t)tile->slice_count)
        return 0;
    size_t item = (index - tile->slice_count) % items_a_step(tile);
    return index - item + (item < slices_a_step(tile) ? 0 : slices_a_step(tile));
}

static void move_points(const TileSolve *solve, int first, Step step) {
    const ThreadScratch *sums = solve->scratches;
    int end = (int)fmin(first + POINTS_AN_ITEM, solve->tile->padded_count);
    for (const ThreadScratch *other = sums + 1; other < sums + solve->threads; other++)
        for (int i = first; i < end; i++) {
            sums->push_x[i] += other->push_x[i];
            sums->push_y[i] += other->push_y[i];
            other->push_x[i] = other->push_y[i] = 0;
        }
    solve->kernels->advance(&solve->movers, first, end, sums->push_x, sums->push_y, step);
}

static bool do_item(void *user, size_t index, int thread) {
    const TileSolve *solve = user;
    const Tile *tile = solve->tile;
    const ThreadScratch *own = &solve->scratches[thread];
    if (index < (size_t)tile->slice_count) {
        solve->kernels->tabulate(tile, &tile->slices[index], own->scratch, table_of(solve, (int)index));
        return goes_on(solve, 0);
    }

    int step = (int)((index - tile->slice_count) / items_a_step(tile));
    int item = (int)((index - tile->slice_count) % items_a_step(tile)), slices = (int)slices_a_step(tile);
    if (item < slices)
        run_slice(solve, own, tile->first_slice[step] + item * tile->interleave);
    else
        move_points(solve, (item - slices) * POINTS_AN_ITEM, tile->steps[step]);
    return goes_on(solve, (double)step / tile->step_count);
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
                       .threads = threads,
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

    size_t items = tile->slice_count + tile->step_count * items_a_step(tile);
    bool solved = fsot_share_phases(threads, &(FsotPhases){items, phase_start, do_item, &solve});
    free(block);
    return solved ? FSOT_OK : FSOT_CANCELLED;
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
