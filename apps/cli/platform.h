/* What the command line needs of the operating system, beyond standard C. Each system's folder has it. */
#pragma once

#include "apps/cli/task.h"

#include <stdio.h>

/* Has Ctrl-C and its like cancel the job, so that it removes its unfinished files before the program ends.
 * One that has not stopped within two seconds is killed. NULL lets go of the job. */
void signals_cancel(dotwork_job *job);
bool signals_have_come(void);
/* If a signal has come, ends the program by it. */
void signals_obey(void);
/* For a command that a signal ends normally, and that then takes the time it needs. */
void signals_forget(void);
/* A reader of standard output that leaves early then no longer ends the program. */
void signals_ignore_broken_pipe(void);

double clock_seconds(void);
/* Has the standard streams carry bytes, and a terminal show UTF-8 and obey its escapes. */
void streams_prepare(void);
bool is_terminal(FILE *stream);
bool is_ordinary_file(const char *path);
/* As fopen, for a path in UTF-8. */
FILE *open_file(const char *path, const char *mode);
void remove_file(const char *path);
/* What follows the last folder. */
const char *file_name_of(const char *path);
/* What a shell must be told to run this program. */
const char *own_command(Task *task, const char *started_as);
/* Whether a picture waits on standard input. It reads nothing away. */
bool input_holds_picture(int milliseconds);
