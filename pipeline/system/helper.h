/* For a helper program, which only systems with POSIX have. */
#pragma once

#include <stdio.h>

/* Returns the pipe to its parent, which nothing that prints can then reach. */
FILE *process_take_output(void);
/* It may take so much more memory, and so much time in all. */
void process_limit(double bytes, double seconds);
