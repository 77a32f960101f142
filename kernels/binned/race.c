/* Finds out on a job's own first tiles whether the device is sound, and faster than the CPU. */
#include "kernels/binned/tiling.h"

#include <stdlib.h>
#include <string.h>

/* Copies of tiles, with points of their own and a part of the steps. */
typedef struct {
    Tile *tiles;
    int count;
    double work, seconds;

    const Backend *backend;
    int threads_each;
    const Watcher *watcher;
    atomic_bool has_failed;
} Entrant;

static bool copy_tiles(Entrant *entrant, const Tile *tiles, int count, int most) {
    enum { STEP_SHARE = 4 };
    entrant->tiles = calloc(count, sizeof *tiles);
    for (int i = 0; entrant->tiles && i < count && entrant->count < most; i++) {
        if (!tiles[i].count)
            continue;
        Tile *copy = &entrant->tiles[entrant->count++];
        *copy = tiles[i];
        copy->step_count = (copy->step_count - 1) / STEP_SHARE + 1;
        copy->x = malloc(2 * (size_t)copy->padded_count * sizeof(float));
        if (!copy->x)
            return false;

        copy->y = copy->x + copy->padded_count;
        memcpy(copy->x, tiles[i].x, copy->padded_count * sizeof(float));
        memcpy(copy->y, tiles[i].y, copy->padded_count * sizeof(float));
        entrant->work += (double)copy->count * copy->slices_a_step;
    }
    return entrant->tiles;
}

static void free_copies(const Entrant *entrant) {
    for (int i = 0; i < entrant->count; i++)
        free(entrant->tiles[i].x);
    free(entrant->tiles);
}

static void solve_copy(void *user, size_t index, int thread) {
    Entrant *cpu = user;
    fsot_report unread;
    (void)thread;
    if (cpu->backend->solve(cpu->backend, &cpu->tiles[index], 1, cpu->threads_each, cpu->watcher, &unread) !=
        FSOT_OK)
        cpu->has_failed = true;
}

static bool results_agree(const Entrant *cpu, const Entrant *device) {
    for (int t = 0; t < cpu->count; t++) {
        const Tile *ours = &cpu->tiles[t], *theirs = &device->tiles[t];
        for (int i = 0; i < ours->count; i++)
            if (ours->x[i] != theirs->x[i] || ours->y[i] != theirs->y[i])
                return false;
    }
    return true;
}

static fsot_status run_race(const SolveTask *task, Backends *backends, Entrant *cpu, Entrant *device) {
    const int threads = task->options.threads;
    double started = fsot_seconds();
    fsot_status status = device->backend->solve(device->backend, device->tiles, device->count, threads,
                                                device->watcher, task->report);
    device->seconds = fsot_seconds() - started;
    if (status != FSOT_OK)
        return status;

    cpu->threads_each = cpu->count == 1 ? threads : 1;
    started = fsot_seconds();
    fsot_share(threads, cpu->count, 1, solve_copy, cpu);
    cpu->seconds = fsot_seconds() - started;
    if (cpu->has_failed)
        return fsot_stopped(task);
    if (!results_agree(cpu, device))
        return fsot_fail(task->report, FSOT_UNAVAILABLE, "the GPU failed its check against the CPU");

    backends->choice = device->work * cpu->seconds > cpu->work * device->seconds ? PREFER_DEVICE : USE_CPU;
    return FSOT_OK;
}

fsot_status fsot_race(const SolveTask *task, Backends *backends, const Tile *tiles, int count,
                      const Watcher *watcher) {
    /* The device needs a full batch to show its pace. For the CPU, two tiles a thread do. */
    Entrant cpu = {.backend = &backends->cpu, .watcher = watcher},
            device = {.backend = &backends->device, .watcher = watcher};
    fsot_status status = FSOT_OK;
    if (!copy_tiles(&cpu, tiles, count, 2 * task->options.threads) ||
        !copy_tiles(&device, tiles, count, count))
        status = fsot_no_memory(task->report);
    else if (cpu.count)
        status = run_race(task, backends, &cpu, &device);

    free_copies(&cpu);
    free_copies(&device);
    return status;
}
