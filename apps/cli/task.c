#include "apps/cli/task.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct CleanUp {
    struct CleanUp *older;
    void (*clean_up)(void *);
    void *object;
} CleanUp;

bool task_defer(Task *task, void (*clean_up)(void *), void *object) {
    CleanUp *entry = object ? malloc(sizeof *entry) : NULL;
    if (entry) {
        *entry = (CleanUp){task->newest, clean_up, object};
        task->newest = entry;
        return true;
    }
    if (object)
        clean_up(object);
    task->lacks_memory = true;
    return false;
}

void task_end(Task *task) {
    while (task->newest) {
        CleanUp *entry = task->newest;
        task->newest = entry->older;
        entry->clean_up(entry->object);
        free(entry);
    }
    task->job = NULL;
}

static void free_job(void *job) {
    dotwork_free(job);
}

bool task_start_job(Task *task, const dotwork_host *host) {
    dotwork_job *job = dotwork_new(host);
    task->job = task_defer(task, free_job, job) ? job : NULL;
    return task->job;
}

void *task_take(Task *task, size_t count, size_t size) {
    void *block = calloc(count ? count : 1, size);
    return task_defer(task, free, block) ? block : NULL;
}

const char *task_print(Task *task, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);

    char *text = task_take(task, (size_t)length + 1, 1);
    if (!text)
        return "";
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

bool words_add(Task *task, Words *words, const char *word) {
    const bool is_full = !(words->count & (words->count - 1));
    if (is_full) {
        const char **list = task_take(task, 2 * (size_t)words->count, sizeof *list);
        if (!list)
            return false;
        for (int i = 0; i < words->count; i++)
            list[i] = words->list[i];
        words->list = list;
    }
    words->list[words->count++] = word;
    return true;
}

void task_set_error(Task *task, dotwork_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(task->message, sizeof task->message, format, arguments);
    va_end(arguments);
    task->status = status;
}

bool task_did(Task *task, dotwork_status status) {
    if (status != DOTWORK_DONE)
        task_set_error(task, status, "%s", dotwork_message(task->job));
    return status == DOTWORK_DONE && !task->lacks_memory;
}

bool task_conclude(Task *task, bool done) {
    if (task->lacks_memory)
        return failed(task, "out of memory");
    if (done)
        task->status = DOTWORK_DONE;
    return done;
}

const char *task_describe(Task *task, const char *topic, const char *subject) {
    const char *text;
    if (!task_did(task, dotwork_describe(task->job, topic, subject, &text)))
        return NULL;
    text = task_print(task, "%s", text);
    return task->lacks_memory ? NULL : text;
}

const char *task_get(const Task *task, const char *flag) {
    const char *value = dotwork_get(task->job, flag, NULL);
    return value ? value : "";
}

bool task_has_set(const Task *task, const char *flag) {
    int is_set;
    dotwork_get(task->job, flag, &is_set);
    return is_set;
}

bool task_is_on(const Task *task, const char *flag) {
    return !strcmp(task_get(task, flag), "true");
}
