/* The CPU back end: runs a tile's steps, with their slices and points shared among the threads it is given.
 */
#include "kernels/core/align.h"
#include "kernels/core/task.h"
#include "kernels/cpu/kernels.h"

#include <stdlib.h>
#include <string.h>

/* What one thread keeps to itself. */
typedef struct {
    uint32_t *words;
    float *ranks; /* the row before the first is zeros */
    void *scratch;
} ThreadScratch;

typedef struct {
    const CpuKernels *kernels;
    const Tile *tile;
    const Watcher *watcher;
    Movers movers;
    size_t slice_size; /* in bins, with the spare row */
    float *tables;
    int16_t *forces; /* of one step */
    ThreadScratch *scratches;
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
    solve->movers.positions = take(arena, tile->padded_count);
    solve->movers.mean_x = take(arena, tile->padded_count);
    solve->movers.mean_y = take(arena, tile->padded_count);
    solve->movers.square = take(arena, tile->padded_count);
    solve->forces = take(arena, tile->slices_a_step * solve->slice_size / 2);

    for (int i = 0; i < threads; i++) {
        ThreadScratch *own = &solve->scratches[i];
        own->words = take(arena, solve->slice_size);
        own->ranks = take(arena, solve->slice_size);
        own->scratch = take(arena, tabulate_scratch(tile));
    }

    size_t zeroed = arena->used;
    solve->tables = take(arena, (size_t)tile->slice_count * tile->row_count * tile->row_length);
    return zeroed;
}

static float *table_of(const TileSolve *solve, int slice) {
    return solve->tables + (size_t)slice * solve->tile->row_count * solve->tile->row_length;
}

static bool goes_on(const TileSolve *solve, double done) {
    return !solve->watcher || solve->watcher->on_step(solve->watcher->user, done);
}

/* Leaves in each row the ranks of its points and of all earlier rows'. */
static bool rank_points(const TileSolve *solve, const ThreadScratch *own, const Slice *slice) {
    enum { CHUNKS_A_POLL = 64 };
    const Tile *tile = solve->tile;
    const size_t length = tile->row_length;
    int row = 0;
    for (int first = 0, chunks = 1; first < tile->count; first += POINT_CHUNK, chunks++) {
        int end = tile->padded_count - first < POINT_CHUNK ? tile->padded_count : first + POINT_CHUNK;
        solve->kernels->splat(&solve->movers, first, end, slice, own->words);
        for (; row < tile->row_count && tile->row_first[row] < end; row++) {
            float *ranks = own->ranks + (row + 1) * length;
            solve->kernels->rank(own->words + row * length, slice->bins,
                                 tile->row_first[row] < first ? ranks : ranks - length, ranks);
            if (tile->row_first[row + 1] > end)
                break;
        }
        if (chunks % CHUNKS_A_POLL == 0 && !goes_on(solve, 0))
            return false;
    }
    return true;
}

static void smooth_forces(int16_t *forces, int bins) {
    int16_t sharp[MAX_BINS + 2];
    memcpy(sharp + 1, forces, bins * sizeof *forces);
    sharp[0] = sharp[1];
    sharp[bins + 1] = sharp[bins];
    for (int bin = 0; bin < bins; bin++)
        forces[bin] = smoothed_force(sharp[bin], sharp[bin + 1], sharp[bin + 2]);
}

/* Finds the forces along slice `number` of a step. */
static bool run_slice(const TileSolve *solve, const ThreadScratch *own, int step, int number) {
    const Tile *tile = solve->tile;
    const int index = tile->first_slice[step] + number;
    const Slice *slice = &tile->slices[index];
    if (!rank_points(solve, own, slice))
        return false;

    solve->kernels->mix(&tile->coupling, own->ranks + tile->row_length, table_of(solve, index),
                        tile->row_length, slice->bins, solve->forces + number * solve->slice_size);
    if (tile->smooths_forces)
        smooth_forces(solve->forces + number * solve->slice_size, slice->bins);
    return true;
}

static void move_points(const TileSolve *solve, int step, int first, int end) {
    const Tile *tile = solve->tile;
    const Forces forces = {tile->slices_a_step, tile->slices + tile->first_slice[step], solve->forces,
                           solve->slice_size};
    for (; first < end; first += POINT_BLOCK) {
        Pushes pushes;
        solve->kernels->gather(&solve->movers, first, &forces, &pushes);
        solve->kernels->advance(&solve->movers, first, &pushes, &tile->steps[step]);
    }
}

/* Work goes in items of about this many point-slices: much less, and handing them out would show. */
enum { ITEM_WORK = 8192 };

