#include "apps/cli/signals.h"

#include <signal.h>
#include <unistd.h>

enum { SECONDS_OF_GRACE = 2 };

/* A handler has no other way to find these. */
static Context *running;
static volatile sig_atomic_t received;

void signals_obey(void) {
    if (!received)
        return;
    signal(received, SIG_DFL);
    raise(received);
}

void signals_forget(void) {
    alarm(0);
    received = 0;
}

static void on_alarm(int number) {
    (void)number;
    signals_obey();
}

static void on_signal(int number) {
    if (received)
        return;
    received = number;
    context_cancel(running);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
    alarm(SECONDS_OF_GRACE);
}

void signals_cancel(Context *context) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    running = context;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        /* Without SA_RESTART, so that a read from a pipe gives up. What the shell ignores stays ignored. */
        struct sigaction before;
        if (!sigaction(numbers[i], NULL, &before) && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &(struct sigaction){.sa_handler = on_signal}, NULL);
    }

    /* A file over the size limit then fails like one on a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    /* A parent may have left it ignored, which would lose the exit status of ffmpeg. */
    signal(SIGCHLD, SIG_DFL);
}
