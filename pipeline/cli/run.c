/* The commands that take a recipe and flags: run, check and measure. */
#include "pipeline/cli/cli.h"

#include <omp.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *out;
    long seed, threads;
    int quality, backend, simd;
    bool quiet, help;
} Flags;

static const Parameter flag_table[] = {
    KEY(Flags, out, PATH, "output", "Folder for the results"),
    KEY(Flags, seed, COUNT, "0", "Random seed", RANGE(0, 9e15)),
    KEY(Flags, threads, COUNT, "auto", "Threads", RANGE(0, 1024)),
    KEY(Flags, quality, CHOICE, "normal", "Time against quality", .choices = "normal|draft|best"),
    KEY(Flags, backend, CHOICE, "auto", "Where to solve", .choices = "auto|cpu|cuda"),
    KEY(Flags, simd, CHOICE, "auto", "Instruction set", .choices = "auto|portable|avx2|avx512"),
    KEY(Flags, quiet, SWITCH, "false", "No progress or summary"),
    KEY(Flags, help, SWITCH, "false", "List the recipe's params"),
    {0}};

static bool is_own_flag(const char *name) {
    for (const Parameter *flag = flag_table; flag->name; flag++)
        if (same_name(flag->name, name))
            return true;
    return false;
}

/* A param whose default is true or false may stand alone, as --loop does. */
static bool is_switch(const Recipe *recipe, const char *name) {
    const Node *value = node_find(&recipe->variables, name);
    return value && (same_name(value->text, "true") || same_name(value->text, "false"));
}

static bool read_flags(int count, char **words, Recipe *recipe, Flags *flags, Error *error) {
    Pool *pool = recipe->pool;
    Node own = {
        .kind = NODE_MAP, .source = "flags", .items = pool_take(pool, 2 * (size_t)count, sizeof(Node *))};
    /* Filled from the back, so that the last of a repeated flag is found first. */
    own.items += 2 * (size_t)count;
    for (int i = 0; i < count; i++) {
        const char *word = !strcmp(words[i], "-h")   ? "--help"
                           : !strcmp(words[i], "-q") ? "--quiet"
                                                     : words[i];
        if (strncmp(word, "--", 2) != 0)
            return misuse(error, "unexpected '%s'; flags are written --NAME VALUE, as in --image photo.jpg",
                          word);
        char *rest = pool_print(pool, "%s", word + 2), *name = strsep(&rest, "=");
        const char *value = rest;
        bool alone = i + 1 == count || !strncmp(words[i + 1], "--", 2);
        if (!value &&
            (same_name(name, "quiet") || same_name(name, "help") || (alone && is_switch(recipe, name))))
            value = "true";
        if (!value && !alone)
            value = words[++i];
        if (!value && (same_name(name, "set") || is_own_flag(name) || node_find(&recipe->variables, name)))
            return misuse(error, "--%s needs a value", name);
        if (is_own_flag(name)) {
            Node origin = {.source = pool_print(pool, "--%s", name)};
            *--own.items = node_from_text(value, &origin, pool);
            *--own.items = node_from_text(name, &origin, pool);
            own.count += 2;
        } else if (!(same_name(name, "set") ? recipe_set_key(recipe, value, error)
                                            : recipe_set_param(recipe, name, value, error))) {
            return false;
        }
    }
    return parameters_read(flag_table, &own, &(Scope){.pool = pool}, flags, error);
}

static bool run_checked(RunMode mode, Recipe *recipe, const Flags *flags, Job *job, Error *error) {
    fsot_report report;
    if (!folder_add_input(&job->folder, recipe->path, error) || !recipe_check(recipe, job, error))
        return false;
    if (fsot_check_backend(job->solver.backend, &report) != FSOT_OK)
        return fail(error, "%s", report.message);
    if (!folder_prepare(job->folder.path, mode != CHECK, error))
        return false;
    if (mode == CHECK)
        return flags->quiet || printf("%s is fine\n", recipe->path) > 0;
    double started = seconds_now();
    char *summary = NULL;
    size_t size;
    job->folder.listing = job->summary = open_memstream(&summary, &size);
    if (!job->summary)
        out_of_memory();
    bool done = recipe_run(recipe, job, error);
    if (done)
        fprintf(job->summary, "done in %.2f s\n", seconds_now() - started);
    fclose(job->summary);
    if (!flags->quiet && summary)
        fputs(summary, stdout);
    free(summary);
    return done;
}

bool command_run(RunMode mode, int count, char **words, Pool *pool, Error *error) {
    if (!count || !strncmp(words[0], "--", 2))
        return misuse(error, mode == MEASURE ? "name the points file first: dotwork measure POINTS.csv"
                                             : "name a recipe first; dotwork recipes lists the shipped ones");
    Recipe recipe;
    Flags flags = {0};
    if (!open_recipe(mode == MEASURE ? "measure" : words[0], pool, &recipe, error) ||
        (mode == MEASURE && !recipe_set_param(&recipe, "csv", words[0], error)) ||
        !read_flags(count - 1, words + 1, &recipe, &flags, error))
        return false;
    if (flags.help) {
        print_recipe_help(&recipe);
        return true;
    }
    if (flags.threads)
        omp_set_num_threads((int)flags.threads);
    Job job = {
        .folder = {.path = flags.out, .name = stem_of(recipe.path, pool)},
        .progress.enabled = !flags.quiet && isatty(STDERR_FILENO),
        .solver = {
            .quality = flags.quality, .seed = flags.seed, .backend = flags.backend, .simd = flags.simd}};
    bool done = run_checked(mode, &recipe, &flags, &job, error);
    job_free(&job);
    return done;
}
