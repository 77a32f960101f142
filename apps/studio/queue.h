/* A queue takes one job at a time, and a newer job cancels those before it. */
#pragma once

#include "pipeline/dotwork.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* A job's place in a queue. */
typedef struct {
    dotwork_job *job;
    atomic_bool is_cancelled;
} Ticket;

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    Ticket *running, *newest; /* the newest may be waiting */
    double newest_time;
    bool is_closed;

    /* Of the running job. */
    const char *_Atomic stage;
    _Atomic double done;
} JobQueue;

#define NEW_QUEUE                                                                                            \
    { .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER }

/* Waits for the job's turn. Requests can overtake one another, so `time` says when it was asked for. False,
 * with the job cancelled, if a newer one has come. */
bool queue_enter(JobQueue *queue, Ticket *ticket, double time);
void queue_leave(JobQueue *queue);
/* Cancels what was asked for before `time`. */
void queue_cancel(JobQueue *queue, double time);
/* Cancels all, now and from now on. */
void queue_close(JobQueue *queue);
