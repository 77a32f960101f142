#include "pipeline/base/threads.h"

#include "kernels/threads/cores.h"

#include <pthread.h>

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
    pthread_mutex_t lock; /* of the turn */
    pthread_cond_t turned;
    size_t turn;
    atomic_bool has_failed;
} RelayRun;

static void relay_item(void *user, size_t index, int thread) {
    RelayRun *run = user;
    const Relay *relay = run->relay;
    if (!run->has_failed && context_continues(run->context))
        relay->make(relay->user, index, thread);

    pthread_mutex_lock(&run->lock);
    while (run->turn != index)
        pthread_cond_wait(&run->turned, &run->lock);
    if (run->has_failed || !context_continues(run->context) || !relay->use(relay->user, index, thread))
        run->has_failed = true;
    run->turn++;
    pthread_cond_broadcast(&run->turned);
    pthread_mutex_unlock(&run->lock);
}

bool context_relay(Context *context, const Relay *relay) {
    RelayRun run = {.context = context,
                    .relay = relay,
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .turned = PTHREAD_COND_INITIALIZER};
    fsot_share(context_threads(context), relay->count, 1, relay_item, &run);
    pthread_cond_destroy(&run.turned);
    pthread_mutex_destroy(&run.lock);
    return !run.has_failed && context_continues(context);
}