/* The first items make the tables. Then each step has some for its slices, and some for its points. */
typedef struct {
    const TileSolve *solve;
    int slices_an_item, points_an_item;
    size_t table_items, slice_items, step_items;
} TileSchedule;

static TileSchedule plan_items(const TileSolve *solve, int threads) {
    const Tile *tile = solve->tile;
    int work = threads > 1 ? ITEM_WORK : 16 * ITEM_WORK;
    TileSchedule schedule = {.solve = solve,
                             .slices_an_item = work / tile->padded_count + 1,
                             .points_an_item = (work / tile->slices_a_step / POINT_BLOCK + 1) * POINT_BLOCK};
    schedule.table_items = tile->slice_count;
    schedule.slice_items = (tile->slices_a_step - 1) / schedule.slices_an_item + 1;
    schedule.step_items = schedule.slice_items + (tile->padded_count - 1) / schedule.points_an_item + 1;
    return schedule;
}

static size_t phase_start(void *user, size_t index) {
    const TileSchedule *schedule = user;
    if (index < schedule->table_items)
        return 0;
    size_t item = (index - schedule->table_items) % schedule->step_items;
    return index - item + (item < schedule->slice_items ? 0 : schedule->slice_items);
}

static bool do_item(void *user, size_t index, int thread) {
    const TileSchedule *schedule = user;
    const TileSolve *solve = schedule->solve;
    const Tile *tile = solve->tile;
    const ThreadScratch *own = &solve->scratches[thread];
    if (index < schedule->table_items) {
        solve->kernels->tabulate(tile, &tile->slices[index], own->scratch, table_of(solve, (int)index));
        return goes_on(solve, 0);
    }

    const int step = (int)((index - schedule->table_items) / schedule->step_items);
    const size_t item = (index - schedule->table_items) % schedule->step_items;
    if (item < schedule->slice_items) {
        int first = (int)item * schedule->slices_an_item;
        for (int number = first; number < first + schedule->slices_an_item && number < tile->slices_a_step;
             number++)
            if (!run_slice(solve, own, step, number))
                return false;
    } else {
        int first = (int)(item - schedule->slice_items) * schedule->points_an_item;
        move_points(solve, step, first, (int)lesser(first + schedule->points_an_item, tile->padded_count));
    }
    return goes_on(solve, (double)step / tile->step_count);
}

static fsot_status solve_tile(const CpuKernels *kernels, const Tile *tile, int threads,
                              const Watcher *watcher) {
    /* Below this many point-slices a thread in a step, meeting costs more than sharing gains. */
    enum { WORTH_A_THREAD = 3 * ITEM_WORK };
    double useful = lesser((double)tile->count * tile->slices_a_step / WORTH_A_THREAD, tile->slices_a_step);
    threads = (int)greater(1, lesser(threads, useful));

    ThreadScratch scratches[FSOT_MOST_THREADS];
    TileSolve solve = {
        .kernels = kernels,
        .tile = tile,
        .watcher = watcher,
        .scratches = scratches,
        .slice_size = (size_t)(tile->row_count + 1) * tile->row_length,
        .movers = {.row_start = tile->row_start, .pace = tile->pace, .x = tile->x, .y = tile->y}};
    Arena arena = {0};
    lay_out(&solve, threads, &arena);

    char *block = malloc(arena.used * sizeof(uint32_t) + ALIGNMENT);
    if (!block)
        return FSOT_OUT_OF_MEMORY;

    arena = (Arena){aligned_within(block), 0};
    memset(arena.memory, 0, lay_out(&solve, threads, &arena) * sizeof(uint32_t));
    for (int i = 0; i < tile->padded_count; i++)
        solve.movers.positions[i] = (Position){quantise(tile->x[i], tile->steps->quantum),
                                               quantise(tile->y[i], tile->steps->quantum)};

    TileSchedule schedule = plan_items(&solve, threads);
    size_t items = schedule.table_items + tile->step_count * schedule.step_items;
    bool solved = fsot_share_phases(threads, &(FsotPhases){items, phase_start, do_item, &schedule});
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
    const CpuKernels *kernels = fsot_fastest_to_solve(simd);
    if (!kernels)
        return fsot_fail(report, FSOT_UNAVAILABLE, "this processor has no %s",
                         simd == FSOT_SIMD_AVX2 ? "AVX2" : "AVX-512");
    *backend = (Backend){.name = kernels->name, .batch = 1, .context = kernels, .solve = solve_tiles};
    return FSOT_OK;
}
