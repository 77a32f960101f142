/* A progress bar with the time left, on standard error. */
#ifndef DOTWORK_PROGRESS_H
#define DOTWORK_PROGRESS_H

#include <stdbool.h>

typedef struct {
    bool enabled, on_screen;
    const char *label;
    double started, drawn;
} Progress;

double seconds_now(void);
void progress_begin(Progress *progress, const char *label);
/* `done` is from 0 to 1. Takes a Progress, and always returns true, so that it serves as an fsot_progress. */
bool progress_update(void *bar, double done);
void progress_clear(Progress *progress);

#endif
