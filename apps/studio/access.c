#include "apps/studio/studio.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static int compare_paths(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

bool access_add_recipe(Task *task, Access *access) {
    const json_t *paths = describe_as_json(task, "paths");
    Words *named = &access->named;
    for (size_t i = 0; i < json_array_size(paths); i++)
        if (!words_add(task, named, json_string_value(json_array_get(paths, i))))
            return false;
    if (named->count)
        qsort(named->list, named->count, sizeof *named->list, compare_paths);
    return paths;
}

static bool lies_in(const char *real_path, const char *folder) {
    char real_folder[PATH_MAX];
    const size_t length = realpath(folder, real_folder) ? strlen(real_folder) : 0;
    return length && !strncmp(real_path, real_folder, length) && real_path[length] == '/';
}

bool access_allows(const Access *access, const char *path) {
    const Words *named = &access->named;
    if (named->count && bsearch(&path, named->list, named->count, sizeof path, compare_paths))
        return true;

    char real[PATH_MAX];
    return *path == '/' && realpath(path, real) &&
           (lies_in(real, access->samples) || lies_in(real, access->uploads));
}
