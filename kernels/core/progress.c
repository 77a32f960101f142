#include "kernels/core/progress.h"

#include <time.h>

void fsot_progress_begin(Progress *progress, const fsot_options *options) {
    *progress =
        (Progress){.callback = options->progress, .user = options->user, .caller = fsot_this_thread()};
}

bool fsot_progress_tell(Progress *progress, double done) {
    if (progress->cancelled)
        return false;
    if (!progress->callback || !fsot_is_this_thread(progress->caller))
        return true;

    if (done > progress->done)
        progress->done = done;
    if (!progress->callback(progress->user, progress->done))
        progress->cancelled = true;
    return !progress->cancelled;
}

bool fsot_progress_poll(Progress *progress) {
    return fsot_progress_tell(progress, 0);
}

double fsot_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
