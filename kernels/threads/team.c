#include "kernels/threads/team.h"
#include "kernels/threads/lock.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

typedef struct {
    void (*run)(void *job, int thread);
    void *job;
    int number;
    pthread_t thread;
} Worker;

static void *run_member(void *argument) {
    const Worker *member = argument;
    member->run(member->job, member->number);
    return NULL;
}

/* Runs `run` on the caller's thread and on others, but on no more than can be of use. */
static void run_team(int threads, size_t useful, void (*run)(void *job, int thread), void *job) {
    Worker members[FSOT_MOST_THREADS];
    int started = 1;
    while (started < threads && started < FSOT_MOST_THREADS && (size_t)started < useful) {
        members[started] = (Worker){.run = run, .job = job, .number = started};
        if (pthread_create(&members[started].thread, NULL, run_member, &members[started]))
            break;
        started++;
    }

    run(job, 0);
    for (int i = 1; i < started; i++)
        pthread_join(members[i].thread, NULL);
}

typedef struct {
    size_t count, grain;
    FsotWork work;
    void *user;
    atomic_size_t next;
} Loop;

static void run_loop(void *job, int thread) {
    Loop *loop = job;
    const size_t count = loop->count, grain = loop->grain;
    const FsotWork work = loop->work;
    void *user = loop->user;
    while (true) {
        size_t first = atomic_fetch_add(&loop->next, grain);
        if (first >= count)
            return;

        size_t end = count - first < grain ? count : first + grain;
        for (size_t index = first; index < end; index++)
            work(user, index, thread);
    }
}

void fsot_share(int threads, size_t count, size_t grain, FsotWork work, void *user) {
    Loop loop = {.count = count, .grain = grain, .work = work, .user = user};
    run_team(threads, (count + grain - 1) / grain, run_loop, &loop);
}

typedef struct {
    const FsotPhases *phases;
    atomic_size_t next, finished;
    atomic_bool has_failed;

    atomic_int sleepers;
    FsotLock lock;
} Phased;

static bool has_reached(const Phased *phased, size_t finished) {
    return phased->finished >= finished || phased->has_failed;
}

static void wait_for_phase(Phased *phased, size_t finished) {
    /* Waking takes as long as a short item, so first offer the core around for about that time. */
    enum { OFFERS = 60 };
    for (int offer = 0; offer < OFFERS; offer++) {
        if (has_reached(phased, finished))
            return;
        sched_yield();
    }

    fsot_lock(&phased->lock);
    phased->sleepers++;
    while (!has_reached(phased, finished))
        fsot_lock_wait(&phased->lock);
    phased->sleepers--;
    fsot_unlock(&phased->lock);
}

static void run_phases(void *job, int thread) {
    Phased *phased = job;
    const FsotPhases *phases = phased->phases;
    while (true) {
        size_t index = phased->next++;
        if (index >= phases->count)
            return;
        wait_for_phase(phased, phases->phase_start(phases->user, index));
        if (phased->has_failed)
            return;
        if (!phases->work(phases->user, index, thread))
            phased->has_failed = true;

        size_t finished = ++phased->finished;
        bool ends_phase = finished < phases->count && phases->phase_start(phases->user, finished) == finished;
        if (phased->sleepers && (ends_phase || phased->has_failed)) {
            fsot_lock(&phased->lock);
            fsot_lock_wake_all(&phased->lock);
            fsot_unlock(&phased->lock);
        }
    }
}

bool fsot_share_phases(int threads, const FsotPhases *phases) {
    Phased phased = {.phases = phases};
    fsot_lock_open(&phased.lock);
    run_team(threads, phases->count, run_phases, &phased);
    fsot_lock_close(&phased.lock);
    return !phased.has_failed;
}

typedef struct {
    const FsotGraph *graph;
    FsotLock lock; /* of what follows */
    bool *taken, *finished;
    size_t first_untaken, running;
    bool has_failed;
} Dispatch;

/* Returns the count if no item can start now. */
static size_t take_ready(Dispatch *dispatch) {
    const FsotGraph *graph = dispatch->graph;
    for (size_t index = dispatch->first_untaken; index < graph->count; index++) {
        if (dispatch->taken[index] || !graph->is_ready(graph->user, index, dispatch->finished))
            continue;

        dispatch->taken[index] = true;
        while (dispatch->first_untaken < graph->count && dispatch->taken[dispatch->first_untaken])
            dispatch->first_untaken++;
        return index;
    }
    return graph->count;
}

static void wait_for_an_item(Dispatch *dispatch, int thread) {
    enum { NANOSECONDS = 5000000, A_SECOND = 1000000000 };
    if (thread || !dispatch->graph->idle) {
        fsot_lock_wait(&dispatch->lock);
        return;
    }

    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += NANOSECONDS;
    until.tv_sec += until.tv_nsec / A_SECOND;
    until.tv_nsec %= A_SECOND;
    pthread_cond_timedwait(&dispatch->lock.changed, &dispatch->lock.mutex, &until);

    fsot_unlock(&dispatch->lock);
    dispatch->graph->idle(dispatch->graph->user);
    fsot_lock(&dispatch->lock);
}

static void run_graph(void *job, int thread) {
    Dispatch *dispatch = job;
    const FsotGraph *graph = dispatch->graph;
    fsot_lock(&dispatch->lock);
    while (dispatch->running || (!dispatch->has_failed && dispatch->first_untaken < graph->count)) {
        size_t index = dispatch->has_failed ? graph->count : take_ready(dispatch);
        if (index == graph->count) {
            wait_for_an_item(dispatch, thread);
            continue;
        }

        dispatch->running++;
        fsot_unlock(&dispatch->lock);
        bool worked = graph->work(graph->user, index, thread);
        fsot_lock(&dispatch->lock);

        dispatch->running--;
        dispatch->finished[index] = true;
        dispatch->has_failed |= !worked;
        fsot_lock_wake_all(&dispatch->lock);
    }
    fsot_unlock(&dispatch->lock);
}

bool fsot_share_graph(int threads, const FsotGraph *graph) {
    bool *flags = calloc(graph->count + 1, 2 * sizeof *flags);
    if (!flags)
        return false;

    Dispatch dispatch = {.graph = graph, .taken = flags, .finished = flags + graph->count};
    fsot_lock_open(&dispatch.lock);
    run_team(threads, graph->count, run_graph, &dispatch);
    fsot_lock_close(&dispatch.lock);
    free(flags);
    return !dispatch.has_failed;
}
