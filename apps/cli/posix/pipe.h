/* Looks into the pipe on standard input, where the system can. */
#pragma once

#include <sys/types.h>

/* Returns how many bytes it has copied. It waits so long for the first, and reads none away. */
ssize_t peek_at_pipe(char *start, size_t room, int milliseconds);
