/* Shows a run: its summary on standard output, and its warnings and a progress bar on standard error. */
#pragma once

#include "apps/cli/task.h"

typedef struct {
    Task task;
    const char *program; /* as it was started */
    bool is_quiet, has_bar, bar_is_shown;
    const char *stage;
    double done, started, drawn;
    /* Held back to the end: a reader such as `head` that leaves early would otherwise stop the work. */
    Words summary;
} Terminal;

/* Makes the host tell the terminal. */
void terminal_listen(Terminal *terminal, dotwork_host *host);
/* Before a run, once its flags are set. */
void terminal_open(Terminal *terminal);
void terminal_note(void *user, dotwork_note kind, const char *text);
/* Clears the bar, and prints the summary. */
void terminal_close(Terminal *terminal);
/* Runs the job for its files, and adds the time that it took to the summary. */
bool terminal_run(Terminal *terminal);
