#include "pipeline/base/output.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The program's only global state: a signal handler has no other way to find the unfinished files. */
enum { FREE, CLAIMED, OPEN, MAX_UNFINISHED = 16 };
static struct {
    atomic_int state;
    char path[PATH_MAX];
} unfinished[MAX_UNFINISHED];

static void remove_unfinished(void) {
    for (int i = 0; i < MAX_UNFINISHED; i++)
        if (unfinished[i].state == OPEN)
            unlink(unfinished[i].path);
}

static void on_signal(int number) {
    remove_unfinished();
    signal(number, SIG_DFL);
    raise(number);
}

void output_install_cleanup(void) {
    const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (signal(numbers[i], on_signal) == SIG_IGN)
            signal(numbers[i], SIG_IGN);
    /* A file over the size limit then fails like one on a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    atexit(remove_unfinished);
    at_quick_exit(remove_unfinished);
}

bool folder_add_input(Folder *folder, const char *path, Error *error) {
    struct stat status;
    bool piped = !strcmp(path, "-");
    if (piped ? fstat(STDIN_FILENO, &status) : stat(path, &status) || access(path, R_OK))
        return fail(error, "cannot read %s: %s", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return fail(error, "%s is a folder, not a file", path);
    folder->inputs = grow(folder->inputs, folder->input_count, sizeof *folder->inputs);
    folder->inputs[folder->input_count++] = (FileIdentity){status.st_dev, status.st_ino};
    return true;
}

bool folder_prepare(const char *path, bool create, Error *error) {
    struct stat status;
    if (stat(path, &status) == 0) {
        if (!S_ISDIR(status.st_mode))
            return fail(error, "cannot write to %s: it is not a folder", path);
        return !access(path, W_OK | X_OK) || fail(error, "cannot write to %s: %s", path, strerror(errno));
    }
    if (errno != ENOENT || !strcmp(path, "."))
        return fail(error, "cannot write to %s: %s", path, strerror(errno));
    char parent[PATH_MAX];
    size_t length = strlen(path);
    while (length && path[length - 1] == '/')
        length--;
    while (length && path[length - 1] != '/')
        length--;
    snprintf(parent, sizeof parent, "%.*s", length ? (int)length : 1, length ? path : ".");
    return folder_prepare(parent, create, error) &&
           (!create || !mkdir(path, 0777) || errno == EEXIST ||
            fail(error, "cannot make the folder %s: %s", path, strerror(errno)));
}

static bool final_path(const Folder *folder, const char *suffix, char *path, Error *error) {
    if (snprintf(path, PATH_MAX, "%s/%s%s", folder->path, folder->name, suffix) >= PATH_MAX - 32)
        return fail(error, "the output folder's path is too long");
    struct stat status;
    if (lstat(path, &status))
        return true;
    if (S_ISDIR(status.st_mode))
        return fail(error, "cannot write %s: a folder has that name", path);
    for (size_t i = 0; !stat(path, &status) && i < folder->input_count; i++)
        if (folder->inputs[i].device == status.st_dev && folder->inputs[i].inode == status.st_ino)
            return misuse(error,
                          "%s is an input, so it will not be overwritten; choose another folder with --out",
                          path);
    return true;
}

bool folder_may_write(const Folder *folder, const char *suffix, Error *error) {
    char path[PATH_MAX];
    return final_path(folder, suffix, path, error);
}

bool output_open(Output *output, const Folder *folder, const char *suffix, Error *error) {
    *output = (Output){.folder = folder};
    if (!final_path(folder, suffix, output->path, error))
        return false;
    for (int expected = FREE;
         !atomic_compare_exchange_strong(&unfinished[output->slot].state, &expected, CLAIMED);
         expected = FREE)
        if (++output->slot == MAX_UNFINISHED)
            return fail(error, "too many results are open at once");
    char *temporary = unfinished[output->slot].path;
    int folder_length = (int)(strrchr(output->path, '/') - output->path);
    for (int attempt = 0; !output->file && attempt < 100 && (!attempt || errno == EEXIST); attempt++) {
        snprintf(temporary, PATH_MAX, "%.*s/.dotwork-%d-%d.part", folder_length, output->path, getpid(),
                 100 * output->slot + attempt);
        output->file = fopen(temporary, "wbx");
    }
    unfinished[output->slot].state = output->file ? OPEN : FREE;
    return output->file || fail(error, "cannot write %s: %s", output->path, strerror(errno));
}

bool output_close(Output *output, bool written, Error *error) {
    const char *temporary = unfinished[output->slot].path;
    /* A write may have failed long ago or on another thread, so try one more to learn the cause. */
    bool damaged = ferror(output->file);
    if (damaged)
        fprintf(output->file, "%8192s", "");
    int cause = fflush(output->file) || damaged ? (errno ? errno : EIO) : 0;
    double size = (double)ftello(output->file);
    if (fclose(output->file) && !cause)
        cause = errno;
    if (written && !cause && rename(temporary, output->path))
        cause = errno;
    if (!written || cause)
        unlink(temporary);
    unfinished[output->slot].state = FREE;
    output->file = NULL;
    if (cause)
        return fail(error, "cannot write %s: %s", output->path, strerror(cause));
    if (written && output->folder->listing)
        fprintf(output->folder->listing, size < 1e6 ? "wrote %s (%.0f kB)\n" : "wrote %s (%.1f MB)\n",
                output->path, size < 1e6 ? size / 1e3 + 0.5 : size / 1e6);
    return written;
}
