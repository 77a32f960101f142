#include "pipeline/formats/keys/sequence.h"

#include <ctype.h>
#include <glob.h>
#include <sys/stat.h>

/* Runs of digits compare as numbers, so that 2 comes before 10 with or without leading zeros. */
static int compare_naturally(const void *left, const void *right) {
    const char *a = *(const char *const *)left, *b = *(const char *const *)right;
    while (*a && *b) {
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)) {
            a += strspn(a, "0");
            b += strspn(b, "0");
            size_t digits = strspn(a, "0123456789"), other = strspn(b, "0123456789");
            int order = digits != other ? (digits > other ? 1 : -1) : strncmp(a, b, digits);
            if (order)
                return order;
            a += digits;
            b += digits;
        } else if (tolower((unsigned char)*a) == tolower((unsigned char)*b)) {
            a++;
            b++;
        } else {
            break;
        }
    }
    return *a || *b ? tolower((unsigned char)*a) - tolower((unsigned char)*b)
                    : strcmp(*(const char *const *)left, *(const char *const *)right);
}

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
    struct stat status;
    if (!stat(path, &status)) {
        bool is_folder = S_ISDIR(status.st_mode);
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
    glob_t found = {0};
    if (glob(pattern.glob, GLOB_NOSORT, NULL, &found) == GLOB_NOSPACE)
        no_memory(pool->context);

    const char **paths = pool_take(pool, found.gl_pathc, sizeof *paths);
    size_t count = 0;
    for (size_t i = 0; paths && i < found.gl_pathc; i++)
        if (is_frame(&pattern, found.gl_pathv[i]))
            paths[count++] = pool_print(pool, "%s", found.gl_pathv[i]);
    globfree(&found);

    if (!count && pattern.is_folder)
        return misuse(pool->context, "the folder %s has no pictures in it", path);
    if (!count)
        return misuse(pool->context, "no frames match %s", path);

    qsort(paths, count, sizeof *paths, compare_naturally);
    *list = (List){.items = paths, .count = count};
    return context_continues(pool->context);
}
