/* A lock, with a signal that its holders can wait for; and which thread this is. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

typedef struct {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
} FsotLock;

static inline void fsot_lock_open(FsotLock *lock) {
    pthread_mutex_init(&lock->mutex, NULL);
    pthread_cond_init(&lock->changed, NULL);
}

static inline void fsot_lock_close(FsotLock *lock) {
    pthread_cond_destroy(&lock->changed);
    pthread_mutex_destroy(&lock->mutex);
}

static inline void fsot_lock(FsotLock *lock) {
    pthread_mutex_lock(&lock->mutex);
}

static inline void fsot_unlock(FsotLock *lock) {
    pthread_mutex_unlock(&lock->mutex);
}

/* Lets go of the lock while it sleeps. It may wake for no reason. */
static inline void fsot_lock_wait(FsotLock *lock) {
    pthread_cond_wait(&lock->changed, &lock->mutex);
}

static inline void fsot_lock_wake_all(FsotLock *lock) {
    pthread_cond_broadcast(&lock->changed);
}

typedef pthread_t FsotThread;

static inline FsotThread fsot_this_thread(void) {
    return pthread_self();
}

static inline bool fsot_is_this_thread(FsotThread thread) {
    return pthread_equal(thread, pthread_self());
}
