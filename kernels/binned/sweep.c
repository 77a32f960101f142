/* Runs one sweep. A region is solved after its neighbours of earlier rounds and before those of later ones,
 * so the result is the same however the work is shared out. */
#include "kernels/binned/tiling.h"

#include <omp.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

typedef struct {
    const Survey *survey;
    const Backend *backend;
    const double *done;
    atomic_size_t points_done;
    size_t points_in_hand;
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

        bool prepared = true;
#pragma omp parallel for num_threads(task->options.threads) reduction(&& : prepared) if (count > 1)
        for (int i = 0; i < count; i++)
            prepared = fsot_tile_prepare(&tiles[i], runner->survey, order[i]) && prepared;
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

enum { WAITING, CLAIMED, FINISHED };
enum { NONE_LEFT = -1, NONE_READY = -2 };

static bool is_ready(const Tiling *tiling, int index, const atomic_int *states) {
    const Region *region = &tiling->regions[index];
    for (int n = 0; n < region->neighbour_count; n++) {
        int neighbour = tiling->neighbours[region->first_neighbour + n];
        if (tiling->regions[neighbour].round < region->round && atomic_load(&states[neighbour]) != FINISHED)
            return false;
    }
    return true;
}

/* The first region that can start now, or why there is none. */
static int claim(const Tiling *tiling, atomic_int *states, int *first_waiting) {
    while (*first_waiting < tiling->count && atomic_load(&states[tiling->order[*first_waiting]]) != WAITING)
        ++*first_waiting;
    for (int i = *first_waiting; i < tiling->count; i++) {
        int index = tiling->order[i], expected = WAITING;
        if (atomic_load(&states[index]) == WAITING && is_ready(tiling, index, states) &&
            atomic_compare_exchange_strong(&states[index], &expected, CLAIMED))
            return index;
    }
    return *first_waiting < tiling->count ? NONE_READY : NONE_LEFT;
}

/* Returns the point-slices that it did. A failure is left in `failure`, which stops every thread. */
static double take_tiles(Runner *runner, atomic_int *states, atomic_int *failure) {
    const Survey *survey = runner->survey;
    const Watcher watcher = {tell, runner};
    double work = 0;
    int first_waiting = 0;
    while (atomic_load(failure) == FSOT_OK) {
        int index = claim(survey->tiling, states, &first_waiting);
        if (index == NONE_LEFT)
            break;
        if (index == NONE_READY) {
            fsot_progress_poll(survey->task->progress);
            sched_yield();
            continue;
        }

        Tile tile;
        fsot_report unread;
        fsot_status status = FSOT_OUT_OF_MEMORY;
        if (fsot_tile_prepare(&tile, survey, index))
            status = runner->backend->solve(runner->backend, &tile, 1, 1, &watcher, &unread);
        if (status == FSOT_OK)
            fsot_tile_store(&tile, survey);
        else
            atomic_store(failure, status);
        work += point_slices(&tile);
        fsot_tile_free(&tile);

        runner->points_done += survey->tiling->regions[index].count;
        atomic_store(&states[index], FINISHED);
    }
    return work;
}

/* Each thread takes whole tiles, with no barrier between rounds. */
static fsot_status run_side_by_side(Runner *runner) {
    const Task *task = runner->survey->task;
    atomic_int *states = calloc(runner->survey->tiling->count, sizeof *states);
    if (!states)
        return fsot_no_memory(task->report);

    atomic_int failure = FSOT_OK;
    double work = 0;
#pragma omp parallel num_threads(task->options.threads) reduction(+ : work)
    work += take_tiles(runner, states, &failure);

    free(states);
    task->report->point_slices += work;
    return failure == FSOT_OK ? FSOT_OK : fsot_stopped(task);
}

fsot_status fsot_run_sweep(const Survey *survey, const Backend *backend, const double *done) {
    Runner runner = {.survey = survey, .backend = backend, .done = done};
    bool plenty = survey->tiling->count >= 4 * survey->task->options.threads;
    return backend->batch == 1 && plenty ? run_side_by_side(&runner) : run_batches(&runner);
}
