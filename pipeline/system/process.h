/* Other programs, started with no shell and without forking, and what this process may use. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    intptr_t id; /* 0 unless it is running */
    intptr_t pipe, errors;
} Process;

typedef enum { PIPE_FROM_PROGRAM, PIPE_TO_PROGRAM } PipeDirection;

/* `words` end with NULL. Returns an errno, or 0. Each start needs a process_close. */
int process_start(Process *process, const char *const *words, PipeDirection direction);
/* Each waits only a moment, and adds what it has moved to `done`. False once the other end is closed. */
bool process_read(const Process *process, void *bytes, size_t size, size_t *done);
bool process_write(const Process *process, const void *bytes, size_t size, size_t *done);

typedef enum { PROCESS_RUNS, PROCESS_SUCCEEDED, PROCESS_FAILED, PROCESS_KILLED, PROCESS_LOST } ProcessState;

/* Closes the pipe, and waits a moment. Its state is lost in a host that ignores SIGCHLD. `cause` names what
 * killed it. */
ProcessState process_await(Process *process, const char **cause);
/* The start of what it has written to its standard error. */
void process_read_errors(const Process *process, char *text, size_t size);
/* Kills it, if it is running. */
void process_close(Process *process);

int64_t own_process_id(void);
/* False if it is not set. */
bool environment_value(const char *name, char *value, size_t size);
