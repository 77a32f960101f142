/* Paths, and the folders that they lead through. */
#include "pipeline/system/windows/wide.h"

#include "pipeline/system/process.h"
#include "pipeline/system/wildcards.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <wchar.h>

bool path_is_separator(char letter) {
    return letter == '/' || letter == '\\';
}

static bool has_drive(const char *path) {
    return isalpha((unsigned char)*path) && path[1] == ':';
}

const char *path_file_name(const char *path) {
    const char *name = has_drive(path) ? path + 2 : path;
    for (const char *at = name; *at; at++)
        if (path_is_separator(*at))
            name = at + 1;
    return name;
}

bool path_is_absolute(const char *path) {
    return path_is_separator(*path) || has_drive(path);
}

bool path_of_current_folder(char *path) {
    WidePath wide;
    return path_to_wide(".", &wide) && path_from_wide(wide.text, path);
}

bool path_of_own_folder(char *path) {
    static const wchar_t here = 0;
    const DWORD how = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    HMODULE module;
    WidePath wide;
    if (!GetModuleHandleExW(how, &here, &module) || !GetModuleFileNameW(module, wide.text, PATH_SIZE))
        return windows_failure();
    if (!path_from_wide(wide.text, path))
        return false;
    *strrchr(path, '/') = 0;
    return true;
}

bool path_of_home(char *path) {
    return environment_value("USERPROFILE", path, PATH_SIZE);
}

bool folder_make(const char *path) {
    WidePath wide;
    return path_to_wide(path, &wide) && (CreateDirectoryW(wide.text, NULL) || windows_failure());
}

/* Each user has a temporary folder of their own, so the name need not be hard to guess. */
bool folder_make_temporary(char *path) {
    enum { MOST_ATTEMPTS = 10000, NAME_ROOM = 64 };
    wchar_t parent[MAX_PATH + 1] = L"";
    GetTempPathW(MAX_PATH + 1, parent);
    if (!path_from_wide(parent, path))
        return false;

    char *name = path + strlen(path);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        snprintf(name, NAME_ROOM, "dotwork-%lx-%llx-%d", GetCurrentThreadId(), GetTickCount64(), attempt);
        if (folder_make(path))
            return true;
        if (errno != EEXIST)
            break;
    }
    return false;
}

typedef void (*EntryVisitor)(void *user, char *path, DWORD attributes);

/* `path` is a folder with a separator at its end, or is empty. Each name in it is put after that in turn. */
static void visit_entries(char *path, EntryVisitor visit, void *user) {
    char *name = path + strlen(path);
    const size_t room = PATH_SIZE - (name - path) - 1;
    if (room < 2)
        return;

    WidePath wide;
    WIN32_FIND_DATAW entry;
    memcpy(name, "*", 2);
    HANDLE search = path_to_wide(path, &wide) ? FindFirstFileW(wide.text, &entry) : INVALID_HANDLE_VALUE;
    for (bool is_found = search != INVALID_HANDLE_VALUE; is_found; is_found = FindNextFileW(search, &entry)) {
        const bool is_own = !wcscmp(entry.cFileName, L".") || !wcscmp(entry.cFileName, L"..");
        if (!is_own && from_wide(entry.cFileName, name, room))
            visit(user, path, entry.dwFileAttributes);
    }
    if (search != INVALID_HANDLE_VALUE)
        FindClose(search);
    *name = 0;
}

static void remove_entry(void *user, char *path, DWORD attributes) {
    if (attributes & FILE_ATTRIBUTE_DIRECTORY && !(attributes & FILE_ATTRIBUTE_REPARSE_POINT)) {
        memcpy(path + strlen(path), "/", 2);
        visit_entries(path, remove_entry, user);
    }
    file_remove(path);
}

void folder_remove_all(const char *path) {
    char copy[PATH_SIZE];
    snprintf(copy, sizeof copy - 1, "%s", path);
    remove_entry(NULL, copy, FILE_ATTRIBUTE_DIRECTORY);
}

typedef struct {
    const char *rest; /* of the pattern */
    void (*visit)(void *user, const char *path);
    void *user;
} Glob;

static void match_entry(void *user, char *path, DWORD attributes);

/* `path` is what the pattern has matched so far. */
static void match_rest(Glob glob, char *path) {
    const char *wildcard = glob.rest + strcspn(glob.rest, "*?["), *plain_end = wildcard;
    while (*wildcard && plain_end > glob.rest && !path_is_separator(plain_end[-1]))
        plain_end--;

    const size_t length = strlen(path);
    snprintf(path + length, PATH_SIZE - length, "%.*s", (int)(plain_end - glob.rest), glob.rest);
    glob.rest = plain_end;
    if (*wildcard)
        visit_entries(path, match_entry, &glob);
    else if (file_kind(path, NULL))
        glob.visit(glob.user, path);
}

static void match_entry(void *user, char *path, DWORD attributes) {
    Glob glob = *(const Glob *)user;
    const size_t length = strcspn(glob.rest, "/\\");
    (void)attributes;
    if (!wildcards_match(glob.rest, length, path_file_name(path)))
        return;
    glob.rest += length;
    match_rest(glob, path);
}

bool files_match(const char *pattern, void (*visit)(void *user, const char *path), void *user) {
    char path[PATH_SIZE] = "";
    match_rest((Glob){pattern, visit, user}, path);
    return true;
}
