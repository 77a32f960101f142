/* Runs one sweep. A region is solved after its neighbours of earlier rounds and before those of later ones,
 * so the result is the same however the work is shared out. */
#include "tiling.h"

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
    return fsot_tell_progress(&task->options, runner->done[0] + share * (runner->done[1] - runner->done[0]));
}

static double point_slices(const Tile *tile) {
    return tile->count ? (double)tile->count * tile->step_count * tile->slice_count / tile->interleave : 0;
}

/* One round at a time, with all the threads, or the device, on each batch of tiles. */
static fsot_status run_batches(Runner *runner) {
    const Tiling *tiling = runner->survey->tiling;
    const Task *task = runner->survey->task;
    Tile *tiles = calloc(runner->backend->batch, sizeof *tiles);
    fsot_status status = tiles ? FSOT_OK : fsot_no_memory(task->report);
    for (int first = 0, count; status == FSOT_OK && first < tiling->count; first += count) {
        const int *order = tiling->order + first;
        runner->points_in_hand = 0;
        for (count = 0; count < runner->backend->batch && first + count < tiling->count &&
                        tiling->regions[order[count]].round == tiling->regions[order[0]].round;
             count++)
            runner->points_in_hand += tiling->regions[order[count]].count;
        bool prepared = true;
#pragma omp parallel for num_threads(task->options.threads) reduction(&& : prepared) if (count > 1)
        for (int i = 0; i < count; i++)
            prepared = fsot_tile_prepare(&tiles[i], runner->survey, order[i]) && prepared;
        status = prepared ? runner->backend->solve(runner->backend, tiles, count, task->options.threads,
                                                   &(Watcher){tell, runner}, task->report)
                          : fsot_no_memory(task->report);
        for (int i = 0; i < count; i++) {
            if (status == FSOT_OK)
                fsot_tile_store(&tiles[i], runner->survey);
            task->report->point_slices += point_slices(&tiles[i]);
            fsot_tile_free(&tiles[i]);
        }
        runner->points_done += runner->points_in_hand;
    }
    free(tiles);
    return status;
}

enum { WAITING, CLAIMED, FINISHED };

static bool is_ready(const Tiling *tiling, int index, const atomic_int *states) {
    const Region *region = &tiling->regions[index];
    for (int n = 0; n < region->neighbour_count; n++) {
        int neighbour = tiling->neighbours[region->first_neighbour + n];
        if (tiling->regions[neighbour].round < region->round && atomic_load(&states[neighbour]) != FINISHED)
            return false;
    }
    return true;
}

/* The first region that can start now; -1 when none is left, -2 when all that are left must wait. */
static int claim(const Tiling *tiling, atomic_int *states, int *first_waiting) {
    while (*first_waiting < tiling->count && atomic_load(&states[tiling->order[*first_waiting]]) != WAITING)
        ++*first_waiting;
    for (int i = *first_waiting; i < tiling->count; i++) {
        int index = tiling->order[i], expected = WAITING;
        if (atomic_load(&states[index]) == WAITING && is_ready(tiling, index, states) &&
            atomic_compare_exchange_strong(&states[index], &expected, CLAIMED))
            return index;
    }
    return *first_waiting < tiling->count ? -2 : -1;
}

/* Each thread takes whole tiles, with no barrier between rounds. */
static fsot_status run_side_by_side(Runner *runner) {
    const Tiling *tiling = runner->survey->tiling;
    const Task *task = runner->survey->task;
    atomic_int *states = calloc(tiling->count, sizeof *states);
    if (!states)
        return fsot_no_memory(task->report);
    atomic_int failure = FSOT_OK;
    double work = 0;
#pragma omp parallel num_threads(task->options.threads) reduction(+ : work)
    for (int first_waiting = 0, index = 0; index != -1 && atomic_load(&failure) == FSOT_OK;) {
        index = claim(tiling, states, &first_waiting);
        if (index < 0) {
            sched_yield();
            continue;
        }
        Tile tile;
        fsot_report unread;
        fsot_status status = fsot_tile_prepare(&tile, runner->survey, index)
                                 ? runner->backend->solve(runner->backend, &tile, 1, 1, NULL, &unread)
                                 : FSOT_OUT_OF_MEMORY;
        if (status == FSOT_OK)
            fsot_tile_store(&tile, runner->survey);
        work += point_slices(&tile);
        fsot_tile_free(&tile);
        runner->points_done += tiling->regions[index].count;
        if (status == FSOT_OK && omp_get_thread_num() == 0 && !tell(runner, 0))
            status = FSOT_CANCELLED;
        if (status != FSOT_OK)
            atomic_store(&failure, status);
        atomic_store(&states[index], FINISHED);
    }
    free(states);
    task->report->point_slices += work;
    return failure == FSOT_OUT_OF_MEMORY ? fsot_no_memory(task->report) : (fsot_status)failure;
}

fsot_status fsot_run_sweep(const Survey *survey, const Backend *backend, const double *done) {
    Runner runner = {.survey = survey, .backend = backend, .done = done};
    bool plenty = survey->tiling->count >= 4 * survey->task->options.threads;
    return backend->batch == 1 && plenty ? run_side_by_side(&runner) : run_batches(&runner);
}
