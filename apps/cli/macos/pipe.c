#include "apps/cli/posix/pipe.h"

/* macOS cannot. */
ssize_t peek_at_pipe(char *start, size_t room, int milliseconds) {
    (void)start, (void)room, (void)milliseconds;
    return 0;
}
