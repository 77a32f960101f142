/* The part of POSIX threads that we use, on WebAssembly's atomics.
 *
 * A worker takes long to start, so the page starts them all at once, and each waits here for work. With none
 * free, a thread cannot be made, and its team goes on without it.
 */
#include "kernels/threads/team.h"
#include "pipeline/system/browser/browser.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

enum { FOR_EVER = -1, STACK_BYTES = 2 << 20, A_SECOND = 1000000000 };

static void sleep_while(atomic_int *word, int value, int64_t nanoseconds) {
    __builtin_wasm_memory_atomic_wait32((int *)word, value, nanoseconds);
}

static void wake_sleepers(atomic_int *word) {
    __builtin_wasm_memory_atomic_notify((int *)word, INT32_MAX);
}

/* ---- Locks and signals: only the first word of each is used ---- */

enum { UNLOCKED, LOCKED, CONTENDED };

int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes) {
    (void)attributes;
    *(atomic_int *)mutex = UNLOCKED;
    return 0;
}

int pthread_mutex_lock(pthread_mutex_t *mutex) {
    atomic_int *word = (atomic_int *)mutex;
    if (atomic_compare_exchange_strong(word, &(int){UNLOCKED}, LOCKED))
        return 0;
    while (atomic_exchange(word, CONTENDED) != UNLOCKED)
        sleep_while(word, CONTENDED, FOR_EVER);
    return 0;
}

int pthread_mutex_unlock(pthread_mutex_t *mutex) {
    if (atomic_exchange((atomic_int *)mutex, UNLOCKED) == CONTENDED)
        wake_sleepers((atomic_int *)mutex);
    return 0;
}

int pthread_cond_init(pthread_cond_t *signal, const pthread_condattr_t *attributes) {
    (void)attributes;
    *(atomic_int *)signal = 0;
    return 0;
}

static int await_signal(pthread_cond_t *signal, pthread_mutex_t *mutex, int64_t nanoseconds) {
    const int broadcasts = *(atomic_int *)signal;
    pthread_mutex_unlock(mutex);
    sleep_while((atomic_int *)signal, broadcasts, nanoseconds);
    return pthread_mutex_lock(mutex);
}

int pthread_cond_wait(pthread_cond_t *signal, pthread_mutex_t *mutex) {
    return await_signal(signal, mutex, FOR_EVER);
}

int pthread_cond_timedwait(pthread_cond_t *signal, pthread_mutex_t *mutex, const struct timespec *until) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const int64_t left = (until->tv_sec - now.tv_sec) * A_SECOND + until->tv_nsec - now.tv_nsec;
    return left > 0 ? await_signal(signal, mutex, left) : ETIMEDOUT;
}

int pthread_cond_broadcast(pthread_cond_t *signal) {
    atomic_fetch_add((atomic_int *)signal, 1);
    wake_sleepers((atomic_int *)signal);
    return 0;
}

/* ---- Threads ---- */

enum { ABSENT, IDLE, CLAIMED, RUNNING, FINISHED };

typedef struct {
    atomic_int state;
    void *(*run)(void *argument);
    void *argument;
} PooledThread;

static PooledThread pool[FSOT_MOST_THREADS];
static atomic_int pool_size;

static void await_state(PooledThread *thread, int wanted) {
    for (int state = thread->state; state != wanted; state = thread->state)
        sleep_while(&thread->state, state, FOR_EVER);
}

static void announce_state(PooledThread *thread, int state) {
    thread->state = state;
    wake_sleepers(&thread->state);
}

int pthread_create(pthread_t *id, const pthread_attr_t *attributes, void *(*run)(void *), void *argument) {
    (void)attributes;
    for (PooledThread *thread = pool; thread < pool + pool_size; thread++) {
        if (!atomic_compare_exchange_strong(&thread->state, &(int){IDLE}, CLAIMED))
            continue;
        thread->run = run;
        thread->argument = argument;
        *id = (pthread_t)thread;
        announce_state(thread, RUNNING);
        return 0;
    }
    return EAGAIN;
}

int pthread_join(pthread_t id, void **result) {
    PooledThread *thread = (PooledThread *)id;
    (void)result;
    await_state(thread, FINISHED);
    thread->state = IDLE;
    return 0;
}

/* It is only ever compared with itself. */
pthread_t pthread_self(void) {
    static _Thread_local int own;
    return (pthread_t)&own;
}

/* Makes the calling worker one of the pool, for good. */
EXPORTED(join_pool) void browser_join_pool(void) {
    PooledThread *thread = &pool[pool_size++];
    thread->state = IDLE;
    for (;;) {
        await_state(thread, RUNNING);
        thread->run(thread->argument);
        announce_state(thread, FINISHED);
    }
}

/* For another worker: an address with its stack beneath it, and room for its thread-local variables above. */
EXPORTED(new_stack) char *browser_new_stack(void) {
    char *room = malloc(STACK_BYTES + __builtin_wasm_tls_size());
    return room ? room + STACK_BYTES : NULL;
}
