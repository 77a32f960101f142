/* Finds the shipped recipes, and copies one for the user to change. */
#include "pipeline/cli/cli.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_file(const char *path) {
    struct stat status;
    return !stat(path, &status) && !S_ISDIR(status.st_mode);
}

bool find_data_folder(Pool *pool, const char **folder, Error *error) {
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) > 0)
        *strrchr(program, '/') = 0;
    /* Installed in bin/, or built in build/ or a folder beneath it. */
    const char *given = getenv("DOTWORK_DATA");
    const char *places[] = {given ? given : pool_print(pool, "%s/../share/dotwork", program),
                            pool_print(pool, "%s/..", program), pool_print(pool, "%s/../..", program)};
    for (size_t i = 0; i < (given ? 1 : COUNT_OF(places)); i++)
        if (is_file(pool_print(pool, "%s/recipes/cmyk.yaml", places[i]))) {
            *folder = pool_adopt(pool, realpath(places[i], NULL));
            return true;
        }
    return fail(
        error,
        "cannot find the shipped recipes; set DOTWORK_DATA to the folder that holds recipes/ and samples/");
}

bool list_shipped_recipes(Pool *pool, glob_t *paths, Error *error) {
    const char *folder;
    if (!find_data_folder(pool, &folder, error))
        return false;
    return !glob(pool_print(pool, "%s/recipes/*.yaml", glob_escape(folder, pool)), 0, NULL, paths) ||
           fail(error, "cannot list %s/recipes", folder);
}

const char *stem_of(const char *path, Pool *pool) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path, *dot = strrchr(name, '.');
    return pool_print(pool, "%.*s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)), name);
}

static bool find_shipped(const char *name, Pool *pool, const char **path, Error *error) {
    glob_t paths;
    if (!list_shipped_recipes(pool, &paths, error))
        return false;
    Suggestion suggestion = {.wrong = name};
    *path = NULL;
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        const char *stem = stem_of(paths.gl_pathv[i], pool);
        suggest(&suggestion, stem);
        if (same_name(stem, name))
            *path = pool_print(pool, "%s", paths.gl_pathv[i]);
    }
    globfree(&paths);
    return *path || misuse(error, "no shipped recipe is called '%s'; did you mean '%s'? See dotwork recipes",
                           name, suggestion.best);
}

bool open_recipe(const char *name, Pool *pool, Recipe *recipe, Error *error) {
    const char *path = name;
    if (!strpbrk(name, "./") && !find_shipped(name, pool, &path, error)) {
        if (!is_file(name))
            return false;
        path = name;
    }
    Bytes bytes;
    bool read =
        read_file(path, MAX_RECIPE_BYTES, &bytes, error) && recipe_parse(recipe, &bytes, path, pool, error);
    free(bytes.data);
    if (!read)
        error->status = STATUS_MISUSE;
    return read;
}

/* The copy lives elsewhere, so its sample paths become absolute. */
static void write_copy(FILE *file, const char *text, const char *folder, Pool *pool) {
    for (const char *sample; (sample = strstr(text, "../samples/"));) {
        int length = (int)strcspn(sample, ",}] \n");
        fwrite(text, 1, sample - text, file);
        put_json(file, pool_print(pool, "%s%.*s", folder, length - 2, sample + 2));
        text = sample + length;
    }
    fputs(text, file);
}

bool command_new(int count, char **words, Pool *pool, Error *error) {
    if (count < 1 || count > 2 || words[count - 1][0] == '-')
        return misuse(error, "write: dotwork new RECIPE [FILE]");
    const char *source, *data, *target = words[count - 1];
    /* One word that names no shipped recipe names the new file, which starts as cmyk. */
    if (!find_shipped(words[0], pool, &source, error) &&
        (count == 2 || !find_shipped("cmyk", pool, &source, error)))
        return false;
    const char *slash = strrchr(target, '/'), *name = slash ? slash + 1 : target;
    Folder folder = {.path = slash ? pool_print(pool, "%.*s", (int)(slash - target), target) : ".",
                     .name = strchr(name, '.') ? name : pool_print(pool, "%s.yaml", name),
                     .listing = stdout};
    if (!access(pool_print(pool, "%s/%s", folder.path, folder.name), F_OK))
        return fail(error, "%s/%s exists already; name another file", folder.path, folder.name);
    Bytes bytes = {0};
    Output output;
    bool opened = find_data_folder(pool, &data, error) &&
                  read_file(source, MAX_RECIPE_BYTES, &bytes, error) &&
                  output_open(&output, &folder, "", error);
    if (opened)
        write_copy(output.file, bytes.data, data, pool);
    free(bytes.data);
    return opened && output_close(&output, true, error);
}
