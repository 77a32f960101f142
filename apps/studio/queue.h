/* A lane takes one job at a time, and a newer job cancels those before it. */
#pragma once

#include "pipeline/base/context.h"

#include <pthread.h>

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    Context *running, *newest; /* the newest may be waiting */
    double newest_time;
    bool is_closed;

    /* Of the running job. */
    const char *_Atomic stage;
    _Atomic double done;
} Lane;

#define NEW_LANE                                                                                             \
    { .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER }

/* Waits for the job's turn. Requests can overtake one another, so `time` says when it was asked for. False,
 * with the context cancelled, if a newer one has come. */
bool lane_enter(Lane *lane, Context *context, double time);
void lane_leave(Lane *lane);
/* Cancels what was asked for before `time`. */
void lane_cancel(Lane *lane, double time);
/* Cancels all, now and from now on. */
void lane_close(Lane *lane);
