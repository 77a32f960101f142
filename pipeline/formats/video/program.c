#include "pipeline/formats/video/program.h"

#include "pipeline/base/process.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 20 };

void program_add_all(Program *program, const char *const *words) {
    for (; *words; words++) {
        assert(program->word_count < MOST_PROGRAM_WORDS);
        program->words[program->word_count++] = *words;
    }
}

/* A playlist could name other files, or addresses, so only plain containers are let in. */
void program_add_input(Program *program, const char *path) {
    program_add(program, "-protocol_whitelist", "file", "-format_whitelist",
                "mov,matroska,avi,mpegts,mpeg,mxf", "-i", pool_print(program->pool, "file:%s", path));
}

/* Returns an errno, or 0. */
static int spawn(Program *program, int input, int output) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    const int files[] = {[STDIN_FILENO] = input, [STDOUT_FILENO] = output, [STDERR_FILENO] = program->errors};
    for (int to = 0; to < (int)COUNT_OF(files); to++) {
        if (files[to] >= 0)
            posix_spawn_file_actions_adddup2(&actions, files[to], to);
        else
            posix_spawn_file_actions_addopen(&actions, to, "/dev/null", O_RDWR, 0);
    }

    const int cause =
        posix_spawnp(&program->process, program->words[0], &actions, NULL, (char **)program->words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

bool program_start(Program *program, PipeDirection direction) {
    enum { PIPE_BYTES = 1 << 20 };
    Context *context = program->pool->context;
    const bool is_read = direction == PIPE_FROM_PROGRAM;
    int ends[2];
    if (!context_continues(context))
        return false;
    if (pipe2(ends, O_CLOEXEC))
        return fail(context, "cannot make a pipe to %s: %s", program->words[0], strerror(errno));

    program->pipe = ends[!is_read];
    program->errors = memfd_create("errors", MFD_CLOEXEC);
    fcntl(program->pipe, F_SETFL, O_NONBLOCK);
    fcntl(program->pipe, F_SETPIPE_SZ, PIPE_BYTES);
    const int cause = spawn(program, is_read ? -1 : ends[0], is_read ? ends[1] : -1);
    close(ends[is_read]);
    if (!cause)
        return true;

    program->process = 0;
    close(program->pipe);
    close(program->errors);
    if (cause == ENOENT)
        return fail(context,
                    "video needs the program %s, which is not on the PATH; install the package ffmpeg",
                    program->words[0]);
    return fail(context, "cannot run %s: %s", program->words[0], strerror(cause));
}

static bool await_pipe(const Program *program, short event) {
    while (context_continues(program->pool->context))
        if (poll(&(struct pollfd){program->pipe, event, 0}, 1, POLL_MILLISECONDS) > 0)
            return true;
    return false;
}

size_t program_read(const Program *program, void *bytes, size_t size) {
    size_t done = 0;
    while (done < size && await_pipe(program, POLLIN)) {
        const ssize_t count = read(program->pipe, (char *)bytes + done, size - done);
        if (!count || (count < 0 && errno != EAGAIN && errno != EINTR))
            break;
        done += count > 0 ? count : 0;
    }
    return done;
}

void program_read_lines(const Program *program, void (*hear)(void *user, char *line), void *user) {
    char text[4096];
    size_t kept = 0, size;
    while ((size = program_read(program, text + kept, sizeof text - 1 - kept))) {
        text[kept + size] = 0;
        char *rest = text, *line = strsep(&rest, "\n");
        for (; rest; line = strsep(&rest, "\n"))
            hear(user, line);
        kept = strlen(line);
        memmove(text, line, kept);
    }
}

/* If the program has ended, writing raises SIGPIPE. That is held back and taken here, or it would end the
 * host. */
bool program_write(const Program *program, const void *bytes, size_t size) {
    sigset_t broken_pipe, before;
    sigemptyset(&broken_pipe);
    sigaddset(&broken_pipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken_pipe, &before);

    size_t done = 0;
    while (done < size && await_pipe(program, POLLOUT)) {
        const ssize_t count = write(program->pipe, (const char *)bytes + done, size - done);
        if (count < 0 && errno != EAGAIN && errno != EINTR)
            break;
        done += count > 0 ? count : 0;
    }

    sigtimedwait(&broken_pipe, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return done == size;
}

/* Its first lines as one, since the first complaint is the cause. NULL if it said nothing. */
static const char *read_complaint(const Program *program) {
    enum { MOST_LINES = 2 };
    char text[400];
    const ssize_t size = pread(program->errors, text, sizeof text - 1, 0);
    text[size > 0 ? size : 0] = 0;

    const char *complaint = NULL;
    char *rest = text;
    for (int lines = 0; rest && lines < MOST_LINES; lines++) {
        const char *line = strsep(&rest, "\r\n"), *source_end = strstr(line, "] ");
        if (*line == '[' && source_end)
            line = source_end + 2;
        if (*line)
            complaint =
                pool_print(program->pool, "%s%s%s", complaint ? complaint : "", complaint ? "; " : "", line);
    }
    return complaint;
}

bool program_finish(Program *program, const char **complaint) {
    Context *context = program->pool->context;
    int status = 0;
    close(program->pipe);
    const bool has_ended = process_wait(context, program->process, program->words[0], &status);
    program->process = 0;
    *complaint = read_complaint(program);
    close(program->errors);

    if (!has_ended)
        return false;
    if (WIFSIGNALED(status))
        return fail(context, "%s was ended: %s", program->words[0], strsignal(WTERMSIG(status)));
    if (WEXITSTATUS(status))
        return fail(context, "%s failed: %s", program->words[0],
                    *complaint ? *complaint : "it gave no reason");
    return context_continues(context);
}

void program_stop(Program *program) {
    if (!program->process)
        return;
    kill(program->process, SIGKILL);
    while (waitpid(program->process, NULL, 0) < 0 && errno == EINTR)
        continue;
    close(program->pipe);
    close(program->errors);
    program->process = 0;
}
