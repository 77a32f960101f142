#include "pipeline/system/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 20, PIPE_BYTES = 1 << 20 };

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
    const int cause = posix_spawnp(id, words[0], &actions, NULL, (char **)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

int process_start(Process *process, const char *const *words, PipeDirection direction) {
    const bool is_read = direction == PIPE_FROM_PROGRAM;
    int ends[2];
    if (pipe2(ends, O_CLOEXEC))
        return errno;
    *process = (Process){.pipe = ends[!is_read], .errors = memfd_create("errors", MFD_CLOEXEC)};
    fcntl(process->pipe, F_SETFL, O_NONBLOCK);
    fcntl(process->pipe, F_SETPIPE_SZ, PIPE_BYTES);

    pid_t id;
    const int cause =
        spawn(&id, words, (int[]){is_read ? -1 : ends[0], is_read ? ends[1] : -1, process->errors});
    close(ends[is_read]);
    if (cause)
        process_close(process);
    else
        process->id = id;
    return cause;
}

static bool is_ready(const Process *process, short event) {
    return poll(&(struct pollfd){process->pipe, event, 0}, 1, POLL_MILLISECONDS) > 0;
}

static bool count_moved(ssize_t count, size_t *done) {
    *done += count > 0 ? count : 0;
    return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}

bool process_read(const Process *process, void *bytes, size_t size, size_t *done) {
    return !is_ready(process, POLLIN) || count_moved(read(process->pipe, bytes, size), done);
}

/* If the program has ended, writing raises SIGPIPE. That is held back and taken here, or it would end the
 * host. */
bool process_write(const Process *process, const void *bytes, size_t size, size_t *done) {
    sigset_t broken_pipe, before;
    sigemptyset(&broken_pipe);
    sigaddset(&broken_pipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken_pipe, &before);
    const bool is_open = !is_ready(process, POLLOUT) || count_moved(write(process->pipe, bytes, size), done);
    sigtimedwait(&broken_pipe, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return is_open;
}

ProcessState process_await(Process *process, const char **cause) {
    enum { MICROSECONDS_A_POLL = 500 };
    if (process->pipe >= 0)
        close(process->pipe);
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
    const ssize_t count = pread(process->errors, text, size - 1, 0);
    text[count > 0 ? count : 0] = 0;
}

void process_close(Process *process) {
    if (process->id)
        kill((pid_t)process->id, SIGKILL);
    while (process->id && waitpid((pid_t)process->id, NULL, 0) < 0 && errno == EINTR)
        continue;
    if (process->pipe >= 0)
        close(process->pipe);
    close(process->errors);
    *process = (Process){0};
}

int64_t own_process_id(void) {
    return getpid();
}

const char *environment_value(const char *name) {
    return getenv(name);
}

FILE *process_take_output(void) {
    FILE *output = fdopen(dup(STDOUT_FILENO), "wb");
    dup2(STDIN_FILENO, STDOUT_FILENO);
    return output;
}

static void set_limit(int resource, double value) {
    struct rlimit limit;
    getrlimit(resource, &limit);
    limit.rlim_cur = value < (double)limit.rlim_max ? (rlim_t)value : limit.rlim_max;
    setrlimit(resource, &limit);
}

void process_limit(double bytes, double seconds) {
    char text[64] = "";
    FILE *sizes = fopen("/proc/self/statm", "re");
    if (sizes && fgets(text, sizeof text, sizes))
        set_limit(RLIMIT_AS, strtod(text, NULL) * (double)sysconf(_SC_PAGESIZE) + bytes);
    if (sizes)
        fclose(sizes);
    set_limit(RLIMIT_CPU, seconds);
    set_limit(RLIMIT_CORE, 0);
}
