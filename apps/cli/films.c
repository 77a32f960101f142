/* The commands that split a film at its cuts, and join its parts. */
#include "apps/cli/commands.h"

#include <string.h>

/* What each part's command starts with. NULL on failure. */
static const char *common_command(Terminal *terminal, int count, const char **words) {
    Task *task = &terminal->task;
    const char *command = for_shell(task, own_command(task, terminal->program));
    for (int i = 0; i < count; i++) {
        if (strchr(words[i], '\n')) {
            task_set_error(task, DOTWORK_MISUSE,
                           "each part's command must fit on a line, so no name may hold a line break");
            return NULL;
        }
        command =
            task_print(task, "%s %s", command, for_shell(task, i ? words[i] : path_as_value(task, words[i])));
    }
    return command;
}

bool command_split(Terminal *terminal, int count, const char **words) {
    Task *task = &terminal->task;
    dotwork_job *job = task->job;
    const char *most_parts = take_flag("--parts", &count, words);
    if (!count || content_of(words[0]) != DOTWORK_VIDEO)
        return misused(task, "name a video first: dotwork split FILM [--parts N] [FLAG]...");

    const char *command = common_command(terminal, count, words);
    int other_count;
    if (!command || !task_did(task, dotwork_open(job, recipe_for_pictures(count, words, "animation"))) ||
        !task_did(task, dotwork_set(job, "frames", path_as_value(task, words[0]))) ||
        !task_did(task, dotwork_set(job, "job.name", file_stem_of(task, words[0]))) ||
        !task_did(task, dotwork_set_words(job, count - 1, words + 1, &other_count)))
        return false;
    if (other_count)
        return misused(task, "unexpected '%s'; split takes one film", words[1]);

    const char *line = task_describe(task, "parts", most_parts);
    for (; line && *line; line = strchr(line, '\n') + 1)
        printf("%s %.*s\n", command, (int)strcspn(line, "\n"), line);
    return line;
}

bool command_join(Terminal *terminal, int count, const char **words) {
    Task *task = &terminal->task;
    if (!task_did(task, dotwork_set_words(task->job, count, words, &count)))
        return false;
    if (count < 2)
        return misused(task, "write: dotwork join FILM PART... [--out DIR] [--name NAME]");

    terminal_open(terminal);
    if (!task_did(task, dotwork_join(task->job, words[0], words + 1, count - 1)))
        return false;
    terminal_close(terminal);
    return true;
}
