#include "pipeline/formats/keys/sequence.h"

static bool has_picture_extension(const char *path) {
    static const char *const extensions[] = {"png",  "jpg",  "jpeg", "webp", "tif", "tiff",
                                             "heic", "heif", "avif", "gif",  "bmp", NULL};
    const char *dot = strrchr(path, '.');
    return dot && find_name(extensions, &(Suggestion){.wrong = dot + 1}) >= 0;
}

/* Where a pattern's %d or %04d is, or NULL. */
static const char *find_counter(const char *path, const char **after) {
    for (const char *at = strchr(path, '%'); at; at = strchr(at + 1, '%')) {
        const char *letter = at + 1 + strspn(at + 1, "0123456789");
        *after = letter + 1;
        if (*letter == 'd')
            return at;
    }
    return NULL;
}

typedef struct {
    const char *glob;
    bool is_folder;
    const char *before, *after; /* a counter; else NULL */
} Pattern;

static Pattern read_pattern(Pool *pool, const char *path) {
    const FileKind kind = file_kind(path, NULL);
    if (kind != FILE_MISSING) {
        const bool is_folder = kind == FILE_FOLDER;
        return (Pattern){.glob = pool_print(pool, "%s%s", glob_escape(pool, path), is_folder ? "/*" : ""),
                         .is_folder = is_folder};
    }

    const char *after, *counter = find_counter(path, &after);
    if (!counter)
        return (Pattern){.glob = path};
    const char *before = pool_print(pool, "%.*s", (int)(counter - path), path);
    return (Pattern){.glob =
                         pool_print(pool, "%s[0-9]*%s", glob_escape(pool, before), glob_escape(pool, after)),
                     .before = before,
                     .after = after};
}

static bool is_frame(const Pattern *pattern, const char *path) {
    if (!pattern->before)
        return !pattern->is_folder || has_picture_extension(path);
    const char *number = path + strlen(pattern->before);
    return !strcmp(number + strspn(number, "0123456789"), pattern->after);
}

bool sequence_list(Pool *pool, const char *path, List *list) {
    Pattern pattern = read_pattern(pool, path);
    const Paths found = paths_matching(pool, pattern.glob);
    size_t count = 0;
    for (size_t i = 0; i < found.count; i++)
        if (is_frame(&pattern, found.list[i]))
            found.list[count++] = found.list[i];

    if (!count && pattern.is_folder)
        return misuse(pool->context, "the folder %s has no pictures in it", path);
    if (!count)
        return misuse(pool->context, "no frames match %s", path);

    *list = (List){.items = found.list, .count = count};
    return context_continues(pool->context);
}
