#include "pipeline/api/flags.h"

#include "pipeline/api/hints.h"

#include <inttypes.h>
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
    KEY(Flags, format, TEXT, "auto", "For hosts: the only one to write"),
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

/* Whether the word after a flag is its value. After a switch, a file is not. */
static bool takes_next(const Recipe *recipe, const char *name, const char *next) {
    if (!next || !strncmp(long_form(next), "--", 2) || same_name(name, "quiet") || same_name(name, "help"))
        return false;
    return !is_switch(recipe, name) || !names_a_file(next);
}

bool is_from_flag(const Node *node) {
    return node && !strncmp(node->source, "--", 2) && !node_is_null(node);
}

bool job_read_flags(dotwork_job *job, Pool *pool, Flags *flags) {
    *flags = (Flags){0};
    Node map = job->recipe.flags;
    map.source = "flags";
    if (!parameters_read(&(Scope){.pool = pool}, flag_table, &map, flags))
        return false;

    const Node *name = node_find(&map, "name");
    if (name && name->quoted && *name->text)
        flags->name = name->text;
    if (flags->name && path_file_name(flags->name) != flags->name)
        return misuse(&job->context, "--name takes no folder; give that with --out");

    if (!flags->name)
        flags->name = stem_of(pool, job->recipe.path);
    job->context.threads = (int)flags->threads;
    return true;
}

Settings job_settings(const dotwork_job *job, const Flags *flags) {
    return (Settings){.folder = flags->out,
                      .name = flags->name,
                      .only_format = flags->format,
                      .solver = {.quality = flags->quality,
                                 .seed = flags->seed,
                                 .backend = flags->backend,
                                 .simd = flags->simd},
                      .kept = job->kept,
                      .cache = job->context.host.cache,
                      .sketch_frame = job->sketch_frame};
}

/* Keeps the own flags if they are all usable, and otherwise goes back to those `before`. */
static bool check_own_flags(dotwork_job *job, const Node *before) {
    Pool scratch = {.context = &job->context};
    Flags flags;
    const bool has_new_out = node_find(&job->recipe.flags, "out") != node_find(before, "out");
    const bool is_usable = job_read_flags(job, &scratch, &flags) &&
                           (!has_new_out || (!hint_at_out(&scratch, flags.out) &&
                                             folder_prepare(&job->context, flags.out, false)));
    pool_free(&scratch);
    if (!is_usable)
        job->recipe.flags = *before;
    return is_usable;
}

static bool set_own_flag(Recipe *recipe, const char *name, const char *value) {
    const Node origin = {.source = pool_print(recipe->pool, "--%s", name)};
    return recipe_set_flag(recipe, name, node_from_text(recipe->pool, value, &origin));
}

/* A file may be called "auto", or start with a space. */
static bool set_exact_name(Recipe *recipe, const char *name) {
    const Node exact = {.text = pool_print(recipe->pool, "%s", name), .quoted = true, .source = "--name"};
    const Node *value = pool_copy(recipe->pool, &exact, 1, sizeof exact);
    return value && recipe_set_flag(recipe, "name", value);
}

/* `value` is NULL if the words have none for it. */
static bool apply_flag(Recipe *recipe, const char *name, const char *value) {
    const bool is_own = is_own_flag(recipe, name), is_param = node_find(&recipe->variables, name);
    if (!value && (is_own || is_param))
        return misuse(recipe->pool->context, "--%s needs a value", name);
    if (same_name(name, "set"))
        return recipe_set_key(recipe, value);
    if (is_own)
        return set_own_flag(recipe, name, value);
    return (is_param || !hint_at_flag(recipe, name, value)) && recipe_set_param(recipe, name, value);
}

/* The NAME of "job.NAME", or NULL. */
static const char *own_name(const char *flag) {
    return strncmp(flag, "job.", strlen("job.")) ? NULL : flag + strlen("job.");
}

