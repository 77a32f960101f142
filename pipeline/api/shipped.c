/* Finds the shipped recipes, and copies one for the user to change. */
#include "apps/cli/cli.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_file(const char *path) {
    struct stat status;
    return !stat(path, &status) && !S_ISDIR(status.st_mode);
}

const char *find_data_folder(Pool *pool) {
    char program[PATH_MAX] = "", folder[PATH_MAX];
    if (readlink("/proc/self/exe", program, sizeof program - 1) > 0)
        *strrchr(program, '/') = 0;

    /* Installed in bin/, or built in build/ or a folder beneath it. */
    const char *given = getenv("DOTWORK_DATA");
    const char *places[] = {given ? given : pool_print(pool, "%s/../share/dotwork", program),
                            pool_print(pool, "%s/..", program), pool_print(pool, "%s/../..", program)};
    for (size_t i = 0; i < (given ? 1 : COUNT_OF(places)); i++)
        if (is_file(pool_print(pool, "%s/recipes/cmyk.yaml", places[i])) && realpath(places[i], folder))
            return pool_print(pool, "%s", folder);

    context_fail(
        pool->context, DOTWORK_FAILED,
        "cannot find the shipped recipes; set DOTWORK_DATA to the folder that holds recipes/ and samples/");
    return NULL;
}

const char *own_command(Pool *pool) {
    char path[PATH_MAX];
    const bool is_on_path = !strchr(program_invocation_name, '/') || !realpath(program_invocation_name, path);
    return is_on_path ? "dotwork" : pool_print(pool, "%s", path);
}

static void free_paths(void *paths) {
    globfree(paths);
}

const glob_t *list_shipped_recipes(Pool *pool) {
    const char *folder = find_data_folder(pool);
    glob_t *paths = pool_take(pool, 1, sizeof *paths);
    if (!folder || !paths)
        return NULL;

    if (glob(pool_print(pool, "%s/recipes/*.yaml", glob_escape(pool, folder)), 0, NULL, paths)) {
        context_fail(pool->context, DOTWORK_FAILED, "cannot list %s/recipes", folder);
        return NULL;
    }
    return pool_defer(pool, free_paths, paths) ? paths : NULL;
}

const char *stem_of(Pool *pool, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path, *dot = strrchr(name, '.');
    return pool_print(pool, "%.*s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)), name);
}

/* Its path, or NULL. */
static const char *find_shipped(Pool *pool, const char *name) {
    const glob_t *paths = list_shipped_recipes(pool);
    if (!paths)
        return NULL;

    Suggestion suggestion = {.wrong = name};
    for (size_t i = 0; i < paths->gl_pathc; i++) {
        const char *stem = stem_of(pool, paths->gl_pathv[i]);
        if (same_name(stem, name))
            return paths->gl_pathv[i];
        suggest(&suggestion, stem);
    }

    context_fail(pool->context, DOTWORK_MISUSE,
                 "no shipped recipe is called '%s'; did you mean '%s'? See dotwork recipes", name,
                 suggestion.best);
    return NULL;
}

bool names_shipped_recipe(Pool *pool, const char *name) {
    return find_shipped(pool, name);
}

bool names_a_recipe(Pool *pool, const char *word) {
    const char *dot = strrchr(word, '.');
    if (dot)
        return same_name(dot, ".yaml") || same_name(dot, ".yml");
    return !file_stamp(word, &(FileStamp){0}) && names_shipped_recipe(pool, word);
}

bool is_shipped(const Recipe *recipe) {
    Pool scratch = {.context = &(Context){0}};
    const char *path = find_shipped(&scratch, stem_of(&scratch, recipe->path));
    const bool found = path && !strcmp(path, recipe->path);
    pool_free(&scratch);
    return found;
}

bool print_samples_folder(Pool *pool) {
    const char *folder = find_data_folder(pool);
    return folder && printf("%s/samples\n", folder) > 0;
}

bool open_recipe(Pool *pool, const char *name, Recipe *recipe) {
    const char *path = names_a_file(name) ? name : find_shipped(pool, name);
    if (!path && is_file(name))
        path = name;
    return path && recipe_open(pool, path, recipe);
}

/* The copy lives elsewhere, so its sample paths become absolute. */
static void write_copy(Pool *pool, FILE *file, const char *text, const char *folder) {
    for (const char *sample = strstr(text, "../samples/"); sample; sample = strstr(text, "../samples/")) {
        int length = (int)strcspn(sample, ",}] \n");
        fwrite(text, 1, sample - text, file);
        put_json(file, pool_print(pool, "%s%.*s", folder, length - 2, sample + 2));
        text = sample + length;
    }
    fputs(text, file);
}

static void print_line(void *user, const char *text) {
    (void)user;
    puts(text);
}

bool command_new(Pool *pool, int count, char **words) {
    Context *context = pool->context;
    if (count < 1 || count > 2 || words[count - 1][0] == '-')
        return misuse(context, "write: dotwork new RECIPE [FILE]");

    /* One word that names no shipped recipe names the new file, which starts as cmyk. */
    const char *source = find_shipped(pool, words[0]);
    if (!source && count == 1)
        source = find_shipped(pool, "cmyk");

    const char *data = source ? find_data_folder(pool) : NULL;
    Bytes bytes;
    if (!data || !read_file(pool, source, MAX_RECIPE_BYTES, &bytes))
        return false;

    const char *target = words[count - 1], *slash = strrchr(target, '/'), *name = slash ? slash + 1 : target;
    Folder folder = {.path = slash ? pool_print(pool, "%.*s", (int)(slash - target), target) : ".",
                     .name = strchr(name, '.') ? name : pool_print(pool, "%s.yaml", name)};
    if (!access(pool_print(pool, "%s/%s", folder.path, folder.name), F_OK))
        return fail(context, "%s/%s exists already; name another file", folder.path, folder.name);

    Output output;
    if (!output_open(context, &output, &folder, ""))
        return false;
    write_copy(pool, output.file, bytes.data, data);
    context->listener.summary = print_line;
    return output_close(&output, true);
}
