#include "pipeline/api/flags.h"

#include "apps/cli/cli.h"
#include "pipeline/api/hints.h"

#include <string.h>

const char *const qualities[] = {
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
    KEY(Flags, name, PATH, "auto", "What the results are called"),
    KEY(Flags, recipe, PATH, "auto", "For the short command"),
    KEY(Flags, seed, COUNT, "0", "Random seed", RANGE(0, 9e15)),
    KEY(Flags, threads, COUNT, "auto", "Threads", RANGE(0, 1024)),
    KEY(Flags, quality, CHOICE, "normal", "Time against quality", .choices = qualities),
    KEY(Flags, backend, CHOICE, "auto", "Where to solve", .choices = backends),
    KEY(Flags, simd, CHOICE, "auto", "Instruction set", .choices = instruction_sets),
    KEY(Flags, quiet, SWITCH, "false", "No progress or summary"),
    KEY(Flags, help, SWITCH, "false", "List the recipe's params"),
    {0}};

/* A recipe's param may have the name of one of the last two, and then that is what the flag sets. */
static bool is_own_flag(const Recipe *recipe, const char *name) {
    if (find_name(own_flags, &(Suggestion){.wrong = name}) >= 0)
        return true;
    return (same_name(name, "name") || same_name(name, "recipe")) && !node_find(&recipe->variables, name);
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
    const bool is_own = is_own_flag(recipe, name), is_param = node_find(&recipe->variables, name);
    if (!value && (is_own || is_param))
        return misuse(pool->context, "--%s needs a value", name);
    if (same_name(name, "set"))
        return recipe_set_key(recipe, value);
    if (!is_own)
        return (is_param || !hint_at_flag(recipe, name, value)) && recipe_set_param(recipe, name, value);

    Node origin = {.source = pool_print(pool, "--%s", name)};
    own->items -= 2;
    own->count += 2;
    own->items[0] = node_from_text(pool, name, &origin);
    own->items[1] = node_from_text(pool, value, &origin);
    return true;
}

/* Whether the word after a flag is its value. After a switch, a file is not. */
static bool takes_next(const Recipe *recipe, const char *name, const char *next) {
    if (!next || !strncmp(long_form(next), "--", 2) || same_name(name, "quiet") || same_name(name, "help"))
        return false;
    return !is_switch(recipe, name) || !names_a_file(next);
}

static bool check_name(Context *context, const char *name) {
    return !name || !strchr(name, '/') || misuse(context, "--name takes no folder; give that with --out");
}

bool read_flags(Recipe *recipe, int count, char **words, Flags *flags) {
    Pool *pool = recipe->pool;
    const Node *defaults = &recipe->flags;
    const Node **room = pool_take(pool, 2 * (size_t)count + defaults->count, sizeof(Node *));
    *flags = (Flags){.strays = pool_take(pool, count, sizeof(char *))};
    if (!room || !flags->strays)
        return false;
    Node own = {.kind = NODE_MAP, .source = "flags", .items = room + 2 * (size_t)count};
    while (own.count < defaults->count) {
        own.items[own.count] = defaults->items[own.count];
        own.count++;
    }

    for (int i = 0; i < count; i++) {
        const char *word = long_form(words[i]);
        if (strncmp(word, "--", 2) != 0) {
            flags->strays[flags->stray_count++] = words[i];
            continue;
        }

        const char *equals = strchr(word, '='), *value = equals ? equals + 1 : NULL;
        const char *name = pool_print(pool, "%.*s", (int)strcspn(word + 2, "="), word + 2);
        if (!value && takes_next(recipe, name, i + 1 < count ? words[i + 1] : NULL))
            value = words[++i];
        else if (!value && (same_name(name, "quiet") || same_name(name, "help") || is_switch(recipe, name)))
            value = "true";

        if (!flags->stray_count)
            flags->before_strays = name;
        if (!apply_flag(recipe, &own, name, value))
            return false;
    }
    return parameters_read(&(Scope){.pool = pool}, flag_table, &own, flags) &&
           check_name(pool->context, flags->name) && !hint_at_out(pool, flags->out);
}

Settings settings_of(const Recipe *recipe, const Flags *flags) {
    return (Settings){
        .folder = flags->out,
        .name = flags->name ? flags->name : stem_of(recipe->pool, recipe->path),
        .solver = {
            .quality = flags->quality, .seed = flags->seed, .backend = flags->backend, .simd = flags->simd}};
}

int match_flag(const char *name, int count, char **words, const char **value) {
    const size_t length = strlen(name);
    if (strncmp(words[0], name, length) != 0 || (words[0][length] && words[0][length] != '='))
        return 0;
    const bool is_joined = words[0][length];
    *value = is_joined ? words[0] + length + 1 : count > 1 ? words[1] : "";
    return is_joined || count == 1 ? 1 : 2;
}
