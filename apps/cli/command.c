#include "apps/cli/command.h"

#include "apps/cli/commands.h"

#include <limits.h>
#include <string.h>

static bool command_usage(Terminal *terminal, int count, const char **words) {
    (void)terminal, (void)count, (void)words;
    print_usage(stdout);
    return true;
}

static bool command_version(Terminal *terminal, int count, const char **words) {
    (void)terminal, (void)count, (void)words;
    printf("dotwork %s\n", dotwork_version());
    return true;
}

static bool command_samples(Terminal *terminal, int count, const char **words) {
    (void)count, (void)words;
    const char *folder = task_describe(&terminal->task, "data", NULL);
    if (folder)
        printf("%s/samples\n", folder);
    return folder;
}

typedef struct {
    const char *name;
    int most_words;
    bool (*run)(Terminal *terminal, int count,
                const char **words); /* NULL: it prints the topic of its name */
} Command;

static const Command commands[] = {
    {"run", INT_MAX, command_run},
    {"check", INT_MAX, command_check},
    {"measure", INT_MAX, command_measure},
    {"studio", INT_MAX, command_studio},
    {"split", INT_MAX, command_split},
    {"join", INT_MAX, command_join},
    {"new", INT_MAX, command_new},
    {"inks", 1, command_inks},
    {"stages", 1, NULL},
    {"recipes", 0, NULL},
    {"reference", 0, NULL},
    {"schema", 0, NULL},
    {"--samples", 0, command_samples},
    {"--version", 0, command_version},
    {"--help", INT_MAX, command_usage},
    {"help", INT_MAX, command_usage},
    {"-h", INT_MAX, command_usage},
};

static bool obey(Terminal *terminal, const Command *command, int count, const char **words) {
    if (count == 1 && (!strcmp(words[0], "--help") || !strcmp(words[0], "-h")))
        return command_usage(terminal, count, words);
    if (count > command->most_words)
        return misused(&terminal->task, "too many words after '%s'; see dotwork --help", command->name);
    if (command->run)
        return command->run(terminal, count, words);
    return print_topic(&terminal->task, command->name, count ? words[0] : NULL);
}

/* Without a command, the words are a recipe and its flags, or else pictures and theirs. */
static bool dispatch(Terminal *terminal, int count, const char **words) {
    const char *first = words[0], *names[COUNT_OF(commands) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        names[i] = commands[i].name;
        if (!strcmp(names[i], first))
            return obey(terminal, &commands[i], count - 1, words + 1);
    }

    if (names_a_recipe(&terminal->task, first))
        return command_run(terminal, count, words);
    const bool is_flag_or_pipe = *first == '-' && (count > 1 || !first[1]);
    if (is_path(first) || is_ordinary_file(first) || is_flag_or_pipe)
        return command_pictures(terminal, count, words);
    return misused(&terminal->task, "unknown command '%s'; did you mean '%s'? See dotwork --help", first,
                   names[dotwork_suggest(first, names)]);
}

/* A file manager gives a dropped file as a file:// address. */
static bool read_addresses(Task *task, int count, const char **words) {
    for (int i = 0; i < count; i++) {
        if (strstr(words[i], "://"))
            words[i] = task_describe(task, "path", words[i]);
        if (!words[i])
            return false;
    }
    return true;
}

int dotwork_command(int count, const char **words, const dotwork_host *services) {
    streams_prepare();
    if (count < 2) {
        print_usage(stderr);
        return DOTWORK_MISUSE;
    }

    Terminal terminal = {.program = words[0]};
    Task *task = &terminal.task;
    dotwork_host host = services ? *services : (dotwork_host){0};
    host.lends_standard_input = true;
    terminal_listen(&terminal, &host);
    bool done = task_start_job(task, &host);
    signals_cancel(task->job);

    done = done && read_addresses(task, count - 1, words + 1) && dispatch(&terminal, count - 1, words + 1) &&
           (!fflush(stdout) || failed(task, "cannot write to standard output"));
    signals_cancel(NULL);
    task_end(task);
    signals_obey();

    if (!task_conclude(task, done))
        fprintf(stderr, "dotwork: %s\n", task->message);
    return task->status;
}
