/* Files in memory, which all threads share. Each is known by its whole path. The current folder is the root,
 * and any path that holds no file is a folder if something lies beneath it. */
#include "pipeline/system/files.h"
#include "pipeline/system/browser/browser.h"
#include "pipeline/system/wildcards.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

typedef struct StoredFile {
    struct StoredFile *next;
    char *path; /* NULL once it is removed */
    char *bytes;
    size_t size, room;
    uint64_t number;
    int streams;
    bool is_folder;
} StoredFile;

typedef struct {
    StoredFile *file;
    size_t at;
} OpenFile;

/* Of the list. A file is written by one stream, and read only after that. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static StoredFile *files;
static uint64_t last_number;

/* The root is the empty text. */
static void make_plain(const char *path, char *plain) {
    size_t size = 0;
    while (*path) {
        const size_t length = strcspn(path, "/");
        if (length == 2 && !strncmp(path, "..", 2)) {
            while (size && plain[--size] != '/')
                continue;
        } else if (length && strncmp(path, ".", length) != 0 && size + length + 1 < PATH_SIZE) {
            plain[size++] = '/';
            memcpy(plain + size, path, length);
            size += length;
        }
        path += length + (path[length] == '/');
    }
    plain[size] = 0;
}

/* What follows the folder and its slash, or NULL if the file is not beneath it. */
static const char *path_beneath(const StoredFile *file, const char *folder) {
    const size_t length = strlen(folder);
    return file->path && !strncmp(file->path, folder, length) && file->path[length] == '/'
               ? file->path + length + 1
               : NULL;
}

static StoredFile *find_file(const char *path) {
    char plain[PATH_SIZE];
    make_plain(path, plain);
    for (StoredFile *file = files; file; file = file->next)
        if (file->path && !strcmp(file->path, plain))
            return file;
    errno = ENOENT;
    return NULL;
}

static char *copy_plainly(const char *path) {
    char plain[PATH_SIZE];
    make_plain(path, plain);
    return strdup(plain);
}

static void forget_path(StoredFile *file) {
    if (!file)
        return;
    free(file->path);
    file->path = NULL;
}

/* It takes the place of any other. */
static StoredFile *add_file(const char *path) {
    StoredFile *file = malloc(sizeof *file);
    char *plain = file ? copy_plainly(path) : NULL;
    if (!plain) {
        free(file);
        return NULL;
    }
    forget_path(find_file(path));
    *file = (StoredFile){files, plain, .number = ++last_number};
    return files = file;
}

/* Also frees what is removed and closed. */
static void unlock_files(void) {
    for (StoredFile **link = &files; *link;) {
        StoredFile *file = *link;
        if (file->path || file->streams) {
            link = &file->next;
            continue;
        }
        *link = file->next;
        free(file->bytes);
        free(file);
    }
    pthread_mutex_unlock(&lock);
}

/* How the page hands over a file. It takes the bytes, which are from malloc. The first of one name stays. */
EXPORTED(put_file) bool browser_put_file(const char *path, char *bytes, size_t size) {
    pthread_mutex_lock(&lock);
    const bool is_there = find_file(path);
    StoredFile *file = is_there ? NULL : add_file(path);
    if (file) {
        file->bytes = bytes;
        file->size = file->room = size;
    } else {
        free(bytes);
    }
    unlock_files();
    return is_there || file;
}

FileKind file_kind(const char *path, FileStamp *stamp) {
    char plain[PATH_SIZE];
    make_plain(path, plain);

    pthread_mutex_lock(&lock);
    const StoredFile *found = find_file(path);
    FileKind kind = *plain ? FILE_MISSING : FILE_FOLDER;
    for (const StoredFile *file = files; file; file = file->next)
        if (path_beneath(file, plain))
            kind = FILE_FOLDER;
    if (found)
        kind = found->is_folder ? FILE_FOLDER : FILE_ORDINARY;
    if (stamp)
        *stamp = found ? (FileStamp){.inode = found->number, .size = found->size} : (FileStamp){0};
    unlock_files();
    return kind;
}

bool file_is_readable(const char *path) {
    return file_kind(path, NULL) != FILE_MISSING;
}

bool folder_is_writable(const char *path) {
    return file_kind(path, NULL) == FILE_FOLDER;
}

static ssize_t read_bytes(void *user, char *bytes, size_t size) {
    OpenFile *open = user;
    const size_t left = open->file->size - open->at, count = size < left ? size : left;
    if (count)
        memcpy(bytes, open->file->bytes + open->at, count);
    open->at += count;
    return (ssize_t)count;
}