bool job_set_flag(dotwork_job *job, const char *flag, const char *value) {
    Recipe *recipe = &job->recipe;
    const Node before = recipe->flags;
    if (!strcmp(flag, "job.name"))
        return set_exact_name(recipe, value) && check_own_flags(job, &before);
    if (own_name(flag))
        return set_own_flag(recipe, own_name(flag), value) && check_own_flags(job, &before);
    if (is_own_flag(recipe, flag))
        return apply_flag(recipe, flag, value) && check_own_flags(job, &before);

    if (!job_require_recipe(job))
        return false;
    if (strchr(flag, '.') && !node_find(&recipe->variables, flag))
        return recipe_set_key(recipe, pool_print(recipe->pool, "%s=%s", flag, value));
    return apply_flag(recipe, flag, value);
}

dotwork_status dotwork_set(dotwork_job *job, const char *flag, const char *value) {
    Locale host_locale = job_begin(job);
    return job_end(job, host_locale, job_set_flag(job, flag, value));
}

/* Moves the other words to the front. `before_others` gets the flag before the first of them. */
static bool apply_words(Recipe *recipe, int count, const char **words, int *other_count,
                        const char **before_others) {
    for (int i = 0; i < count; i++) {
        const char *word = long_form(words[i]);
        if (strncmp(word, "--", 2) != 0) {
            const char *other = words[i];
            memmove(words + *other_count + 1, words + *other_count, (i - *other_count) * sizeof *words);
            words[(*other_count)++] = other;
            continue;
        }

        const char *equals = strchr(word, '='), *value = equals ? equals + 1 : NULL;
        const char *name = pool_print(recipe->pool, "%.*s", (int)strcspn(word + 2, "="), word + 2);
        if (!value && takes_next(recipe, name, i + 1 < count ? words[i + 1] : NULL))
            value = words[++i];
        else if (!value && (same_name(name, "quiet") || same_name(name, "help") || is_switch(recipe, name)))
            value = "true";

        if (!*other_count)
            *before_others = name;
        if (!apply_flag(recipe, name, value))
            return false;
    }
    return true;
}

dotwork_status dotwork_set_words(dotwork_job *job, int count, const char **words, int *other_count) {
    Locale host_locale = job_begin(job);
    Recipe *recipe = &job->recipe;
    const Node before = recipe->flags;
    const char *before_others = "";
    int others = 0;
    bool done = apply_words(recipe, count, words, &others, &before_others) && check_own_flags(job, &before);
    if (!done)
        recipe->flags = before;

    if (other_count) {
        *other_count = others;
    } else if (done && others) {
        const char *called = job->is_shipped ? stem_of(recipe->pool, recipe->path) : recipe->path;
        done = !hint_at_strays(recipe, called, words[0], others, before_others);
    }
    return job_end(job, host_locale, done);
}

static const char *get_own(dotwork_job *job, const char *name) {
    Pool *pool = &job->recipe_pool;
    Flags flags;
    if (!strcmp(name, "path"))
        return job->recipe.path;
    if (!strcmp(name, "shipped"))
        return job->is_shipped ? stem_of(pool, job->recipe.path) : "";
    if (!job_read_flags(job, pool, &flags))
        return NULL;

    const char *const values[][2] = {{"out", flags.out},
                                     {"name", flags.name},
                                     {"recipe", flags.recipe ? flags.recipe : ""},
                                     {"format", flags.format ? flags.format : ""},
                                     {"seed", pool_print(pool, "%" PRId64, flags.seed)},
                                     {"threads", pool_print(pool, "%" PRId64, flags.threads)},
                                     {"quality", qualities[flags.quality]},
                                     {"backend", backends[flags.backend]},
                                     {"simd", instruction_sets[flags.simd]},
                                     {"quiet", flags.quiet ? "true" : "false"},
                                     {"help", flags.help ? "true" : "false"}};
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (!strcmp(name, values[i][0]))
            return values[i][1];
    return NULL;
}

const char *dotwork_get(dotwork_job *job, const char *flag, int *is_set) {
    Locale host_locale = job_begin(job);
    const char *own = own_name(flag);
    const Node *node = own ? node_find(&job->recipe.flags, own) : node_find(&job->recipe.variables, flag);
    const char *value = NULL;
    if (own)
        value = get_own(job, own);
    else if (node)
        value = node_is_null(node) ? "" : node->text;

    if (is_set)
        *is_set = is_from_flag(node);
    locale_restore(host_locale);
    return value;
}
