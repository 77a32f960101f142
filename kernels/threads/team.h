/* Work shared among threads. They start with a call and end with it, and one that must wait sleeps, so no
 * core is kept from other programs. If a thread cannot be started, the others do its part. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { FSOT_MOST_THREADS = 256 };

/* Does one item. `thread` is below the number of threads that were asked for, and 0 for the caller's. */
typedef void (*FsotWork)(void *user, size_t index, int thread);

/* Does `count` independent items. A thread takes `grain` at a time, in rising order: some tenths of a
 * millisecond's work is enough to pay for starting it. */
void fsot_share(int threads, size_t count, size_t grain, FsotWork work, void *user);

/* Items that each need all those of the earlier phases. */
typedef struct {
    size_t count;
    /* The first item of this item's phase. */
    size_t (*phase_start)(void *user, size_t index);
    /* Once this is false, no further item starts. */
    bool (*work)(void *user, size_t index, int thread);
    void *user;
} FsotPhases;

/* For phases as short as some tens of microseconds. False if an item was. */
bool fsot_share_phases(int threads, const FsotPhases *phases);

/* Items that each need a few of the earlier ones. */
typedef struct {
    size_t count;
    /* `finished` has an entry for each item. One thread asks at a time. */
    bool (*is_ready)(void *user, size_t index, const bool *finished);
    bool (*work)(void *user, size_t index, int thread);
    /* Runs every few milliseconds on the caller's thread, while that has nothing to do. */
    void (*idle)(void *user);
    void *user;
} FsotGraph;

/* Each thread takes the first item that is ready. False if an item was, or memory ran out. */
bool fsot_share_graph(int threads, const FsotGraph *graph);