static ssize_t write_bytes(void *user, const char *bytes, size_t size) {
    OpenFile *open = user;
    StoredFile *file = open->file;
    const size_t end = open->at + size;
    if (end > file->room) {
        char *more = realloc(file->bytes, end + end / 4);
        if (!more)
            return -1;
        file->bytes = more;
        file->room = end + end / 4;
    }
    if (size)
        memcpy(file->bytes + open->at, bytes, size);
    open->at = end;
    file->size = end > file->size ? end : file->size;
    return (ssize_t)size;
}

static int seek_to(void *user, off_t *offset, int origin) {
    OpenFile *open = user;
    *offset += origin == SEEK_SET ? 0 : origin == SEEK_CUR ? open->at : open->file->size;
    if (*offset < 0 || *offset > open->file->size) {
        errno = EINVAL;
        return -1;
    }
    open->at = (size_t)*offset;
    return 0;
}

static int close_stream(void *user) {
    OpenFile *open = user;
    pthread_mutex_lock(&lock);
    open->file->streams--;
    unlock_files();
    free(open);
    return 0;
}

/* The C library lists its streams, with no lock, to flush them at an exit that never comes. */
FILE *__ofl_add(FILE *stream) {
    return stream;
} /* NOLINT(bugprone-reserved-identifier) */

FILE *file_open(const char *path, const char *mode) {
    OpenFile *open = calloc(1, sizeof *open);
    if (!open)
        return NULL;

    pthread_mutex_lock(&lock);
    StoredFile *file = find_file(path);
    if (file && (file->is_folder || strchr(mode, 'x'))) {
        errno = file->is_folder ? EISDIR : EEXIST;
        file = NULL;
    } else if (*mode == 'w') {
        file = add_file(path);
    }
    open->file = file;
    FILE *stream = file ? fopencookie(open, mode,
                                      (cookie_io_functions_t){read_bytes, write_bytes, seek_to, close_stream})
                        : NULL;
    if (stream)
        file->streams++;
    else
        free(open);
    unlock_files();
    return stream;
}

bool file_replace(const char *from, const char *to) {
    pthread_mutex_lock(&lock);
    StoredFile *file = find_file(from);
    char *plain = file ? copy_plainly(to) : NULL;
    if (plain) {
        forget_path(find_file(to));
        forget_path(file);
        file->path = plain;
    }
    unlock_files();
    return plain;
}

void file_remove(const char *path) {
    pthread_mutex_lock(&lock);
    forget_path(find_file(path));
    unlock_files();
}

bool folder_make(const char *path) {
    pthread_mutex_lock(&lock);
    StoredFile *folder = add_file(path);
    if (folder)
        folder->is_folder = true;
    unlock_files();
    return folder;
}

bool folder_make_temporary(char *path) {
    pthread_mutex_lock(&lock);
    snprintf(path, PATH_SIZE, "/tmp/%llu", (unsigned long long)++last_number);
    unlock_files();
    return folder_make(path);
}

/* Only a file's own name may have wildcards. */
bool files_match(const char *pattern, void (*visit)(void *user, const char *path), void *user) {
    const char *name = path_file_name(pattern);
    const int folder_length = (int)(name - pattern);
    char path[PATH_SIZE], folder[PATH_SIZE];
    snprintf(path, sizeof path, "%.*s", folder_length, pattern);
    make_plain(path, folder);

    pthread_mutex_lock(&lock);
    for (const StoredFile *file = files; file; file = file->next) {
        const char *own = path_beneath(file, folder);
        if (!own || strchr(own, '/') || !wildcards_match(name, strlen(name), own))
            continue;
        snprintf(path, sizeof path, "%.*s%s", folder_length, pattern, own);
        visit(user, path);
    }
    unlock_files();
    return true;
}

void folder_remove_all(const char *path) {
    char plain[PATH_SIZE];
    make_plain(path, plain);
    pthread_mutex_lock(&lock);
    for (StoredFile *file = files; file; file = file->next)
        if (path_beneath(file, plain))
            forget_path(file);
    forget_path(find_file(path));
    unlock_files();
}

bool path_resolve(const char *path, char *real) {
    make_plain(path, real);
    return file_is_readable(path);
}

bool path_of_current_folder(char *path) {
    return snprintf(path, PATH_SIZE, "/") > 0;
}
