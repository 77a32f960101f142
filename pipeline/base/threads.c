#include "pipeline/base/threads.h"

#include "kernels/threads/cores.h"
#include "kernels/threads/lock.h"

int context_threads(Context *context) {
    if (!context->threads)
        context->threads = fsot_default_threads();
    return context->threads < FSOT_MOST_THREADS ? context->threads : FSOT_MOST_THREADS;
}

typedef struct {
    const Context *context;
    size_t count, grain;
    FsotWork work;
    void *user;
} SharedLoop;

static void do_grain(void *user, size_t number, int thread) {
    const SharedLoop loop = *(const SharedLoop *)user;
    size_t first = number * loop.grain,
           end = loop.count - first < loop.grain ? loop.count : first + loop.grain;
    for (size_t index = first; index < end && context_continues(loop.context); index++)
        loop.work(loop.user, index, thread);
}

bool context_share(Context *context, size_t count, size_t grain, FsotWork work, void *user) {
    SharedLoop loop = {context, count, grain, work, user};
    fsot_share(context_threads(context), (count + grain - 1) / grain, 1, do_grain, &loop);
    return context_continues(context);
}

typedef struct {
    const Context *context;
    const Relay *relay;
    FsotLock lock; /* of the turn */
    size_t turn;
    atomic_bool has_failed;
} RelayRun;

static void relay_item(void *user, size_t index, int thread) {
    RelayRun *run = user;
    const Relay *relay = run->relay;
    if (!run->has_failed && context_continues(run->context))
        relay->make(relay->user, index, thread);

    fsot_lock(&run->lock);
    while (run->turn != index)
        fsot_lock_wait(&run->lock);
    if (run->has_failed || !context_continues(run->context) || !relay->use(relay->user, index, thread))
        run->has_failed = true;
    run->turn++;
    fsot_lock_wake_all(&run->lock);
    fsot_unlock(&run->lock);
}

bool context_relay(Context *context, const Relay *relay) {
    RelayRun run = {.context = context, .relay = relay};
    fsot_lock_open(&run.lock);
    fsot_share(context_threads(context), relay->count, 1, relay_item, &run);
    fsot_lock_close(&run.lock);
    return !run.has_failed && context_continues(context);
}
