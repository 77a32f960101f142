#include "pipeline/system/windows/wide.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <string.h>

/* As on other systems, an open file may be read, written and removed by others. */
#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)

/* No program inherits it. Folders open too. */
static HANDLE open_handle(const char *path, DWORD access, DWORD sharing, DWORD creation) {
    WidePath wide;
    if (!path_to_wide(path, &wide))
        return INVALID_HANDLE_VALUE;
    HANDLE handle = CreateFileW(wide.text, access, sharing, NULL, creation, FILE_FLAG_BACKUP_SEMANTICS, NULL);
    if (handle == INVALID_HANDLE_VALUE)
        windows_failure();
    return handle;
}

static FILE *stream_of(HANDLE handle, const char *mode) {
    if (handle == INVALID_HANDLE_VALUE)
        return NULL;
    const int file = _open_osfhandle((intptr_t)handle, _O_BINARY | _O_NOINHERIT);
    FILE *stream = file < 0 ? NULL : _fdopen(file, mode);
    if (file < 0)
        CloseHandle(handle);
    else if (!stream)
        _close(file);
    return stream;
}

static FileKind kind_of(HANDLE handle, FileStamp *stamp) {
    BY_HANDLE_FILE_INFORMATION facts;
    FILE_BASIC_INFO times = {0};
    if (stamp)
        *stamp = (FileStamp){0};
    if (handle == INVALID_HANDLE_VALUE)
        return FILE_MISSING;
    if (GetFileType(handle) != FILE_TYPE_DISK || !GetFileInformationByHandle(handle, &facts))
        return FILE_SPECIAL;

    GetFileInformationByHandleEx(handle, FileBasicInfo, &times, sizeof times);
    if (stamp)
        *stamp = (FileStamp){facts.dwVolumeSerialNumber,
                             (uint64_t)facts.nFileIndexHigh << 32 | facts.nFileIndexLow,
                             (uint64_t)facts.nFileSizeHigh << 32 | facts.nFileSizeLow,
                             times.LastWriteTime.QuadPart, times.ChangeTime.QuadPart};
    return facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? FILE_FOLDER : FILE_ORDINARY;
}

FileKind file_kind(const char *path, FileStamp *stamp) {
    HANDLE handle = open_handle(path, FILE_READ_ATTRIBUTES, SHARE_ALL, OPEN_EXISTING);
    const FileKind kind = kind_of(handle, stamp);
    if (kind != FILE_MISSING)
        CloseHandle(handle);
    return kind;
}

FileKind stream_kind(FILE *file, FileStamp *stamp) {
    return kind_of(as_handle(_get_osfhandle(_fileno(file))), stamp);
}

static bool is_allowed(const char *path, DWORD access) {
    HANDLE handle = open_handle(path, access, SHARE_ALL, OPEN_EXISTING);
    return handle != INVALID_HANDLE_VALUE && CloseHandle(handle);
}

bool file_is_readable(const char *path) {
    return is_allowed(path, GENERIC_READ);
}

/* A folder that is only in use still takes files. */
bool folder_is_writable(const char *path) {
    return is_allowed(path, FILE_ADD_FILE) || is_allowed(path, FILE_ADD_SUBDIRECTORY) || errno != EACCES;
}

FILE *file_open(const char *path, const char *mode) {
    if (*mode == 'r')
        return stream_of(open_handle(path, GENERIC_READ, SHARE_ALL, OPEN_EXISTING), "rb");
    const DWORD creation = strchr(mode, 'x') ? CREATE_NEW : CREATE_ALWAYS;
    return stream_of(open_handle(path, GENERIC_WRITE, SHARE_ALL, creation), "wb");
}

FILE *file_lock(const char *path, bool creates) {
    HANDLE handle = open_handle(path, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_DELETE,
                                creates ? OPEN_ALWAYS : OPEN_EXISTING);
    if (handle == INVALID_HANDLE_VALUE && errno == EBUSY)
        errno = EWOULDBLOCK;
    return stream_of(handle, "r+b");
}

/* Windows refuses while another program has either file open, as a virus scanner does for a moment. */
bool file_replace(const char *from, const char *to) {
    enum { ATTEMPTS = 20, MILLISECONDS_BETWEEN = 50 };
    WidePath source, target;
    if (!path_to_wide(from, &source) || !path_to_wide(to, &target))
        return false;

    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (MoveFileExW(source.text, target.text, MOVEFILE_REPLACE_EXISTING))
            return true;
        windows_failure();
        const DWORD attributes = GetFileAttributesW(target.text);
        const bool is_replaceable = !(attributes & (FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_DIRECTORY));
        if (errno != EBUSY && !(errno == EACCES && is_replaceable))
            return false;
        Sleep(MILLISECONDS_BETWEEN);
    }
    errno = EBUSY;
    return false;
}

/* A symbolic link needs a privilege. */
bool file_link(const char *target, const char *link) {
    WidePath old, new;
    if (!path_to_wide(target, &old) || !path_to_wide(link, &new))
        return false;
    return CreateHardLinkW(new.text, old.text, NULL) || CopyFileW(old.text, new.text, TRUE) ||
           windows_failure();
}

void file_remove(const char *path) {
    WidePath wide;
    if (path_to_wide(path, &wide) && !DeleteFileW(wide.text))
        RemoveDirectoryW(wide.text);
}

bool path_resolve(const char *path, char *real) {
    HANDLE handle = open_handle(path, FILE_READ_ATTRIBUTES, SHARE_ALL, OPEN_EXISTING);
    if (handle == INVALID_HANDLE_VALUE)
        return false;
    WidePath wide;
    const DWORD length = GetFinalPathNameByHandleW(handle, wide.text, PATH_SIZE, FILE_NAME_NORMALIZED);
    CloseHandle(handle);

    /* Some drives cannot tell. */
    return ((length && length < PATH_SIZE) || path_to_wide(path, &wide)) && path_from_wide(wide.text, real);
}

/* Windows has no streams in memory, but keeps a temporary file in its cache. */
FILE *memory_reader(const void *bytes, size_t size) {
    FILE *file = stream_of(open_nameless_file(), "w+b");
    if (!file || (fwrite(bytes, 1, size, file) == size && !fseeko(file, 0, SEEK_SET)))
        return file;
    fclose(file);
    return NULL;
}

bool memory_file_open(MemoryFile *memory) {
    *memory = (MemoryFile){.file = stream_of(open_nameless_file(), "w+b")};
    return memory->file;
}

bool memory_file_close(MemoryFile *memory) {
    FILE *file = memory->file;
    if (!file)
        return false;
    memory->file = NULL;
    const int64_t size = ferror(file) ? -1 : ftello(file);
    memory->bytes = size < 0 || fseeko(file, 0, SEEK_SET) ? NULL : calloc(size + 1, 1);
    memory->size = memory->bytes ? fread(memory->bytes, 1, size, file) : 0;
    fclose(file);
    return memory->bytes && memory->size == (size_t)size;
}
