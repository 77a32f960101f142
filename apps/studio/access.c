#include "apps/studio/access.h"

static int compare_paths(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static bool append(Pool *pool, Access *access, const char *path) {
    if (!is_utf8(path))
        return misuse(pool->context, "the studio needs paths in UTF-8; rename %s", path);

    access->named = pool_grow(pool, access->named, access->named_count, sizeof *access->named);
    if (!context_continues(pool->context))
        return false;
    access->named[access->named_count++] = path;
    return true;
}

static void sort_named(const Access *access) {
    if (access->named_count)
        qsort(access->named, access->named_count, sizeof *access->named, compare_paths);
}

bool access_add_path(Pool *pool, Access *access, const char *path) {
    if (!append(pool, access, path))
        return false;
    sort_named(access);
    return true;
}

bool access_add_recipe(Pool *pool, Access *access, const Spelling *spelling) {
    for (const NamedPath *named = spelling->paths; named < spelling->paths + spelling->path_count; named++) {
        if (!append(pool, access, named->path))
            return false;

        /* A sequence with no frames is for its job to report. */
        List frames = {0};
        if (named->is_sequence)
            sequence_list(pool, named->path, &frames);
        for (size_t i = 0; i < frames.count; i++)
            if (!append(pool, access, ((const char *const *)frames.items)[i]))
                return false;
    }
    sort_named(access);
    return true;
}

static bool lies_in(const char *real_path, const char *folder) {
    char real_folder[PATH_MAX];
    const size_t length = realpath(folder, real_folder) ? strlen(real_folder) : 0;
    return length && !strncmp(real_path, real_folder, length) && real_path[length] == '/';
}

bool access_allows(const Access *access, Context *context, const char *path) {
    if (access->named_count && bsearch(&path, access->named, access->named_count, sizeof path, compare_paths))
        return true;

    char real[PATH_MAX];
    if (*path == '/' && realpath(path, real) &&
        (lies_in(real, access->samples) || lies_in(real, access->uploads)))
        return true;
    return misuse(
        context,
        "the studio has not been given %s; drop that file on the page, or name it on the command line", path);
}
