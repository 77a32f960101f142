/* Runs one sweep. A region is solved after its neighbours of earlier rounds and before those of later ones,
 * so the result is the same however the work is shared out. */
#include "kernels/binned/tiling.h"

#include <stdatomic.h>
#include <stdlib.h>

typedef struct {
    const Survey *survey;
    const Backend *backend;
    const double *done;
    atomic_size_t points_done;
    size_t points_in_hand;
    _Atomic uint64_t point_slices;
} Runner;

static bool tell(void *user, double batch_done) {
    Runner *runner = user;
    const Task *task = runner->survey->task;
    double share = ((double)atomic_load(&runner->points_done) + batch_done * (double)runner->points_in_hand) /
                   (double)runner->survey->groups->active_points;
    return fsot_progress_tell(task->progress, runner->done[0] + share * (runner->done[1] - runner->done[0]));
}

static double point_slices(const Tile *tile) {
    return tile->count ? (double)tile->count * tile->step_count * tile->slice_count / tile->interleave : 0;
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
} Batch;

static void prepare_tile(void *user, size_t index, int thread) {
    Batch *batch = user;
    (void)thread;
    if (!fsot_tile_prepare(&batch->tiles[index], batch->survey, batch->regions[index]))
        batch->is_prepared = false;
}

/* One round at a time, with all the threads, or the device, on each batch of tiles. */
static fsot_status run_batches(Runner *runner) {
    const Tiling *tiling = runner->survey->tiling;
    const Task *task = runner->survey->task;
    Tile *tiles = calloc(runner->backend->batch, sizeof *tiles);
    fsot_status status = tiles ? FSOT_OK : fsot_no_memory(task->report);
    int first = 0;
    while (status == FSOT_OK && first < tiling->count) {
        const int *order = tiling->order + first;
        int count = batch_size(tiling, first, runner->backend->batch);
        runner->points_in_hand = 0;
        for (int i = 0; i < count; i++)
            runner->points_in_hand += tiling->regions[order[i]].count;

        Batch batch = {runner->survey, order, tiles, true};
        fsot_share(task->options.threads, count, 1, prepare_tile, &batch);
        bool prepared = batch.is_prepared;
        status = prepared ? runner->backend->solve(runner->backend, tiles, count, task->options.threads,
                                                   &(Watcher){tell, runner}, task->report)
                          : fsot_stopped(task);

        for (int i = 0; i < count; i++) {
            if (status == FSOT_OK)
                fsot_tile_store(&tiles[i], runner->survey);
            task->report->point_slices += point_slices(&tiles[i]);
            fsot_tile_free(&tiles[i]);
        }
        runner->points_done += runner->points_in_hand;
        first += count;
    }
    free(tiles);
    return status;
}

static bool is_ready(void *user, size_t place, const bool *finished) {
    const Runner *runner = user;
    const Tiling *tiling = runner->survey->tiling;
    const Region *region = &tiling->regions[tiling->order[place]];
    for (int n = 0; n < region->neighbour_count; n++) {
        const Region *neighbour = &tiling->regions[tiling->neighbours[region->first_neighbour + n]];
        if (neighbour->round < region->round && !finished[neighbour->place])
            return false;
    }
    return true;
}

static bool solve_region(void *user, size_t place, int thread) {
    Runner *runner = user;
    const Survey *survey = runner->survey;
    const int index = survey->tiling->order[place];
    (void)thread;

    Tile tile;
    fsot_report unread;
    bool solved =
        fsot_tile_prepare(&tile, survey, index) &&
        runner->backend->solve(runner->backend, &tile, 1, 1, &(Watcher){tell, runner}, &unread) == FSOT_OK;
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

/* Each thread takes whole tiles, with no barrier between rounds. */
static fsot_status run_side_by_side(Runner *runner) {
    const Task *task = runner->survey->task;
    const FsotGraph graph = {runner->survey->tiling->count, is_ready, solve_region, poll_progress, runner};
    bool solved = fsot_share_graph(task->options.threads, &graph);
    task->report->point_slices += (double)runner->point_slices;
    return solved ? FSOT_OK : fsot_stopped(task);
}

fsot_status fsot_run_sweep(const Survey *survey, const Backend *backend, const double *done) {
    Runner runner = {.survey = survey, .backend = backend, .done = done};
    bool plenty = survey->tiling->count >= 4 * survey->task->options.threads;
    return backend->batch == 1 && plenty ? run_side_by_side(&runner) : run_batches(&runner);
}
