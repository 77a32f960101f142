/* Waiting for a child process. */
#pragma once

#include "pipeline/base/context.h"

#include <sys/types.h>

/* Gives waitpid's status. The child is killed if the run must stop. It fails if the status is lost, as it is
 * in a host that ignores SIGCHLD. `name` is for that message. */
bool process_wait(Context *context, pid_t process, const char *name, int *status);
