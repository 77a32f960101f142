#include "pipeline/system/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 20 };

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())

/* Here no call makes a file that is private from the start, so a program is told to inherit none. */
#define SPAWN_FLAGS POSIX_SPAWN_CLOEXEC_DEFAULT

static bool open_pipe(int *ends, int own) {
    if (pipe(ends))
        return false;
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    fcntl(ends[own], F_SETNOSIGPIPE, 1);
    return true;
}

static int open_nameless_file(void) {
    FILE *stream = tmpfile();
    const int file = stream ? fcntl(fileno(stream), F_DUPFD_CLOEXEC, 0) : -1;
    if (stream)
        fclose(stream);
    return file;
}

#define write_without_signal write
#else
#define SPAWN_FLAGS 0

static bool open_pipe(int *ends, int own) {
    enum { PIPE_BYTES = 1 << 20 };
    if (pipe2(ends, O_CLOEXEC))
        return false;
    fcntl(ends[own], F_SETPIPE_SZ, PIPE_BYTES);
    return true;
}

static int open_nameless_file(void) {
    return memfd_create("errors", MFD_CLOEXEC);
}

/* If the program has ended, writing raises SIGPIPE. That is held back and taken here, or it would end the
 * host. */
static ssize_t write_without_signal(int file, const void *bytes, size_t size) {
    sigset_t broken_pipe, before;
    sigemptyset(&broken_pipe);
    sigaddset(&broken_pipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken_pipe, &before);

    const ssize_t count = write(file, bytes, size);
    const int cause = errno;
    sigtimedwait(&broken_pipe, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = cause;
    return count;
}
#endif

/* `files` become its standard streams; -1 is none. */
static int spawn(pid_t *id, const char *const *words, const int *files) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int to = STDIN_FILENO; to <= STDERR_FILENO; to++) {
        if (files[to] >= 0)
            posix_spawn_file_actions_adddup2(&actions, files[to], to);
        else
            posix_spawn_file_actions_addopen(&actions, to, "/dev/null", O_RDWR, 0);
    }
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, SPAWN_FLAGS);

    const int cause = posix_spawnp(id, words[0], &actions, &attributes, (char **)words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

int process_start(Process *process, const char *const *words, PipeDirection direction) {
    const bool is_read = direction == PIPE_FROM_PROGRAM;
    int ends[2];
    if (!open_pipe(ends, !is_read))
        return errno;
    const int errors = open_nameless_file();
    *process = (Process){.pipe = ends[!is_read], .errors = errors};
    fcntl(ends[!is_read], F_SETFL, O_NONBLOCK);

    pid_t id;
    const int cause = spawn(&id, words, (int[]){is_read ? -1 : ends[0], is_read ? ends[1] : -1, errors});
    close(ends[is_read]);
    if (cause)
        process_close(process);
    else
        process->id = id;
    return cause;
}

static bool is_ready(const Process *process, short event) {
    return poll(&(struct pollfd){(int)process->pipe, event, 0}, 1, POLL_MILLISECONDS) > 0;
}

static bool count_moved(ssize_t count, size_t *done) {
    *done += count > 0 ? count : 0;
    return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}

bool process_read(const Process *process, void *bytes, size_t size, size_t *done) {
    return !is_ready(process, POLLIN) || count_moved(read((int)process->pipe, bytes, size), done);
}

bool process_write(const Process *process, const void *bytes, size_t size, size_t *done) {
    return !is_ready(process, POLLOUT) ||
           count_moved(write_without_signal((int)process->pipe, bytes, size), done);
}

ProcessState process_await(Process *process, const char **cause) {
    enum { MICROSECONDS_A_POLL = 500 };
    if (process->pipe >= 0)
        close((int)process->pipe);
    process->pipe = -1;

    int status;
    const pid_t ended = waitpid((pid_t)process->id, &status, WNOHANG);
    if (!ended) {
        usleep(MICROSECONDS_A_POLL);
        return PROCESS_RUNS;
    }
    process->id = 0;
    if (ended < 0)
        return PROCESS_LOST;
    if (!WIFSIGNALED(status))
        return WEXITSTATUS(status) ? PROCESS_FAILED : PROCESS_SUCCEEDED;
    *cause = strsignal(WTERMSIG(status));
    return PROCESS_KILLED;
}

void process_read_errors(const Process *process, char *text, size_t size) {
    const ssize_t count = pread((int)process->errors, text, size - 1, 0);
    text[count > 0 ? count : 0] = 0;
}

void process_close(Process *process) {
    if (process->id)
        kill((pid_t)process->id, SIGKILL);
    while (process->id && waitpid((pid_t)process->id, NULL, 0) < 0 && errno == EINTR)
        continue;
    if (process->pipe >= 0)
        close((int)process->pipe);
    close((int)process->errors);
    *process = (Process){0};
}

int64_t own_process_id(void) {
    return getpid();
}

bool environment_value(const char *name, char *value, size_t size) {
    const char *found = getenv(name);
    return found && snprintf(value, size, "%s", found) >= 0;
}
