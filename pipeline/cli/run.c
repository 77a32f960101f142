/* The commands that take a recipe and flags: run, check and measure. */
#include "pipeline/cli/cli.h"
#include "pipeline/cli/terminal.h"

typedef struct {
    const char *out;
    long seed, threads;
    int quality, backend, simd;
    bool quiet, help;
} Flags;

static const char *const qualities[] = {
    [FSOT_NORMAL] = "normal", [FSOT_DRAFT] = "draft", [FSOT_BEST] = "best", NULL};
static const char *const backends[] = {
    [FSOT_BACKEND_AUTO] = "auto", [FSOT_BACKEND_CPU] = "cpu", [FSOT_BACKEND_CUDA] = "cuda", NULL};
static const char *const instruction_sets[] = {[FSOT_SIMD_AUTO] = "auto",
                                               [FSOT_SIMD_PORTABLE] = "portable",
                                               [FSOT_SIMD_AVX2] = "avx2",
                                               [FSOT_SIMD_AVX512] = "avx512",
                                               NULL};

static const Parameter flag_table[] = {
    KEY(Flags, out, PATH, "output", "Folder for the results"),
    KEY(Flags, seed, COUNT, "0", "Random seed", RANGE(0, 9e15)),
    KEY(Flags, threads, COUNT, "auto", "Threads", RANGE(0, 1024)),
    KEY(Flags, quality, CHOICE, "normal", "Time against quality", .choices = qualities),
    KEY(Flags, backend, CHOICE, "auto", "Where to solve", .choices = backends),
    KEY(Flags, simd, CHOICE, "auto", "Instruction set", .choices = instruction_sets),
    KEY(Flags, quiet, SWITCH, "false", "No progress or summary"),
    KEY(Flags, help, SWITCH, "false", "List the recipe's params"),
    {0}};

static bool is_own_flag(const char *name) {
    return find_name(own_flags, &(Suggestion){.wrong = name}) >= 0;
}

/* A param whose default is true or false may stand alone, as --loop does. */
static bool is_switch(const Recipe *recipe, const char *name) {
    const Node *value = node_find(&recipe->variables, name);
    return value && (same_name(value->text, "true") || same_name(value->text, "false"));
}

static const char *long_form(const char *word) {
    if (!strcmp(word, "-h"))
        return "--help";
    return strcmp(word, "-q") ? word : "--quiet";
}

/* `own` is filled from the back, so that the last of a repeated flag is found first. */
static bool apply_flag(Recipe *recipe, Node *own, const char *name, const char *value) {
    Pool *pool = recipe->pool;
    if (!value && (is_own_flag(name) || node_find(&recipe->variables, name)))
        return misuse(pool->context, "--%s needs a value", name);
    if (same_name(name, "set"))
        return recipe_set_key(recipe, value);
    if (!is_own_flag(name))
        return recipe_set_param(recipe, name, value);

    Node origin = {.source = pool_print(pool, "--%s", name)};
    own->items -= 2;
    own->count += 2;
    own->items[0] = node_from_text(pool, name, &origin);
    own->items[1] = node_from_text(pool, value, &origin);
    return true;
}

static bool read_flags(Recipe *recipe, int count, char **words, Flags *flags) {
    Pool *pool = recipe->pool;
    const Node **room = pool_take(pool, count, 2 * sizeof(Node *));
    if (!room)
        return false;
    Node own = {.kind = NODE_MAP, .source = "flags", .items = room + 2 * (size_t)count};

    for (int i = 0; i < count; i++) {
        const char *word = long_form(words[i]);
        if (strncmp(word, "--", 2) != 0)
            return misuse(pool->context,
                          "unexpected '%s'; flags are written --NAME VALUE, as in --image photo.jpg", word);
        const char *equals = strchr(word, '='), *value = equals ? equals + 1 : NULL;
        const char *name = pool_print(pool, "%.*s", (int)strcspn(word + 2, "="), word + 2);

        bool alone = i + 1 == count || !strncmp(words[i + 1], "--", 2);
        if (!value &&
            (same_name(name, "quiet") || same_name(name, "help") || (alone && is_switch(recipe, name))))
            value = "true";
        if (!value && !alone)
            value = words[++i];
        if (!apply_flag(recipe, &own, name, value))
            return false;
    }
    return parameters_read(&(Scope){.pool = pool}, flag_table, &own, flags);
}

static bool take_recipe(Recipe *recipe, int count, char **words, bool check_only) {
    Context *context = recipe->pool->context;
    Flags flags = {0};
    if (!read_flags(recipe, count, words, &flags))
        return false;
    if (flags.help) {
        print_recipe_help(recipe);
        return true;
    }

    const Settings settings = {
        .folder = flags.out,
        .name = stem_of(recipe->pool, recipe->path),
        .solver = {
            .quality = flags.quality, .seed = flags.seed, .backend = flags.backend, .simd = flags.simd}};
    Terminal terminal;
    context->threads = (int)flags.threads;
    context->listener = terminal_open(&terminal, recipe->pool, flags.quiet);
    double started = seconds_now();

    bool done = (check_only ? engine_check : engine_run)(context, recipe, &settings);
    if (done && check_only)
        summarise(context, "%s is fine", recipe->path);
    else if (done)
        summarise(context, "done in %.2f s", seconds_now() - started);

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
    return open_recipe(pool, words[0], &recipe) && take_recipe(&recipe, count - 1, words + 1, check_only);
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
