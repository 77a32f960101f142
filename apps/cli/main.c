#include "apps/cli/cli.h"
#include "apps/cli/signals.h"

#include <string.h>

static bool command_stages(Pool *pool, int count, char **words) {
    return print_stages(pool->context, count ? words[0] : NULL);
}

static bool show_usage(Pool *pool) {
    (void)pool;
    print_usage(stdout);
    return true;
}

static bool show_schema(Pool *pool) {
    (void)pool;
    print_schema();
    return true;
}

static bool show_version(Pool *pool) {
    (void)pool;
    return puts("dotwork " DOTWORK_VERSION) >= 0;
}

typedef struct {
    const char *name;
    int most_words;
    bool (*run)(Pool *pool, int count, char **words);
    bool (*show)(Pool *pool); /* in place of `run`, for one that reads no words */
} Command;

static const Command commands[] = {
    {"run", INT_MAX, .run = command_run},
    {"check", INT_MAX, .run = command_check},
    {"measure", INT_MAX, .run = command_measure},
    {"studio", INT_MAX, .run = command_studio},
    {"split", INT_MAX, .run = command_split},
    {"join", INT_MAX, .run = command_join},
    {"new", INT_MAX, .run = command_new},
    {"inks", 1, .run = command_inks},
    {"stages", 1, .run = command_stages},
    {"recipes", 0, .show = print_recipes},
    {"reference", 0, .show = print_reference},
    {"schema", 0, .show = show_schema},
    {"--samples", 0, .show = print_samples_folder},
    {"--version", 0, .show = show_version},
    {"--help", INT_MAX, .show = show_usage},
    {"help", INT_MAX, .show = show_usage},
    {"-h", INT_MAX, .show = show_usage},
};

/* Without a command, the words are a recipe and its flags, or else pictures and theirs. */
static bool dispatch(Pool *pool, int all_count, char **all_words) {
    const char *name = all_words[0];
    const int count = all_count - 1;
    char **words = all_words + 1;

    Suggestion suggestion = {.wrong = name};
    for (const Command *command = commands; command < commands + COUNT_OF(commands); command++) {
        suggest(&suggestion, command->name);
        if (strcmp(command->name, name) != 0)
            continue;
        if (count == 1 && (!strcmp(words[0], "--help") || !strcmp(words[0], "-h")))
            return show_usage(pool);
        if (count > command->most_words)
            return misuse(pool->context, "too many words after '%s'; see dotwork --help", name);
        return command->run ? command->run(pool, count, words) : command->show(pool);
    }

    if (names_a_recipe(pool, name))
        return command_run(pool, all_count, all_words);
    if (names_a_file(name) || file_stamp(name, &(FileStamp){0}) || (*name == '-' && (count || !name[1])))
        return command_pictures(pool, all_count, all_words);
    return misuse(pool->context, "unknown command '%s'; did you mean '%s'? See dotwork --help", name,
                  suggestion.best);
}

int main(int count, char **words) {
    if (count < 2) {
        print_usage(stderr);
        return DOTWORK_MISUSE;
    }

    static Context context;
    context.standard_input = stdin;

    context.status = DOTWORK_FAILED;
    signals_cancel(&context);

    Pool pool = {.context = &context};
    for (int i = 1; i < count; i++)
        words[i] = (char *)path_of_address(&pool, words[i]);
    bool done = dispatch(&pool, count - 1, words + 1) &&
                (!fflush(stdout) || fail(&context, "cannot write to standard output"));
    pool_free(&pool);
    signals_obey();

    if (!context_conclude(&context, done))
        fprintf(stderr, "dotwork: %s\n", context.message);
    return context.status;
}
