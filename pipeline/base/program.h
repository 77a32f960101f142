/* Runs another program, through a pipe. Waiting for it never delays a cancellation. */
#pragma once

#include "pipeline/base/pool.h"
#include "pipeline/system/process.h"

enum { MOST_PROGRAM_WORDS = 96 };

/* Starts as {.pool = pool}. It must stay where it is while it runs. */
typedef struct {
    Pool *pool;
    const char *words[MOST_PROGRAM_WORDS + 1];
    int word_count;

    Process process;
} Program;

/* Adds words to its command. */
#define program_add(program, ...) program_add_all(program, (const char *const[]){__VA_ARGS__, NULL})
void program_add_all(Program *program, const char *const *words);

/* Each start needs a program_finish or a program_stop. `remedy` says what to do if the program is missing. */
bool program_start(Program *program, PipeDirection direction, const char *remedy);
/* Returns fewer bytes only at the end, or if the run must stop. */
size_t program_read(const Program *program, void *bytes, size_t size);
/* All that it writes, in lines of under 4 kB. */
void program_read_lines(const Program *program, void (*hear)(void *user, char *line), void *user);
/* False if it takes no more, or the run must stop. */
bool program_write(const Program *program, const void *bytes, size_t size);
/* Closes the pipe and waits. Fails, with what it said, unless it ends well. If it ends well but has
 * complained, `complaint` is set to that, and otherwise to NULL. */
bool program_finish(Program *program, const char **complaint);
/* Kills it, if it is running. */
void program_stop(Program *program);
