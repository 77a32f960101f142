/* Progress and cancellation of one call. */
#pragma once

#include "kernels/fsot.h"
#include "kernels/threads/lock.h"

#include <stdatomic.h>

/* Loops over points or pixels look for a cancellation once in this many: a few milliseconds' work. */
enum { POLL_INTERVAL = 4096 };

typedef struct {
    fsot_progress callback;
    void *user;
    FsotThread caller; /* the only thread that calls back */
    double done;
    atomic_bool cancelled;
} Progress;

void fsot_progress_begin(Progress *progress, const fsot_options *options);
/* Both are false once the caller has cancelled, and any thread may call them. */
bool fsot_progress_tell(Progress *progress, double done);
bool fsot_progress_poll(Progress *progress);

/* On a clock that never jumps. */
double fsot_seconds(void);

/* For item `index` of a tight loop that ends at the first false. */
static inline bool fsot_progress_lasts(Progress *progress, size_t index) {
    return index % POLL_INTERVAL != POLL_INTERVAL - 1 || fsot_progress_poll(progress);
}

/* For item `index` of any long loop: once false, it is false for every item. */
static inline bool fsot_progress_allows(Progress *progress, size_t index) {
    if (index % POLL_INTERVAL == POLL_INTERVAL - 1)
        return fsot_progress_poll(progress);
    return !atomic_load_explicit(&progress->cancelled, memory_order_relaxed);
}
