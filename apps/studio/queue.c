#include "apps/studio/queue.h"

#include <math.h>

static void cancel_older(Lane *lane, double time) {
    if (lane->newest && lane->newest_time <= time)
        context_cancel(lane->newest);
    pthread_cond_broadcast(&lane->changed);
}

bool lane_enter(Lane *lane, Context *context, double time) {
    pthread_mutex_lock(&lane->lock);
    if (lane->is_closed || (lane->newest && lane->newest_time > time)) {
        context_cancel(context);
    } else {
        cancel_older(lane, time);
        lane->newest = context;
        lane->newest_time = time;
    }
    while (lane->running && !context->cancelled)
        pthread_cond_wait(&lane->changed, &lane->lock);

    const bool enters = !context->cancelled;
    if (enters) {
        lane->running = context;
        lane->stage = NULL;
    } else if (lane->newest == context) {
        lane->newest = NULL;
    }
    pthread_mutex_unlock(&lane->lock);
    return enters;
}

void lane_leave(Lane *lane) {
    pthread_mutex_lock(&lane->lock);
    if (lane->newest == lane->running)
        lane->newest = NULL;
    lane->running = NULL;
    lane->stage = NULL;
    pthread_cond_broadcast(&lane->changed);
    pthread_mutex_unlock(&lane->lock);
}

void lane_cancel(Lane *lane, double time) {
    pthread_mutex_lock(&lane->lock);
    cancel_older(lane, time);
    pthread_mutex_unlock(&lane->lock);
}

void lane_close(Lane *lane) {
    pthread_mutex_lock(&lane->lock);
    lane->is_closed = true;
    cancel_older(lane, INFINITY);
    pthread_mutex_unlock(&lane->lock);
}
