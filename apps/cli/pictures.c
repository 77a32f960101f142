/* The short command: one recipe for each of several pictures, with results named after them. */
#include "apps/cli/commands.h"

#include <string.h>

typedef struct {
    const char **paths;
    int count;
    const char *param;   /* that takes the picture */
    const char **names;  /* of each picture's results */
    const char **faults; /* each picture's error, or NULL */
} PictureBatch;

/* Some file systems ignore case. */
static int count_name(const char *const *names, int count, const char *name) {
    int found = 0;
    for (int i = 0; i < count; i++)
        found += same_but_for_case(names[i], name);
    return found;
}

/* Pictures that would share a name get their extension, and then if need be a number. */
static bool name_results(Task *task, PictureBatch *batch) {
    const int count = batch->count;
    const char **stems = task_take(task, count, sizeof *stems);
    batch->names = task_take(task, count, sizeof *batch->names);
    if (!stems || !batch->names)
        return false;

    for (int i = 0; i < count; i++)
        stems[i] = strcmp(batch->paths[i], "-") ? file_stem_of(task, batch->paths[i]) : "picture";
    if (task_has_set(task, "job.name"))
        stems[0] = task_get(task, "job.name");

    for (int i = 0; i < count; i++) {
        const char *dot = strrchr(file_name_of(batch->paths[i]), '.');
        const bool is_shared = count_name(stems, count, stems[i]) > 1;
        const char *base = is_shared && dot ? task_print(task, "%s-%s", stems[i], dot + 1) : stems[i],
                   *name = base;
        for (int number = 2; !task->lacks_memory; number++) {
            const bool is_taken =
                count_name(batch->names, i, name) || (is_shared && count_name(stems, count, name));
            if (!is_taken)
                break;
            name = task_print(task, "%s-%d", base, number);
        }
        batch->names[i] = name;
    }
    return !task->lacks_memory;
}

/* Leaves the pictures at the front of the words. */
static bool open_recipe(Task *task, int *count, const char **words) {
    bool has_video = false, has_picture = false;
    for (int i = 0; i < *count; i++) {
        const dotwork_content content = content_of(words[i]);
        has_video |= content == DOTWORK_VIDEO;
        has_picture |= content == DOTWORK_PICTURE;
    }

    /* Among pictures, a video is the odd one out. */
    has_video &= !has_picture;
    const char *name = recipe_for_pictures(*count, words, has_video ? "animation" : "cmyk");
    return task_did(task, dotwork_open(task->job, name)) &&
           task_did(task, dotwork_set_words(task->job, *count, words, count)) &&
           (!has_video || prefer_video(task));
}

static bool plan_batch(Task *task, PictureBatch *batch) {
    batch->param = param_for_picture(task);
    if (!batch->param)
        return misused(task, "%s has no param 'image' to take a picture; see dotwork run RECIPE --help",
                       task_get(task, "job.path"));
    if (task_has_set(task, batch->param))
        return misused(task, "name the pictures without --%s, as in: dotwork photo.jpg; or use dotwork run",
                       batch->param);
    if (!batch->count)
        return misused(task, "name a picture or a command; see dotwork --help");
    if (task_has_set(task, "job.name") && batch->count > 1)
        return misused(task, "--name would give %d pictures the same results", batch->count);

    batch->faults = task_take(task, batch->count, sizeof *batch->faults);
    return batch->faults && name_results(task, batch);
}

static bool run_picture(Terminal *terminal, const PictureBatch *batch, int index) {
    Task *task = &terminal->task;
    dotwork_job *job = task->job;
    terminal_open(terminal);
    const bool done =
        task_did(task, dotwork_set(job, batch->param, path_as_value(task, batch->paths[index]))) &&
        task_did(task, dotwork_set(job, "job.name", batch->names[index])) && terminal_run(terminal);
    terminal_close(terminal);
    fflush(stdout);

    for (size_t i = 0; done && dotwork_file(job, i, NULL, NULL); i++)
        dotwork_protect(job, dotwork_file(job, i, NULL, NULL));
    return done;
}

/* A wrong flag would be as wrong for every other picture. */
static bool is_fault_of_a_flag(const Task *task, const PictureBatch *batch) {
    return task->status == DOTWORK_MISUSE && !strncmp(task->message, "--", 2) &&
           strncmp(task->message + 2, batch->param, strlen(batch->param)) != 0;
}

static bool report_faults(Task *task, const PictureBatch *batch) {
    int fault_count = 0;
    for (int i = 0; i < batch->count; i++) {
        const char *path = batch->paths[i], *fault = batch->faults[i];
        if (!fault)
            continue;
        const bool names_it = strstr(fault, path);
        fprintf(stderr, "dotwork: %s%s%s\n", names_it ? "" : path, names_it ? "" : ": ", fault);
        fault_count++;
    }
    return !fault_count || failed(task, "%d of %d pictures failed", fault_count, batch->count);
}

bool command_pictures(Terminal *terminal, int count, const char **words) {
    Task *task = &terminal->task;
    if (!open_recipe(task, &count, words))
        return false;
    if (task_is_on(task, "job.help"))
        return print_topic(task, "help", NULL);
    PictureBatch batch = {.paths = words, .count = count};
    if (!plan_batch(task, &batch))
        return false;

    /* A picture that cannot be read is left for its own run to report. */
    signals_ignore_broken_pipe();
    for (int i = 0; i < count; i++)
        dotwork_protect(task->job, words[i]);

    for (int i = 0; i < count; i++) {
        if (run_picture(terminal, &batch, i))
            continue;
        if (count == 1 || signals_have_come() || is_fault_of_a_flag(task, &batch))
            return false;
        batch.faults[i] = task_print(task, "%s", task->message);
    }
    return report_faults(task, &batch);
}
