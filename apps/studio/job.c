/* Turns what the page asks for into a command's words, and runs them. */
#include "apps/studio/studio.h"

#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static void add_flag(PageJob *job, const char *name, const char *value) {
    Task *task = job->task;
    if (*value == '-' || !*value) {
        words_add(task, &job->words, task_print(task, "--%s=%s", name, value));
        return;
    }
    words_add(task, &job->words, task_print(task, "--%s", name));
    words_add(task, &job->words, value);
}

typedef enum { PARAMS, KEYS, FLAGS, GROUP_COUNT } Group;

static bool may_set(const PageJob *job, Group group, const char *name) {
    if (strchr(name, '='))
        return false;
    if (group == PARAMS)
        return strncmp(name, "job.", strlen("job.")) != 0 && dotwork_get(job->task->job, name, NULL);
    return group == KEYS || !strcmp(name, "seed") || !strcmp(name, "quality");
}

static bool add_setting(PageJob *job, Group group, const char *name, const char *value) {
    Task *task = job->task;
    if (!value || !may_set(job, group, name))
        return misused(task, "this recipe has no setting '%s' that takes text", name);
    /* A saved recipe would take it for a param. */
    if (value[strspn(value, " ")] == '$')
        return misused(task, "--%s%s: a value cannot start with $", group == KEYS ? "set " : "", name);

    if (group == KEYS)
        add_flag(job, "set", task_print(task, "%s=%s", name, value));
    else
        add_flag(job, name, value);
    return true;
}

/* As in the short command, results are named after the picture. */
static void add_name(PageJob *job, const json_t *params) {
    const char *param = param_for_picture(job->task);
    const char *path = param ? json_string_value(json_object_get(params, param)) : NULL;
    if (!path || !access_allows(&job->studio->access, path) || !is_ordinary_file(path) ||
        dotwork_get(job->task->job, "name", NULL))
        return;

    const char *stem = file_stem_of(job->task, path);
    if (*stem != '~')
        add_flag(job, "name", stem);
}

static bool apply_settings(PageJob *job, const json_t *asked) {
    static const char *const groups[] = {[PARAMS] = "params", [KEYS] = "keys", [FLAGS] = "flags"};
    Task *task = job->task;
    for (Group group = 0; group < GROUP_COUNT; group++) {
        const char *name;
        const json_t *value;
        json_object_foreach (json_object_get(asked, groups[group]), name, value) {
            if (!add_setting(job, group, name, json_string_value(value)))
                return false;
        }
    }

    add_name(job, json_object_get(asked, "params"));
    const Words *fixed = &job->studio->fixed_words;
    for (int i = 0; i < fixed->count; i++)
        words_add(task, &job->words, fixed->list[i]);

    int other_count;
    if (task->lacks_memory ||
        !task_did(task, dotwork_set_words(task->job, job->words.count, job->words.list, &other_count)))
        return false;
    return !other_count || misused(task, "'%s' is neither true nor false", job->words.list[0]);
}

static void hear_note(void *user, dotwork_note kind, const char *text) {
    PageJob *job = user;
    if (kind == DOTWORK_WILL_WRITE)
        words_add(job->task, &job->files, task_print(job->task, "%s", text));
    if (kind == DOTWORK_WARNING || kind == DOTWORK_SUMMARY)
        json_array_append_new(kind == DOTWORK_WARNING ? job->warnings : job->summary, json_text(text));
}

static void hear_progress(void *user, const char *stage, double done) {
    JobQueue *queue = ((PageJob *)user)->queue;
    queue->stage = stage;
    queue->done = done;
}

/* The refusal is the same whether or not the file exists. */
static const char *check_path(void *user, const char *path) {
    const PageJob *job = user;
    if (access_allows(&job->studio->access, path))
        return NULL;
    return task_print(
        job->task,
        "the studio has not been given %s; drop that file on the page, or name it on the command line", path);
}

PageJob *page_job_open(Studio *studio, Task *task, const json_t *asked) {
    PageJob *job = task_take(task, 1, sizeof *job);
    if (!job)
        return NULL;
    *job = (PageJob){studio, task, .recipe_word = json_string_value(json_object_get(asked, "recipe")),
                     .summary = task_adopt_json(task, json_array()),
                     .warnings = task_adopt_json(task, json_array())};
    if (!job->recipe_word) {
        task_set_error(task, DOTWORK_MISUSE, "no recipe is named");
        return NULL;
    }

    const dotwork_host host = {job, studio->cache, .note = hear_note, .progress = hear_progress,
                               .check_path = check_path};
    const bool is_open = task_start_job(task, &host) &&
                         task_did(task, dotwork_open(task->job, job->recipe_word)) &&
                         apply_settings(job, asked);
    return is_open ? job : NULL;
}

typedef struct {
    dotwork_job *job;
    dotwork_purpose purpose;
    dotwork_status status;
} Running;

/* Zooming, and the browser itself, then go first. On Linux this holds for one thread and those it starts. */
static void *run_politely(void *user) {
    enum { NICENESS = 10 };
    Running *running = user;
    setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + NICENESS);
    running->status = dotwork_run(running->job, running->purpose);
    return NULL;
}

bool page_job_run(PageJob *job, const json_t *asked, JobQueueName queue, dotwork_purpose purpose) {
    Task *task = job->task;
    if (!task_did(task, dotwork_set(task->job, "job.out", job->studio->work_folder)))
        return false;
    dotwork_sketch_frame(task->job, index_at(asked, "frame"));

    job->queue = &job->studio->queues[queue];
    job->ticket.job = task->job;
    job->is_in_queue = queue_enter(job->queue, &job->ticket, number_at(asked, "time"));
    if (!job->is_in_queue) {
        task_set_error(task, DOTWORK_CANCELLED, "cancelled");
        return false;
    }

    Running running = {task->job, .purpose = purpose};
    pthread_t thread;
    if (purpose != DOTWORK_SKETCH && !pthread_create(&thread, NULL, run_politely, &running))
        pthread_join(thread, NULL);
    else
        running.status = dotwork_run(task->job, purpose);
    return task_did(task, running.status);
}

void page_job_leave(PageJob *job) {
    if (job->is_in_queue)
        queue_leave(job->queue);
    job->is_in_queue = false;
}
