#include "pipeline/api/hints.h"

#include "apps/cli/cli.h"

#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SIGNATURE_BYTES = 64 };

#define advise(context, ...) (context_fail(context, DOTWORK_MISUSE, __VA_ARGS__), true)

const char *shell_word(Pool *pool, const char *word) {
    static const char harmless[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-=.,/%:@";
    if (*word && !word[strspn(word, harmless)])
        return word;

    const char *text = "";
    for (const char *quote = strchr(word, '\''); quote; quote = strchr(word, '\'')) {
        text = pool_print(pool, "%s%.*s'\\''", text, (int)(quote - word), word);
        word = quote + 1;
    }
    return pool_print(pool, "'%s%s'", text, word);
}

/* A shipped recipe's name, or else its path. */
static const char *name_of(const Recipe *recipe) {
    return shell_word(recipe->pool, is_shipped(recipe) ? stem_of(recipe->pool, recipe->path) : recipe->path);
}

bool hint_at_flag(const Recipe *recipe, const char *name, const char *value) {
    static const char *const synonyms[][2] = {{"input", "image"},  {"input", "frames"}, {"input", "csv"},
                                              {"in", "image"},     {"file", "image"},   {"picture", "image"},
                                              {"photo", "image"},  {"image", "frames"}, {"dots", "points"},
                                              {"count", "points"}, {"output", "out"},   {"format", "formats"},
                                              {"flip", "mirror"},  {"ink", "inks"},     {"inks", "ink"}};
    Pool *pool = recipe->pool;
    for (size_t i = 0; i < COUNT_OF(synonyms); i++) {
        const char *meant = synonyms[i][1];
        if (same_name(name, synonyms[i][0]) &&
            (node_find(&recipe->variables, meant) || same_name(meant, "out")))
            return advise(pool->context, "this recipe has no flag --%s; did you mean --%s%s%s?", name, meant,
                          value ? " " : "", value ? shell_word(pool, value) : "");
    }

    for (size_t i = 0; i < recipe->use_count; i++) {
        const Stage *stage = recipe->uses[i].stage;
        for (const Parameter *key = stage->parameters; key->name; key++) {
            const bool is_on = key->type == SWITCH && (!value || names_a_file(value));
            if (same_name(key->name, name))
                return advise(
                    pool->context,
                    "this recipe has no flag --%s, but its stage %s has that key; write --set %s.%s=%s", name,
                    stage->name, stage->name, key->name,
                    is_on   ? "true"
                    : value ? shell_word(pool, value)
                            : "VALUE");
        }
    }
    return false;
}

bool hint_at_out(Pool *pool, const char *out) {
    static const char *const formats[] = {"png", "svg",  "pdf", "csv",  "gif", "json",
                                          "glb", "usda", "jpg", "jpeg", NULL};
    const char *slash = strrchr(out, '/'), *dot = strrchr(slash ? slash : out, '.');
    const int format = dot ? find_name(formats, &(Suggestion){.wrong = dot + 1}) : -1;
    struct stat status;
    if (format < 0 || (!stat(out, &status) && S_ISDIR(status.st_mode)))
        return false;

    const char *folder = slash ? pool_print(pool, "%.*s", (int)(slash - out) + 1, out) : ".";
    return advise(pool->context,
                  "--out names a folder; for such a file, write --out %s --name %s --formats %s",
                  shell_word(pool, folder), shell_word(pool, stem_of(pool, out)),
                  strncmp(formats[format], "jp", 2) ? formats[format] : "png");
}

static bool starts_as_picture(int file) {
    char start[SIGNATURE_BYTES];
    const ssize_t size = pread(file, start, sizeof start, 0);
    return size > 0 && looks_like_picture(&(Bytes){start, size});
}

bool is_picture_file(const char *path) {
    return file_starts_as(path, looks_like_picture);
}

bool hint_at_strays(const Recipe *recipe, const Flags *flags) {
    Pool *pool = recipe->pool;
    if (!flags->stray_count)
        return false;

    const char *word = flags->strays[0], *flag = flags->before_strays ? flags->before_strays : "";
    if (same_name(flag, "frames")) {
        const char *slash = strrchr(word, '/'), *dot = strrchr(slash ? slash : word, '.');
        const char *pattern =
            pool_print(pool, "%.*s*%s", slash ? (int)(slash - word) + 1 : 0, word, dot ? dot : "");
        return advise(pool->context, "--frames takes one word, so a pattern needs quotes: --frames %s",
                      shell_word(pool, pattern));
    }
    if (!is_picture_file(word) || !node_find(&recipe->variables, "image"))
        return advise(pool->context,
                      "unexpected '%s'; flags are written --NAME VALUE, as in --image photo.jpg", word);
    if (same_name(flag, "image") || flags->stray_count > 1)
        return advise(pool->context,
                      "--image takes one picture; for several, write: dotwork PICTURE... --recipe %s",
                      name_of(recipe));
    return advise(pool->context, "unexpected '%s'; write --image %s, or: dotwork %s --recipe %s", word,
                  shell_word(pool, word), shell_word(pool, word), name_of(recipe));
}

bool hint_at_recipe(Pool *pool, const char *path) {
    return is_picture_file(path) &&
           advise(pool->context, "%s is a picture, not a recipe; to stipple it, write: dotwork %s", path,
                  shell_word(pool, path));
}

/* A pipe cannot be read twice, but what is in it can be copied to another. */
static bool pipe_holds_picture(int milliseconds) {
    int copy[2];
    if (poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, milliseconds) <= 0 || pipe(copy))
        return false;

    char start[SIGNATURE_BYTES];
    ssize_t size = tee(STDIN_FILENO, copy[1], sizeof start, SPLICE_F_NONBLOCK);
    if (size > 0)
        size = read(copy[0], start, sizeof start);
    close(copy[0]);
    close(copy[1]);
    return size > 0 && looks_like_picture(&(Bytes){start, size});
}

static bool has_dash(const Node *map) {
    for (size_t i = 1; i < map->count; i += 2)
        if (!strcmp(map->items[i]->text, "-") || !strcmp(map->items[i]->text, "/dev/stdin"))
            return true;
    return false;
}

static bool reads_standard_input(const Recipe *recipe) {
    for (size_t i = 0; i < recipe->use_count; i++)
        if (has_dash(&recipe->uses[i].settings))
            return true;
    return has_dash(&recipe->variables);
}

bool picture_is_unread(const Recipe *recipe, int milliseconds) {
    const Node *image = node_find(&recipe->variables, "image");
    struct stat status;
    /* What a flag has set has no line. */
    if (!image || !image->line || !is_shipped(recipe) || reads_standard_input(recipe) ||
        fstat(STDIN_FILENO, &status))
        return false;
    return S_ISFIFO(status.st_mode) ? pipe_holds_picture(milliseconds)
                                    : S_ISREG(status.st_mode) && starts_as_picture(STDIN_FILENO);
}
