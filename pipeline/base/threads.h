/* Loops on a run's threads. They stop with the run. */
#pragma once

#include "kernels/threads/team.h"
#include "pipeline/base/context.h"

/* The same throughout a run. Not for worker threads. */
int context_threads(Context *context);

/* A grain for items as small as a pixel. */
enum { SMALL_ITEMS = 8192 };
/* fsot_share on the context's threads. Once the run must stop it leaves the other items out, and is false. */
bool context_share(Context *context, size_t count, size_t grain, FsotWork work, void *user);

/* Items that are made side by side and then used one at a time, in order, each by the thread that made it.
 * So a thread needs room for only one. */
typedef struct {
    size_t count;
    FsotWork make;
    bool (*use)(void *user, size_t index, int thread);
    void *user;
} Relay;

/* False if an item's use is, or the run must stop. An item may then be made and not used. */
bool context_relay(Context *context, const Relay *relay);
