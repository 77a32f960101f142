/* Shows a run: its summary on standard output, and its warnings and a progress bar on standard error. */
#pragma once

#include "pipeline/base/pool.h"

typedef struct {
    bool bar_is_shown;
    const char *stage;
    double done, started, drawn;

    /* Held back to the end: a reader such as `head` that leaves early would otherwise stop the work. */
    Pool *pool;
    const char **summary;
    size_t line_count;

    const char **files; /* that the run writes */
    size_t file_count;
} Terminal;

Listener terminal_open(Terminal *terminal, Pool *pool, bool is_quiet);
/* Clears the bar, and prints the summary. */
void terminal_close(Terminal *terminal);
