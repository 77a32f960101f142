#include "pipeline/api/hints.h"

#include "pipeline/formats/pictures/decode.h"

#include <string.h>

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
    const char *name = path_file_name(out), *dot = strrchr(name, '.');
    const int format = dot ? find_name(formats, &(Suggestion){.wrong = dot + 1}) : -1;

    if (format < 0 || file_kind(out, NULL) == FILE_FOLDER)
        return false;

    const char *folder = name > out ? folder_of(pool, out) : ".";
    return advise(pool->context,
                  "--out names a folder; for such a file, write --out %s --name %s --formats %s",
                  shell_word(pool, folder), shell_word(pool, stem_of(pool, out)),
                  strncmp(formats[format], "jp", 2) ? formats[format] : "png");
}

static bool is_picture_file(const char *path) {
    return file_starts_as(path, looks_like_picture);
}

bool hint_at_strays(const Recipe *recipe, const char *called, const char *word, int count, const char *flag) {
    Pool *pool = recipe->pool;
    if (same_name(flag, "frames")) {
        const char *dot = strrchr(path_file_name(word), '.');
        const char *pattern = pool_print(pool, "%s*%s", folder_of(pool, word), dot ? dot : "");
        return advise(pool->context, "--frames takes one word, so a pattern needs quotes: --frames %s",
                      shell_word(pool, pattern));
    }
    if (!is_picture_file(word) || !node_find(&recipe->variables, "image"))
        return advise(pool->context,
                      "unexpected '%s'; flags are written --NAME VALUE, as in --image photo.jpg", word);
    if (same_name(flag, "image") || count > 1)
        return advise(pool->context,
                      "--image takes one picture; for several, write: dotwork PICTURE... --recipe %s",
                      shell_word(pool, called));
    return advise(pool->context, "unexpected '%s'; write --image %s, or: dotwork %s --recipe %s", word,
                  shell_word(pool, word), shell_word(pool, word), shell_word(pool, called));
}

bool hint_at_recipe(Pool *pool, const char *path) {
    return is_picture_file(path) &&
           advise(pool->context, "%s is a picture, not a recipe; to stipple it, write: dotwork %s", path,
                  shell_word(pool, path));
}
