#include "pipeline/system/files.h"
#include "pipeline/system/process.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

/* `status` is NULL for what is missing. */
static FileKind kind_of(const struct stat *status, FileStamp *stamp) {
    const uint64_t second = 1000000000;
    if (stamp)
        *stamp = (FileStamp){0};
    if (!status)
        return FILE_MISSING;
    if (stamp)
        *stamp = (FileStamp){status->st_dev, status->st_ino, status->st_size,
                             status->st_mtim.tv_sec * second + status->st_mtim.tv_nsec,
                             status->st_ctim.tv_sec * second + status->st_ctim.tv_nsec};
    return S_ISREG(status->st_mode) ? FILE_ORDINARY : S_ISDIR(status->st_mode) ? FILE_FOLDER : FILE_SPECIAL;
}

FileKind file_kind(const char *path, FileStamp *stamp) {
    struct stat status;
    return kind_of(stat(path, &status) ? NULL : &status, stamp);
}

FileKind stream_kind(FILE *file, FileStamp *stamp) {
    struct stat status;
    return kind_of(fstat(fileno(file), &status) ? NULL : &status, stamp);
}

bool file_is_readable(const char *path) {
    return !access(path, R_OK);
}

bool folder_is_writable(const char *path) {
    return !access(path, W_OK | X_OK);
}

FILE *file_open(const char *path, const char *mode) {
    char own_mode[8];
    snprintf(own_mode, sizeof own_mode, "%se", mode);
    return fopen(path, own_mode);
}

FILE *file_lock(const char *path, bool creates) {
    const int file = open(path, O_RDWR | O_CLOEXEC | (creates ? O_CREAT : 0), 0666);
    if (file < 0)
        return NULL;

    /* A file system without locks is trusted. The last holder may have removed the file since it was opened.
     */
    struct stat held, named;
    const bool is_busy = flock(file, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK;
    const bool is_held =
        !is_busy && !fstat(file, &held) && !stat(path, &named) && held.st_ino == named.st_ino;
    FILE *stream = is_held ? fdopen(file, "r+b") : NULL;
    if (!stream)
        close(file);
    if (!is_held)
        errno = EWOULDBLOCK;
    return stream;
}

bool file_replace(const char *from, const char *to) {
    return !rename(from, to);
}

bool file_link(const char *target, const char *link) {
    return !symlink(target, link);
}

void file_remove(const char *path) {
    remove(path);
}

bool folder_make(const char *path) {
    return !mkdir(path, 0777);
}

bool folder_make_temporary(char *path) {
    const char *parent = getenv("TMPDIR");
    snprintf(path, PATH_SIZE, "%s/dotwork-XXXXXX", parent && *parent ? parent : "/tmp");
    return mkdtemp(path);
}

bool files_match(const char *pattern, void (*visit)(void *user, const char *path), void *user) {
    glob_t found = {0};
    const bool is_whole = glob(pattern, GLOB_NOSORT, NULL, &found) != GLOB_NOSPACE;
    for (size_t i = 0; i < found.gl_pathc; i++)
        visit(user, found.gl_pathv[i]);
    globfree(&found);
    return is_whole;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    remove(path);
    return 0;
}

void folder_remove_all(const char *path) {
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

bool path_resolve(const char *path, char *real) {
    return realpath(path, real);
}

bool path_of_current_folder(char *path) {
    return getcwd(path, PATH_SIZE);
}

bool path_of_own_folder(char *path) {
    static const char here = 0;
    Dl_info own;
    const char *file = dladdr(&here, &own) ? own.dli_fname : NULL;
#ifdef __linux__
    /* A program's name, as this loader has it, is whatever it was started by. */
    if (!file || !strcmp(file, program_invocation_name))
        file = "/proc/self/exe";
#endif
    if (!file || !realpath(file, path))
        return false;
    *strrchr(path, '/') = 0;
    return true;
}

bool path_of_home(char *path) {
    return environment_value("HOME", path, PATH_SIZE);
}
