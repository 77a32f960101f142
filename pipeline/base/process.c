#include "pipeline/base/process.h"

#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

bool process_wait(Context *context, pid_t process, const char *name, int *status) {
    enum { MICROSECONDS_A_POLL = 500 };
    for (;;) {
        const pid_t ended = waitpid(process, status, WNOHANG);
        if (ended == process)
            return context_continues(context);
        if (ended < 0 && errno != EINTR)
            return fail(context, "cannot tell whether %s succeeded, because this process ignores SIGCHLD",
                        name);

        if (!context_continues(context))
            kill(process, SIGKILL);
        usleep(MICROSECONDS_A_POLL);
    }
}
