#include "pipeline/base/files.h"

#include "pipeline/base/given.h"
#include "pipeline/base/text.h"
#include "pipeline/system/libc.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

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
    *bytes = (Bytes){0};
    if (!given_refuse(context, path))
        return false;

    bool is_piped = !strcmp(path, "-");
    FILE *file = is_piped ? context->standard_input : file_open(path, "rb");
    if (is_piped && (!file || feof(file) || ferror(file)))
        return misuse(context, "there is no standard input left to read; only one stage can read '-'");
    if (!file)
        return fail(context, "cannot read %s: %s", path, strerror(errno));

    bool read = read_stream(pool, file, limit, bytes);
    if (read && ferror(file))
        read = fail(context, "cannot read %s: %s", path, strerror(errno));
    if (read && bytes->size > limit)
        read = fail(context, "%s is over the limit of %" PRId64 " MB", path, (int64_t)(limit >> 20));
    if (!is_piped)
        fclose(file);
    return read;
}

bool file_starts_as(const char *path, bool (*test)(const Bytes *start)) {
    char start[1024] = "";
    FILE *file = file_stamp(path, &(FileStamp){0}) ? file_open(path, "rb") : NULL;
    if (!file)
        return false;
    const size_t size = fread(start, 1, sizeof start - 1, file);
    fclose(file);
    return test(&(Bytes){start, size});
}

bool file_stamp(const char *path, FileStamp *stamp) {
    const bool is_ordinary = strcmp(path, "-") != 0 && file_kind(path, stamp) == FILE_ORDINARY;
    if (!is_ordinary)
        *stamp = (FileStamp){0};
    return is_ordinary;
}

bool input_files_add(Pool *pool, InputFiles *files, const char *path) {
    Context *context = pool->context;
    FileStamp stamp;
    if (!strcmp(path, "-")) {
        /* A stream in memory is no file, and needs no protecting. */
        if (!context->standard_input || !stream_kind(context->standard_input, &stamp))
            return true;
    } else if (!file_is_readable(path)) {
        return fail(context, "cannot read %s: %s", path, strerror(errno));
    } else if (file_kind(path, &stamp) == FILE_FOLDER) {
        return fail(context, "%s is a folder, not a file", path);
    }

    files->stamps = pool_grow(pool, files->stamps, files->count, sizeof *files->stamps);
    if (!files->stamps)
        return false;
    files->stamps[files->count++] = stamp;
    return true;
}

bool input_files_include(const InputFiles *files, const char *path) {
    FileStamp stamp;
    if (!file_kind(path, &stamp))
        return false;
    for (size_t i = 0; i < files->count; i++)
        if (files->stamps[i].device == stamp.device && files->stamps[i].inode == stamp.inode)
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

        /* A drive's letter needs no slash before it. */
        return path[1] != '/' && path_is_absolute(path + 1) ? path + 1 : path;
    }
    return text;
}

const char *folder_of(Pool *pool, const char *path) {
    return pool_print(pool, "%.*s", (int)(path_file_name(path) - path), path);
}

const char *stem_of(Pool *pool, const char *path) {
    const char *name = path_file_name(path), *dot = strrchr(name, '.');
    return pool_print(pool, "%.*s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)), name);
}

const char *glob_escape(Pool *pool, const char *path) {
    char *pattern = pool_take(pool, 3 * strlen(path) + 1, 1), *end = pattern;
    for (; pattern && *path; path++) {
        if (strchr("*?[", *path))
            end = mempcpy(end, (char[]){'[', *path, ']'}, 3);
        else if (*path == '\\' && !path_is_separator(*path))
            end = mempcpy(end, "\\\\", 2);
        else
            *end++ = *path;
    }
    return pattern ? pattern : "";
}

bool paths_add(Pool *pool, Paths *paths, const char *path) {
    const char **list = pool_grow(pool, paths->list, paths->count, sizeof *list);
    if (!list)
        return false;
    paths->list = list;
    list[paths->count++] = pool_print(pool, "%s", path);
    return true;
}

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

typedef struct {
    Pool *pool;
    Paths paths;
} Listing;

static void list_path(void *user, const char *path) {
    Listing *listing = user;
    paths_add(listing->pool, &listing->paths, path);
}

Paths paths_matching(Pool *pool, const char *pattern) {
    Listing listing = {.pool = pool};
    if (!files_match(pattern, list_path, &listing))
        no_memory(pool->context);
    if (listing.paths.count)
        qsort(listing.paths.list, listing.paths.count, sizeof(char *), compare_naturally);
    return listing.paths;
}

bool memory_file_keep(Pool *pool, MemoryFile *memory) {
    const bool is_whole = memory_file_close(memory) || no_memory(pool->context);
    pool->bytes += memory->size;
    return pool_defer(pool, free, memory->bytes) && is_whole;
}
