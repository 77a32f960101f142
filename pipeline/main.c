#include "pipeline/cli/cli.h"

#include <string.h>

static bool print_stages(const char *name, Error *error) {
    const Stage *named = name ? stage_find(name, error) : NULL;
    if (named)
        print_stage_help(named);
    for (const Stage *const *stage = all_stages; !name && *stage; stage++)
        printf("%-12s %s\n", (*stage)->name, (*stage)->about);
    return named || !name;
}

static bool dispatch(const char *command, int count, char **words, Pool *pool, Error *error) {
    bool wants_help = count == 1 && (!strcmp(words[0], "--help") || !strcmp(words[0], "-h"));
    if (wants_help || !strcmp(command, "--help") || !strcmp(command, "-h") || !strcmp(command, "help")) {
        print_usage(stdout);
        return true;
    }
    if (!strcmp(command, "run") || !strcmp(command, "check") || !strcmp(command, "measure"))
        return command_run(*command == 'r'   ? RUN
                           : *command == 'c' ? CHECK
                                             : MEASURE,
                           count, words, pool, error);
    if (!strcmp(command, "new"))
        return command_new(count, words, pool, error);
    if (!strcmp(command, "stages") && count <= 1)
        return print_stages(count ? words[0] : NULL, error);
    if (!strcmp(command, "recipes") && !count)
        return print_recipes(pool, error);
    if (!strcmp(command, "reference") && !count)
        return print_reference(pool, error);
    if (!strcmp(command, "schema") && !count) {
        print_schema();
        return true;
    }
    if (!strcmp(command, "--version"))
        return puts("dotwork " DOTWORK_VERSION) >= 0;
    Suggestion suggestion = {.wrong = command};
    char name[16];
    for (int i = 0; choice_name("run|check|measure|new|stages|recipes|reference|schema|--version|--help", i,
                                name, sizeof name);
         i++)
        suggest(&suggestion, name);
    return suggestion.distance ? misuse(error, "unknown command '%s'; did you mean '%s'? See dotwork --help",
                                        command, suggestion.best)
                               : misuse(error, "too many words after '%s'; see dotwork --help", command);
}

int main(int count, char **words) {
    if (count < 2) {
        print_usage(stderr);
        return STATUS_MISUSE;
    }
    output_install_cleanup();
    Pool pool = {0};
    Error error = {.status = STATUS_FAILED};
    bool done = dispatch(words[1], count - 2, words + 2, &pool, &error) &&
                (!fflush(stdout) || fail(&error, "cannot write to standard output"));
    pool_free(&pool);
    if (!done)
        fprintf(stderr, "dotwork: %s\n", error.message);
    return done ? 0 : error.status;
}
