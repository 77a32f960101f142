/* Runs one sweep. A region is solved after its neighbours of earlier rounds and before those of later ones,
 * so the result is the same however the work is shared out. */
#include "kernels/binned/tiling.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Survey *survey;
    Backends *backends;
    int first; /* the places before this one are solved */
    const double *done;
    atomic_size_t points_done;
    size_t points_in_hand;
    _Atomic uint64_t point_slices;
} Runner;

static bool tell(void *user, double batch_done) {
    Runner *runner = user;
    const SolveTask *task = runner->survey->task;
    double share = ((double)atomic_load(&runner->points_done) + batch_done * (double)runner->points_in_hand) /
                   (double)runner->survey->groups->active_points;
    return fsot_progress_tell(task->progress, runner->done[0] + share * (runner->done[1] - runner->done[0]));
}

static double point_slices(const Tile *tile) {
    return tile->count ? (double)tile->count * tile->step_count * tile->slices_a_step : 0;
}

/* How many regions from `first` on, up to `most`, belong to one round. */
static int batch_size(const Tiling *tiling, int first, int most) {
    const int *order = tiling->order + first;
    int count = 1;
    while (count < most && first + count < tiling->count &&
           tiling->regions[order[count]].round == tiling->regions[order[0]].round)
        count++;
    return count;
}

typedef struct {
    const Survey *survey;
    const int *regions;
    Tile *tiles;
    atomic_bool is_prepared;
} TileBatch;

static void prepare_tile(void *user, size_t index, int thread) {
    TileBatch *batch = user;
    (void)thread;
    if (!fsot_tile_prepare(&batch->tiles[index], batch->survey, batch->regions[index]))
        batch->is_prepared = false;
}

static void store_tile(void *user, size_t index, int thread) {
    const TileBatch *batch = user;
    (void)thread;
    fsot_tile_store(&batch->tiles[index], batch->survey);
}

/* Stores the tiles if they are solved. A device that loses its race leaves them as they are. */
static fsot_status solve_batch(Runner *runner, Tile *tiles, int count) {
    const Survey *survey = runner->survey;
    const SolveTask *task = survey->task;
    const Watcher watcher = {tell, runner};
    Backends *backends = runner->backends;
    TileBatch batch = {survey, survey->tiling->order + runner->first, tiles, true};
    fsot_share(task->options.threads, count, 1, prepare_tile, &batch);
    if (!batch.is_prepared)
        return fsot_stopped(task);

    fsot_status status =
        backends->choice == TRY_DEVICE ? fsot_race(task, backends, tiles, count, &watcher) : FSOT_OK;
    if (status != FSOT_OK || backends->choice == USE_CPU)
        return status;

    for (int i = 0; i < count; i++)
        runner->points_in_hand += survey->tiling->regions[batch.regions[i]].count;
    status = backends->device.solve(&backends->device, tiles, count, task->options.threads, &watcher,
                                    task->report);
    if (status == FSOT_OK) {
        fsot_share(task->options.threads, count, 8, store_tile, &batch);
        for (int i = 0; i < count; i++)
            runner->point_slices += (uint64_t)point_slices(&tiles[i]);
        runner->points_done += runner->points_in_hand;
        runner->first += count;
    }
    runner->points_in_hand = 0;
    return status;
}

/* One batch at a time, each of one round, for as long as the device is the choice. */
static fsot_status run_on_device(Runner *runner) {
    const Tiling *tiling = runner->survey->tiling;
    fsot_report *report = runner->survey->task->report;
    Backends *backends = runner->backends;
    Tile *tiles = calloc(backends->device.batch, sizeof *tiles);
    fsot_status status = tiles ? FSOT_OK : fsot_no_memory(report);
    while (status == FSOT_OK && backends->choice != USE_CPU && runner->first < tiling->count) {
        int count = batch_size(tiling, runner->first, backends->device.batch);
        status = solve_batch(runner, tiles, count);
        for (int i = 0; i < count; i++)
            fsot_tile_free(&tiles[i]);
    }
    free(tiles);
    if (status != FSOT_UNAVAILABLE || backends->choice == USE_DEVICE)
        return status;

    char cause[sizeof report->message];
    memcpy(cause, report->message, sizeof cause);
    backends->choice = USE_CPU;
    return fsot_fail(report, FSOT_OK, "%.200s, so the CPU finished the job", cause);
}

static bool is_ready(void *user, size_t place, const bool *finished) {
    const Runner *runner = user;
    return fsot_tiling_allows(runner->survey->tiling, place, finished);
}

static bool solve_region(void *user, size_t place, int thread) {
    Runner *runner = user;
    const Survey *survey = runner->survey;
    const int index = survey->tiling->order[place];
    const Backend *cpu = &runner->backends->cpu;
    const int threads = survey->tiling->count == 1 ? survey->task->options.threads : 1;
    (void)thread;
    if (place < (size_t)runner->first)
        return true;

    Tile tile;
    fsot_report unread;
    bool solved = fsot_tile_prepare(&tile, survey, index) &&
                  cpu->solve(cpu, &tile, 1, threads, &(Watcher){tell, runner}, &unread) == FSOT_OK;
    if (solved)
        fsot_tile_store(&tile, survey);
    runner->point_slices += (uint64_t)point_slices(&tile);
    runner->points_done += survey->tiling->regions[index].count;
    fsot_tile_free(&tile);
    return solved;
}

static void poll_progress(void *user) {
    tell(user, 0);
}

/* Each thread takes whole tiles, with no barrier between rounds. They all share a lone tile. */
static fsot_status run_on_cpu(Runner *runner) {
    const SolveTask *task = runner->survey->task;
    const Tiling *tiling = runner->survey->tiling;
    if (tiling->count == 1)
        runner->points_in_hand = tiling->regions->count;

    const FsotGraph graph = {tiling->count, is_ready, solve_region, poll_progress, runner};
    return fsot_share_graph(task->options.threads, &graph) ? FSOT_OK : fsot_stopped(task);
}

fsot_status fsot_run_sweep(const Survey *survey, Backends *backends, const double *done) {
    Runner runner = {.survey = survey, .backends = backends, .done = done};
    fsot_status status = backends->choice == USE_CPU ? FSOT_OK : run_on_device(&runner);
    if (status == FSOT_OK && backends->choice == USE_CPU)
        status = run_on_cpu(&runner);
    survey->task->report->point_slices += (double)runner.point_slices;
    return status;
}
