#include "apps/cli/posix/pipe.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

/* A pipe cannot be read twice, but what is in it can be copied to another. */
ssize_t peek_at_pipe(char *start, size_t room, int milliseconds) {
    int copy[2];
    if (poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, milliseconds) <= 0 || pipe(copy))
        return 0;

    ssize_t size = tee(STDIN_FILENO, copy[1], room, SPLICE_F_NONBLOCK);
    if (size > 0)
        size = read(copy[0], start, room);
    close(copy[0]);
    close(copy[1]);
    return size;
}
