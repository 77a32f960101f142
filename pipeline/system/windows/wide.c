#include "pipeline/system/windows/wide.h"

#include <errno.h>
#include <string.h>
#include <wchar.h>

#define LONG_PREFIX L"\\\\?\\"
#define LONG_SHARE_PREFIX LONG_PREFIX L"UNC"

static int cause_of(DWORD error) {
    switch (error) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_PATHNAME:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
        return ENOENT;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT:
        return EACCES;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
        return EEXIST;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
        return EBUSY;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
        return ENOSPC;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY:
        return ENOMEM;
    case ERROR_INSUFFICIENT_BUFFER:
    case ERROR_FILENAME_EXCED_RANGE:
        return ENAMETOOLONG;
    case ERROR_NO_UNICODE_TRANSLATION:
        return EILSEQ;
    case ERROR_BAD_EXE_FORMAT:
        return ENOEXEC;
    default:
        return EIO;
    }
}

bool windows_failure(void) {
    errno = cause_of(GetLastError());
    return false;
}

bool to_wide(const char *text, wchar_t *wide, size_t size) {
    return MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, text, -1, wide, (int)size) || windows_failure();
}

bool from_wide(const wchar_t *wide, char *text, size_t size) {
    return WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, (int)size, NULL, NULL) || windows_failure();
}

static bool starts_with(const wchar_t *text, const wchar_t *start) {
    return !wcsncmp(text, start, wcslen(start));
}

bool path_to_wide(const char *path, WidePath *wide) {
    /* The longest that a new folder may have without a prefix. */
    enum { LONGEST_PLAIN = MAX_PATH - 13, PREFIX_ROOM = 8 };
    WidePath given;
    if (!to_wide(path, given.text, PATH_SIZE))
        return false;
    const DWORD length = GetFullPathNameW(given.text, PATH_SIZE - PREFIX_ROOM, wide->text, NULL);
    if (!length || length >= PATH_SIZE - PREFIX_ROOM) {
        errno = length ? ENAMETOOLONG : ENOENT;
        return false;
    }
    if (length <= LONGEST_PLAIN || starts_with(wide->text, LONG_PREFIX))
        return true;

    const bool is_on_share = starts_with(wide->text, L"\\\\");
    wcscpy(given.text, is_on_share ? LONG_SHARE_PREFIX : LONG_PREFIX);
    wcscat(given.text, wide->text + is_on_share);
    *wide = given;
    return true;
}

bool path_from_wide(const wchar_t *wide, char *path) {
    const bool is_on_share = starts_with(wide, LONG_SHARE_PREFIX L"\\");
    if (starts_with(wide, LONG_PREFIX))
        wide += wcslen(is_on_share ? LONG_SHARE_PREFIX : LONG_PREFIX);

    *path = '/';
    if (!from_wide(wide, path + is_on_share, PATH_SIZE - 1))
        return false;
    for (char *at = strchr(path, '\\'); at; at = strchr(at, '\\'))
        *at = '/';
    return true;
}

HANDLE open_nameless_file(void) {
    wchar_t folder[MAX_PATH + 1], path[MAX_PATH + 1];
    if (!GetTempPathW(MAX_PATH + 1, folder) || !GetTempFileNameW(folder, L"dot", 0, path))
        return INVALID_HANDLE_VALUE;
    return CreateFileW(path, GENERIC_READ | GENERIC_WRITE,
                       FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL, CREATE_ALWAYS,
                       FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE, NULL);
}
