/* The commands that take a recipe and flags: run, check and measure. */
#include "apps/cli/commands.h"

#include <string.h>

#define UNREAD_PICTURE "a picture is piped in, but the recipe reads it only with --image -"

static bool names_standard_input(int count, const char **words) {
    for (int i = 0; i < count; i++) {
        const char *equals = strrchr(words[i], '='), *value = equals ? equals + 1 : words[i];
        if (!strcmp(value, "-") || !strcmp(value, "/dev/stdin"))
            return true;
    }
    return false;
}

static bool check(Terminal *terminal) {
    Task *task = &terminal->task;
    if (!task_did(task, dotwork_run(task->job, DOTWORK_CHECK)))
        return false;
    terminal_note(terminal, DOTWORK_SUMMARY, task_print(task, "%s is fine", task_get(task, "job.path")));
    return true;
}

static bool take_flags_and(bool (*work)(Terminal *), Terminal *terminal, int count, const char **words) {
    enum { PIPE_MILLISECONDS = 30 };
    Task *task = &terminal->task;
    if (!task_did(task, dotwork_set_words(task->job, count, words, NULL)))
        return false;
    if (task_is_on(task, "job.help"))
        return print_topic(task, "help", NULL);
    if (*task_get(task, "job.recipe"))
        return misused(task, "the recipe is named twice; --recipe is for: dotwork PICTURE... --recipe NAME");

    const bool uses_sample = *task_get(task, "job.shipped") && dotwork_get(task->job, "image", NULL) &&
                             !task_has_set(task, "image") && !names_standard_input(count, words);
    if (uses_sample && input_holds_picture(PIPE_MILLISECONDS))
        return misused(task, UNREAD_PICTURE);

    terminal_open(terminal);
    const bool done = work(terminal);
    /* The program at the pipe's other end may have been slow. */
    if (done && uses_sample && input_holds_picture(0))
        terminal_note(terminal, DOTWORK_WARNING, UNREAD_PICTURE);
    terminal_close(terminal);
    return done;
}

static bool starts_with_name(int count, const char **words) {
    return count && strncmp(words[0], "--", 2) != 0;
}

static bool open_first_word(Task *task, int count, const char **words) {
    if (!starts_with_name(count, words))
        return misused(task, "name a recipe first; dotwork recipes lists the shipped ones");
    return task_did(task, dotwork_open(task->job, words[0]));
}

bool command_run(Terminal *terminal, int count, const char **words) {
    return open_first_word(&terminal->task, count, words) &&
           take_flags_and(terminal_run, terminal, count - 1, words + 1);
}

bool command_check(Terminal *terminal, int count, const char **words) {
    return open_first_word(&terminal->task, count, words) &&
           take_flags_and(check, terminal, count - 1, words + 1);
}

bool command_measure(Terminal *terminal, int count, const char **words) {
    Task *task = &terminal->task;
    if (!starts_with_name(count, words))
        return misused(task, "name the points file first: dotwork measure POINTS.csv");
    return task_did(task, dotwork_open(task->job, "measure")) &&
           task_did(task, dotwork_set(task->job, "csv", words[0])) &&
           take_flags_and(terminal_run, terminal, count - 1, words + 1);
}
