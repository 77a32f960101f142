/* What a command, or one request to the studio, works with: a job, memory with one clean-up, and an error. */
#pragma once

#include "pipeline/dotwork.h"

#include <stdbool.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))

/* It starts as zeros. A function that takes one and fails leaves the cause in it. */
typedef struct {
    dotwork_job *job; /* NULL until it is started */
    struct CleanUp *newest;
    bool lacks_memory;
    dotwork_status status;
    char message[2048];
} Task;

bool task_start_job(Task *task, const dotwork_host *host);
/* Cleans up, the newest first. */
void task_end(Task *task);

/* Has task_end call `clean_up`. If that cannot be arranged, or the object is NULL, memory has run out. */
bool task_defer(Task *task, void (*clean_up)(void *), void *object);
/* Zeroed. */
void *task_take(Task *task, size_t count, size_t size);
/* Never NULL: empty when memory runs out. */
const char *task_print(Task *task, const char *format, ...) PRINTF_LIKE(2);

typedef struct {
    const char **list;
    int count;
} Words;

/* It keeps the pointer. */
bool words_add(Task *task, Words *words, const char *word);

void task_set_error(Task *task, dotwork_status status, const char *format, ...) PRINTF_LIKE(3);

static inline bool task_failure(void) {
    return false;
}

/* Each is false, so that `return failed(...)` ends a function. */
#define failed(task, ...) (task_set_error(task, DOTWORK_FAILED, __VA_ARGS__), task_failure())
#define misused(task, ...) (task_set_error(task, DOTWORK_MISUSE, __VA_ARGS__), task_failure())

/* For the status of a call on its job. */
bool task_did(Task *task, dotwork_status status);
/* Sets the final status. True if all went well. */
bool task_conclude(Task *task, bool done);

/* These ask its job. A description lasts as long as the task, and is NULL on failure. */
const char *task_describe(Task *task, const char *topic, const char *subject);
/* Never NULL. */
const char *task_get(const Task *task, const char *flag);
bool task_has_set(const Task *task, const char *flag);
bool task_is_on(const Task *task, const char *flag);
