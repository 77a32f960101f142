#include "apps/studio/queue.h"

#include <math.h>

static void cancel(Ticket *ticket) {
    ticket->is_cancelled = true;
    dotwork_cancel(ticket->job);
}

static void cancel_older(JobQueue *queue, double time) {
    if (queue->newest && queue->newest_time <= time)
        cancel(queue->newest);
    pthread_cond_broadcast(&queue->changed);
}

bool queue_enter(JobQueue *queue, Ticket *ticket, double time) {
    pthread_mutex_lock(&queue->lock);
    if (queue->is_closed || (queue->newest && queue->newest_time > time)) {
        cancel(ticket);
    } else {
        cancel_older(queue, time);
        queue->newest = ticket;
        queue->newest_time = time;
    }
    while (queue->running && !ticket->is_cancelled)
        pthread_cond_wait(&queue->changed, &queue->lock);

    const bool enters = !ticket->is_cancelled;
    if (enters) {
        queue->running = ticket;
        queue->stage = NULL;
    } else if (queue->newest == ticket) {
        queue->newest = NULL;
    }
    pthread_mutex_unlock(&queue->lock);
    return enters;
}

void queue_leave(JobQueue *queue) {
    pthread_mutex_lock(&queue->lock);
    if (queue->newest == queue->running)
        queue->newest = NULL;
    queue->running = NULL;
    queue->stage = NULL;
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}

void queue_cancel(JobQueue *queue, double time) {
    pthread_mutex_lock(&queue->lock);
    cancel_older(queue, time);
    pthread_mutex_unlock(&queue->lock);
}

void queue_close(JobQueue *queue) {
    pthread_mutex_lock(&queue->lock);
    queue->is_closed = true;
    cancel_older(queue, INFINITY);
    pthread_mutex_unlock(&queue->lock);
}
