/* The commands that take a recipe and flags: run, check and measure. */
#include "apps/cli/cli.h"
#include "apps/cli/terminal.h"
#include "pipeline/api/hints.h"

#include <string.h>

#define UNREAD_PICTURE "a picture is piped in, but the recipe reads it only with --image -"

static bool take_recipe(Recipe *recipe, int count, char **words, bool check_only) {
    enum { PIPE_MILLISECONDS = 30 };
    Context *context = recipe->pool->context;
    Flags flags;
    if (!read_flags(recipe, count, words, &flags) || hint_at_strays(recipe, &flags))
        return false;
    if (flags.help) {
        print_recipe_help(recipe);
        return true;
    }
    if (flags.recipe)
        return misuse(context,
                      "the recipe is named twice; --recipe is for: dotwork PICTURE... --recipe NAME");
    if (picture_is_unread(recipe, PIPE_MILLISECONDS))
        return misuse(context, UNREAD_PICTURE);

    const Settings settings = settings_of(recipe, &flags);
    Terminal terminal;
    context->threads = (int)flags.threads;
    context->listener = terminal_open(&terminal, recipe->pool, flags.quiet);
    double started = fsot_seconds();

    bool done = (check_only ? engine_check : engine_run)(context, recipe, &settings);
    if (done && check_only)
        summarise(context, "%s is fine", recipe->path);
    else if (done)
        summarise(context, "done in %.2f s", fsot_seconds() - started);
    /* The program at the pipe's other end may have been slow. */
    if (done && picture_is_unread(recipe, 0))
        warn(context, UNREAD_PICTURE);

    terminal_close(&terminal);
    context->listener = (Listener){0};
    return done;
}

static bool starts_with_name(int count, char **words) {
    return count && strncmp(words[0], "--", 2) != 0;
}

static bool take_named_recipe(Pool *pool, int count, char **words, bool check_only) {
    if (!starts_with_name(count, words))
        return misuse(pool->context, "name a recipe first; dotwork recipes lists the shipped ones");
    Recipe recipe;
    return !hint_at_recipe(pool, words[0]) && open_recipe(pool, words[0], &recipe) &&
           take_recipe(&recipe, count - 1, words + 1, check_only);
}

bool command_run(Pool *pool, int count, char **words) {
    return take_named_recipe(pool, count, words, false);
}

bool command_check(Pool *pool, int count, char **words) {
    return take_named_recipe(pool, count, words, true);
}

bool command_measure(Pool *pool, int count, char **words) {
    if (!starts_with_name(count, words))
        return misuse(pool->context, "name the points file first: dotwork measure POINTS.csv");
    Recipe recipe;
    return open_recipe(pool, "measure", &recipe) && recipe_set_param(&recipe, "csv", words[0]) &&
           take_recipe(&recipe, count - 1, words + 1, false);
}
