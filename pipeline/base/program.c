#include "pipeline/base/program.h"
#include "pipeline/system/libc.h"

#include <assert.h>
#include <errno.h>
#include <string.h>

void program_add_all(Program *program, const char *const *words) {
    for (; *words; words++) {
        assert(program->word_count < MOST_PROGRAM_WORDS);
        program->words[program->word_count++] = *words;
    }
}

bool program_start(Program *program, PipeDirection direction, const char *remedy) {
    Context *context = program->pool->context;
    if (!context_continues(context))
        return false;
    const int cause = process_start(&program->process, program->words, direction);
    if (cause == ENOENT)
        return fail(context, "this needs the program %s; %s", program->words[0], remedy);
    return !cause || fail(context, "cannot run %s: %s", program->words[0], strerror(cause));
}

size_t program_read(const Program *program, void *bytes, size_t size) {
    size_t done = 0;
    while (done < size && context_continues(program->pool->context))
        if (!process_read(&program->process, (char *)bytes + done, size - done, &done))
            break;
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

bool program_write(const Program *program, const void *bytes, size_t size) {
    size_t done = 0;
    while (done < size && context_continues(program->pool->context))
        if (!process_write(&program->process, (const char *)bytes + done, size - done, &done))
            break;
    return done == size;
}

/* Its first lines as one, since the first complaint is the cause. NULL if it said nothing. */
static const char *read_complaint(const Program *program) {
    enum { MOST_LINES = 2 };
    char text[400];
    process_read_errors(&program->process, text, sizeof text);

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
    const char *name = program->words[0], *cause;
    ProcessState state = PROCESS_RUNS;
    while (state == PROCESS_RUNS && context_continues(context))
        state = process_await(&program->process, &cause);
    *complaint = read_complaint(program);
    process_close(&program->process);

    if (state == PROCESS_LOST)
        return fail(context, "cannot tell whether %s succeeded, because this process ignores SIGCHLD", name);
    if (state == PROCESS_KILLED)
        return fail(context, "%s was ended: %s", name, cause);
    if (state == PROCESS_FAILED)
        return fail(context, "%s failed: %s", name, *complaint ? *complaint : "it gave no reason");
    return context_continues(context);
}

void program_stop(Program *program) {
    if (program->process.id)
        process_close(&program->process);
}
