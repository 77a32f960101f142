#include "apps/cli/terminal.h"

#include "pipeline/base/journal.h"

#include <math.h>
#include <unistd.h>

static void clear_bar(Terminal *terminal) {
    if (terminal->bar_is_shown)
        fputs("\r\033[K", stderr);
    terminal->bar_is_shown = false;
}

static void show_warning(void *user, const char *text) {
    clear_bar(user);
    fprintf(stderr, "dotwork: warning: %s\n", text);
}

static void add_line(Pool *pool, const char ***list, size_t *count, const char *text) {
    const char **lines = pool_grow(pool, *list, *count, sizeof *lines);
    if (!lines)
        return;
    *list = lines;
    lines[(*count)++] = pool_print(pool, "%s", text);
}

static void keep_summary(void *user, const char *text) {
    Terminal *terminal = user;
    add_line(terminal->pool, &terminal->summary, &terminal->line_count, text);
}

static void keep_file(void *user, const char *path) {
    Terminal *terminal = user;
    add_line(terminal->pool, &terminal->files, &terminal->file_count, path);
}

static void show_progress(void *user, const char *stage, double done) {
    static const char full[] = "##############################";
    const int width = sizeof full - 1;
    Terminal *terminal = user;
    double now = fsot_seconds();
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

static void end_stage(void *user, const char *stage, bool from_cache) {
    (void)stage;
    (void)from_cache;
    clear_bar(user);
}

Listener terminal_open(Terminal *terminal, Pool *pool, bool is_quiet) {
    *terminal = (Terminal){.pool = pool};
    return (Listener){.user = terminal,
                      .warning = show_warning,
                      .summary = is_quiet ? NULL : keep_summary,
                      .progress = !is_quiet && isatty(STDERR_FILENO) ? show_progress : NULL,
                      .file = keep_file,
                      .stage_done = end_stage};
}

void terminal_close(Terminal *terminal) {
    clear_bar(terminal);
    for (size_t i = 0; i < terminal->line_count; i++)
        puts(terminal->summary[i]);
}
