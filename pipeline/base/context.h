/* What one run knows of its host: threads, cancellation, and where progress, messages and errors go.
 *
 * A function that can fail returns false or NULL, and leaves the cause in the context. One that finds the run
 * cancelled, or memory short, need only stop: the context knows why. Runs share nothing but a cache. */
#pragma once

#include "pipeline/dotwork.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

typedef struct Context Context;

/* Each is optional, and is called on the thread that called the engine, in the "C" locale. A text is one
 * line.
 */
typedef struct {
    void *user;
    void (*warning)(void *user, const char *text);
    void (*summary)(void *user, const char *text);
    void (*file)(void *user, const char *path); /* that the run is going to write */
    /* `done` is from 0 to 1. It may be called thousands of times a second. */
    void (*progress)(void *user, const char *stage, double done);
    void (*stage_done)(void *user, const char *stage, bool from_cache);
    /* A View, and that of the original which it was made from, or NULL. Both are values for the host to hold.
     */
    void (*view)(void *user, const char *title, const void *view, const void *original);

    void (*plan)(void *user, const void *plan); /* a FilmPlan, when a film has been checked */
} Listener;

/* It starts as zeros, but for the first paragraph. */
struct Context {
    int threads; /* 0: one for each core */
    Listener listener;
    dotwork_host host;           /* for the paths that it allows, and what it does in place of a library */
    const struct Givens *givens; /* or NULL */
    FILE *standard_input;        /* what the path "-" reads; NULL refuses it */

    atomic_bool cancelled;
    const char *_Atomic shortage; /* says what the run lacks: memory, or a library; or NULL */
    dotwork_status status;
    char message[2048];
    bool is_located; /* the message starts with the line or the flag at fault */

    const char *stage;       /* that is at work */
    struct Journal *journal; /* keeps its messages for the cache */
};

/* Safe on any thread, and in a signal handler. */
static inline void context_cancel(Context *context) {
    context->cancelled = true;
}

/* False once the run must stop. Long loops ask every few milliseconds, on any thread. */
static inline bool context_continues(const Context *context) {
    return !atomic_load_explicit(&context->cancelled, memory_order_relaxed) &&
           !atomic_load_explicit(&context->shortage, memory_order_relaxed);
}

/* Reports progress, and returns context_continues. Not for worker threads. */
bool context_progress(Context *context, double done);

/* Whether the host lets the run touch a path that it has been given. */
bool context_may_read(Context *context, const char *path);

void context_fail(Context *context, dotwork_status status, const char *format, ...) PRINTF_LIKE(3);
void context_prefix(Context *context, const char *format, ...) PRINTF_LIKE(2);
/* Ends a piece of work: sets the status, and words a cancellation or a shortage. True if all went well.
 */
bool context_conclude(Context *context, bool done);

static inline bool failure(void) {
    return false;
}

/* Each is false, so that `return fail(...)` ends a function. */
#define fail(context, ...) (context_fail(context, DOTWORK_FAILED, __VA_ARGS__), failure())
#define misuse(context, ...) (context_fail(context, DOTWORK_MISUSE, __VA_ARGS__), failure())
/* Says where an error already set came from. */
#define prefix_error(context, ...) (context_prefix(context, __VA_ARGS__), failure())

/* Fails, on any thread. The message must last. */
static inline bool context_lacks(Context *context, const char *message) {
    context->shortage = message;
    return false;
}

static inline bool no_memory(Context *context) {
    return context_lacks(context, "out of memory; try fewer points, a smaller picture or a lower dpi");
}
