#include "apps/cli/terminal.h"

#include "apps/cli/platform.h"

#include <math.h>

static void clear_bar(Terminal *terminal) {
    if (terminal->bar_is_shown)
        fputs("\r\033[K", stderr);
    terminal->bar_is_shown = false;
}

void terminal_note(void *user, dotwork_note kind, const char *text) {
    Terminal *terminal = user;
    if (kind == DOTWORK_WARNING || kind == DOTWORK_STAGE_DONE)
        clear_bar(terminal);
    if (kind == DOTWORK_WARNING)
        fprintf(stderr, "dotwork: warning: %s\n", text);
    if (kind == DOTWORK_SUMMARY && !terminal->is_quiet)
        words_add(&terminal->task, &terminal->summary, task_print(&terminal->task, "%s", text));
}

static void show_progress(void *user, const char *stage, double done) {
    static const char full[] = "##############################";
    const int width = sizeof full - 1;
    Terminal *terminal = user;
    if (!terminal->has_bar)
        return;

    double now = clock_seconds();
    if (stage != terminal->stage || done < terminal->done)
        terminal->started = terminal->drawn = now;

    terminal->stage = stage;
    terminal->done = done;
    if (done <= 0 || done > 1 || now < terminal->drawn + 0.1)
        return;

    terminal->drawn = now;
    terminal->bar_is_shown = true;
    int left = (int)fmin(1e6, ceil((now - terminal->started) * (1 - done) / done));
    fprintf(stderr, "\r%-9s [%-*.*s] %3.0f%%  %d:%02d left\033[K", stage, width, (int)(done * width), full,
            100 * done, left / 60, left % 60);
}

void terminal_listen(Terminal *terminal, dotwork_host *host) {
    host->user = terminal;
    host->note = terminal_note;
    host->progress = is_terminal(stderr) ? show_progress : NULL;
}

void terminal_open(Terminal *terminal) {
    terminal->is_quiet = task_is_on(&terminal->task, "job.quiet");
    terminal->has_bar = !terminal->is_quiet;
    terminal->stage = NULL;
}

void terminal_close(Terminal *terminal) {
    clear_bar(terminal);
    for (int i = 0; i < terminal->summary.count; i++)
        puts(terminal->summary.list[i]);
    terminal->summary = (Words){0};
}

bool terminal_run(Terminal *terminal) {
    Task *task = &terminal->task;
    const double started = clock_seconds();
    if (!task_did(task, dotwork_run(task->job, DOTWORK_FILES)))
        return false;
    terminal_note(terminal, DOTWORK_SUMMARY, task_print(task, "done in %.2f s", clock_seconds() - started));
    return true;
}
