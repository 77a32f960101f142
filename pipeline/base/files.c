#include "pipeline/base/files.h"

#include "pipeline/base/text.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static bool read_stream(Pool *pool, FILE *file, uint64_t limit, Bytes *bytes) {
    enum { PIECE = 1 << 22 };
    size_t capacity = 0;
    while (!feof(file) && !ferror(file) && bytes->size <= limit) {
        if (bytes->size == capacity) {
            capacity = 2 * capacity + 65536;
            bytes->data = pool_resize(pool, bytes->data, capacity + 1, 1);
        }
        if (!context_continues(pool->context))
            return false;

        size_t room = capacity - bytes->size;
        bytes->size += fread(bytes->data + bytes->size, 1, room < PIECE ? room : PIECE, file);
        bytes->data[bytes->size] = 0;
    }
    return true;
}

bool read_file(Pool *pool, const char *path, uint64_t limit, Bytes *bytes) {
    Context *context = pool->context;
    bool is_piped = !strcmp(path, "-");
    FILE *file = is_piped ? context->standard_input : fopen(path, "rb");
    *bytes = (Bytes){0};
    if (is_piped && (!file || feof(file) || ferror(file)))
        return misuse(context, "there is no standard input left to read; only one stage can read '-'");
    if (!file)
        return fail(context, "cannot read %s: %s", path, strerror(errno));

    bool read = read_stream(pool, file, limit, bytes);
    if (read && ferror(file))
        read = fail(context, "cannot read %s: %s", path, strerror(errno));
    if (read && bytes->size > limit)
        read = fail(context, "%s is over the limit of %ld MB", path, (long)(limit >> 20));
    if (!is_piped)
        fclose(file);
    return read;
}

bool file_starts_as(const char *path, bool (*test)(const Bytes *start)) {
    char start[1024] = "";
    FILE *file = file_stamp(path, &(FileStamp){0}) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;
    const size_t size = fread(start, 1, sizeof start - 1, file);
    fclose(file);
    return test(&(Bytes){start, size});
}

static FileStamp stamp_of(const struct stat *status) {
    const uint64_t second = 1000000000;
    return (FileStamp){status->st_dev, status->st_ino, status->st_size,
                       status->st_mtim.tv_sec * second + status->st_mtim.tv_nsec,
                       status->st_ctim.tv_sec * second + status->st_ctim.tv_nsec};
}

bool file_stamp(const char *path, FileStamp *stamp) {
    struct stat status;
    bool is_ordinary = strcmp(path, "-") != 0 && !stat(path, &status) && S_ISREG(status.st_mode);
    *stamp = is_ordinary ? stamp_of(&status) : (FileStamp){0};
    return is_ordinary;
}

bool input_files_add(Pool *pool, InputFiles *files, const char *path) {
    Context *context = pool->context;
    struct stat status;
    if (!strcmp(path, "-")) {
        /* A stream in memory is no file, and needs no protecting. */
        if (!context->standard_input || fstat(fileno(context->standard_input), &status))
            return true;
    } else if (stat(path, &status) || access(path, R_OK)) {
        return fail(context, "cannot read %s: %s", path, strerror(errno));
    }
    if (S_ISDIR(status.st_mode))
        return fail(context, "%s is a folder, not a file", path);

    files->stamps = pool_grow(pool, files->stamps, files->count, sizeof *files->stamps);
    if (!files->stamps)
        return false;
    files->stamps[files->count++] = stamp_of(&status);
    return true;
}

bool input_files_include(const InputFiles *files, const char *path) {
    struct stat status;
    if (stat(path, &status))
        return false;
    for (size_t i = 0; i < files->count; i++)
        if (files->stamps[i].device == status.st_dev && files->stamps[i].inode == status.st_ino)
            return true;
    return false;
}

const char *path_of_address(Pool *pool, const char *text) {
    static const char *const starts[] = {"file:///", "file://localhost/"};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (strncasecmp(text, starts[i], strlen(starts[i])) != 0)
            continue;
        char *path = pool_copy(pool, text, strlen(text) + 1, 1);
        if (!path)
            break;
        path += strlen(starts[i]) - 1;
        undo_percent_escapes(path);
        return path;
    }
    return text;
}

const char *glob_escape(Pool *pool, const char *path) {
    char *pattern = pool_take(pool, 2 * strlen(path) + 1, 1);
    if (!pattern)
        return "";

    size_t length = 0;
    for (; *path; path++) {
        if (strchr("*?[\\", *path))
            pattern[length++] = '\\';
        pattern[length++] = *path;
    }
    return pattern;
}
