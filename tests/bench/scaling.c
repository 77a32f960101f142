/* Linked into the program in place of its threads, this works out how long a job would take on more cores.
 *
 * Every shared item runs on one thread and is timed. The times are then dealt to imagined cores, in the order
 * and with the waits that the real threads keep. All else counts as serial. Cores are taken not to slow one
 * another, so the result is a limit that memory and caches will lower. */
#include "kernels/core/progress.h"
#include "pipeline/base/threads.h"

#include <math.h>
#include <stdlib.h>

enum { MACHINES = 3, MOST_CORES = 64 };
static const int core_counts[MACHINES] = {2, 16, MOST_CORES};
#define SECONDS_TO_START_A_THREAD 30e-6

static double started, shared_seconds, imagined_seconds[MACHINES];
static int depth;

/* What one call's items took. Of a relay, `in_turn` is the part that must keep its order. */
typedef struct {
    int threads;
    size_t count;
    double began, *seconds, *in_turn;
    const FsotPhases *phases;
    const FsotGraph *graph;
} Record;

static void *zeros(size_t count, size_t size) {
    void *memory = calloc(count + 1, size);
    if (!memory)
        abort();
    return memory;
}

static Record begin(int threads, size_t count) {
    depth++;
    return (Record){
        threads, count, fsot_seconds(), zeros(count, sizeof(double)), zeros(count, sizeof(double)),
        NULL,    NULL};
}

static double *earliest(double *times, int count) {
    double *found = times;
    for (int i = 1; i < count; i++)
        found = times[i] < *found ? &times[i] : found;
    return found;
}

static double deal_in_order(const Record *record, int cores) {
    double free_at[MOST_CORES] = {0}, all_done = 0, phase_opens = 0;
    for (size_t i = 0; i < record->count; i++) {
        if (record->phases && record->phases->phase_start(record->phases->user, i) == i)
            phase_opens = all_done;
        double *core = earliest(free_at, cores);
        *core = fmax(*core, phase_opens) + record->seconds[i];
        if (record->in_turn[i] > 0)
            *core = fmax(*core, all_done) + record->in_turn[i];
        all_done = fmax(all_done, *core);
    }
    return all_done;
}

static double deal_when_ready(const Record *record, int cores) {
    bool *taken = zeros(record->count, sizeof(bool)), *finished = zeros(record->count, sizeof(bool));
    double ends[MOST_CORES] = {0}, now = 0;
    size_t items[MOST_CORES] = {0};
    int busy = 0;
    do {
        for (size_t i = 0; i < record->count && busy < cores; i++) {
            if (taken[i] || !record->graph->is_ready(record->graph->user, i, finished))
                continue;
            taken[i] = true;
            items[busy] = i;
            ends[busy++] = now + record->seconds[i];
        }
        if (!busy)
            break;

        ptrdiff_t core = earliest(ends, busy--) - ends;
        now = ends[core];
        finished[items[core]] = true;
        ends[core] = ends[busy];
        items[core] = items[busy];
    } while (true);

    free(taken);
    free(finished);
    return now;
}

static void end(const Record *record) {
    if (--depth == 0) {
        const double ended = fsot_seconds();
        for (int machine = 0; machine < MACHINES; machine++) {
            int cores =
                (int)fmax(1, fmin(fmin(core_counts[machine], record->threads), (double)record->count));
            imagined_seconds[machine] += (cores - 1) * SECONDS_TO_START_A_THREAD +
                                         (record->graph ? deal_when_ready : deal_in_order)(record, cores);
        }
        shared_seconds += ended - record->began;
        started += fsot_seconds() - ended;
    }
    free(record->seconds);
    free(record->in_turn);
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
void __wrap_fsot_share(int threads, size_t count, size_t grain, FsotWork work, void *user) {
    const Record record = begin(threads, (count + grain - 1) / grain);
    for (size_t i = 0; i < record.count; i++) {
        const double before = fsot_seconds();
        for (size_t index = i * grain; index < (i + 1) * grain && index < count; index++)
            work(user, index, 0);
        record.seconds[i] = fsot_seconds() - before;
    }
    end(&record);
}

static bool run_items(const Record *record, bool (*work)(void *, size_t, int), void *user) {
    bool goes_on = true;
    for (size_t i = 0; i < record->count && goes_on; i++) {
        const double before = fsot_seconds();
        goes_on = work(user, i, 0);
        record->seconds[i] = fsot_seconds() - before;
    }
    end(record);
    return goes_on;
}

bool __wrap_fsot_share_phases(int threads, const FsotPhases *phases) {
    Record record = begin(threads, phases->count);
    record.phases = phases;
    return run_items(&record, phases->work, phases->user);
}

bool __wrap_fsot_share_graph(int threads, const FsotGraph *graph) {
    /* A lone tile shares out its own work. */
    if (graph->count == 1)
        return graph->work(graph->user, 0, 0);

    Record record = begin(threads, graph->count);
    record.graph = graph;
    return run_items(&record, graph->work, graph->user);
}

bool __wrap_context_relay(Context *context, const Relay *relay) {
    const Record record = begin(context_threads(context), relay->count);
    bool goes_on = true;
    for (size_t i = 0; i < record.count && goes_on; i++) {
        const double before = fsot_seconds();
        relay->make(relay->user, i, 0);
        record.seconds[i] = fsot_seconds() - before;
        goes_on = context_continues(context) && relay->use(relay->user, i, 0);
        record.in_turn[i] = fsot_seconds() - before - record.seconds[i];
    }
    end(&record);
    return goes_on;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

__attribute__((constructor)) static void start_clock(void) {
    started = fsot_seconds();
}

__attribute__((destructor)) static void report(void) {
    const double total = fsot_seconds() - started, serial = total - shared_seconds;
    printf("on 1 core %.3f s, of which serial %.3f s\n", total, serial);
    for (int machine = 0; machine < MACHINES; machine++)
        printf("on %d cores %.3f s\n", core_counts[machine], serial + imagined_seconds[machine]);
}
