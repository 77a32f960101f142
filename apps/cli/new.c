/* The command that copies a shipped recipe, for the user to change. */
#include "apps/cli/commands.h"

#include <errno.h>
#include <string.h>

static bool write_new_file(Task *task, const char *path, const char *text) {
    FILE *file = open_file(path, "wbx");
    if (!file && errno == EEXIST)
        return failed(task, "%s exists already; name another file", path);
    if (!file)
        return failed(task, "cannot write %s: %s", path, strerror(errno));

    const bool is_written = fputs(text, file) >= 0;
    if (!fclose(file) && is_written)
        return true;
    task_set_error(task, DOTWORK_FAILED, "cannot write %s: %s", path, strerror(errno));
    remove_file(path);
    return false;
}

bool command_new(Terminal *terminal, int count, const char **words) {
    Task *task = &terminal->task;
    if (count < 1 || count > 2 || words[count - 1][0] == '-')
        return misused(task, "write: dotwork new RECIPE [FILE]");

    /* One word that names no shipped recipe names the new file, which starts as cmyk. */
    const char *text =
        task_describe(task, "source", count == 2 || is_shipped_name(task, words[0]) ? words[0] : "cmyk");
    const char *target = words[count - 1], *name = file_name_of(target);
    const char *path =
        task_print(task, "%s%s%s", name == target ? "./" : "", target, strchr(name, '.') ? "" : ".yaml");
    if (!text || !write_new_file(task, path, text))
        return false;
    printf("wrote %s (%.0f kB)\n", path, (double)strlen(text) / 1e3 + 0.5);
    return true;
}
