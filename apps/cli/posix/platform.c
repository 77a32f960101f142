#include "apps/cli/platform.h"
#include "apps/cli/posix/pipe.h"

#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { SECONDS_OF_GRACE = 2 };

/* A handler has no other way to find these. */
static dotwork_job *_Atomic running;
static volatile sig_atomic_t received;

void signals_obey(void) {
    if (!received)
        return;
    signal(received, SIG_DFL);
    raise(received);
}

void signals_forget(void) {
    alarm(0);
    received = 0;
}

static void on_alarm(int number) {
    (void)number;
    signals_obey();
}

static void on_signal(int number) {
    if (received)
        return;
    received = number;
    dotwork_job *job = running;
    if (job)
        dotwork_cancel(job);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
    alarm(SECONDS_OF_GRACE);
}

void signals_cancel(dotwork_job *job) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    running = job;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        /* Without SA_RESTART, so that a read from a pipe gives up. What the shell ignores stays ignored. */
        struct sigaction before;
        if (!sigaction(numbers[i], NULL, &before) && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &(struct sigaction){.sa_handler = on_signal}, NULL);
    }

    /* A file over the size limit then fails like one on a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    /* A parent may have left it ignored, which would lose the exit status of ffmpeg. */
    signal(SIGCHLD, SIG_DFL);
}

bool signals_have_come(void) {
    return received;
}

void signals_ignore_broken_pipe(void) {
    signal(SIGPIPE, SIG_IGN);
}

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void streams_prepare(void) {
}

bool is_terminal(FILE *stream) {
    return isatty(fileno(stream));
}

bool is_ordinary_file(const char *path) {
    struct stat status;
    return strcmp(path, "-") != 0 && !stat(path, &status) && S_ISREG(status.st_mode);
}

FILE *open_file(const char *path, const char *mode) {
    return fopen(path, mode);
}

void remove_file(const char *path) {
    remove(path);
}

const char *file_name_of(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *own_command(Task *task, const char *started_as) {
    char path[PATH_MAX];
    const bool is_on_path = !strchr(started_as, '/') || !realpath(started_as, path);
    return is_on_path ? "dotwork" : task_print(task, "%s", path);
}

bool input_holds_picture(int milliseconds) {
    struct stat status;
    if (fstat(STDIN_FILENO, &status))
        return false;

    char start[64];
    ssize_t size = 0;
    if (S_ISFIFO(status.st_mode))
        size = peek_at_pipe(start, sizeof start, milliseconds);
    else if (S_ISREG(status.st_mode))
        size = pread(STDIN_FILENO, start, sizeof start, 0);
    return size > 0 && dotwork_identify(start, size) == DOTWORK_PICTURE;
}
