#include "pipeline/base/progress.h"

#include <stdio.h>
#include <time.h>

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void progress_begin(Progress *progress, const char *label) {
    progress->label = label;
    progress->started = progress->drawn = seconds_now();
}

bool progress_update(void *bar, double done) {
    static const char full[] = "##############################";
    const int width = sizeof full - 1;
    Progress *progress = bar;
    if (!progress->enabled || done <= 0 || done > 1 || seconds_now() < progress->drawn + 0.1)
        return true;
    progress->drawn = seconds_now();
    progress->on_screen = true;
    int left = (int)((progress->drawn - progress->started) * (1 - done) / done + 0.999);
    fprintf(stderr, "\r%-9s [%-*.*s] %3.0f%%  %d:%02d left\033[K", progress->label, width,
            (int)(done * width), full, 100 * done, left / 60, left % 60);
    return true;
}

void progress_clear(Progress *progress) {
    if (progress->on_screen)
        fputs("\r\033[K", stderr);
    progress->on_screen = false;
}
