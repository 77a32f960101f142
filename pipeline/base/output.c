#include "pipeline/base/output.h"
#include "pipeline/system/process.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

static bool cannot_write_to(Context *context, const char *path) {
    return fail(context, "cannot write to %s: %s", path, strerror(errno));
}

bool folder_prepare(Context *context, const char *path, bool create) {
    const FileKind kind = file_kind(path, NULL);
    if (kind == FILE_FOLDER)
        return folder_is_writable(path) || cannot_write_to(context, path);
    if (kind != FILE_MISSING)
        return fail(context, "cannot write to %s: it is not a folder", path);
    if (errno != ENOENT || !strcmp(path, "."))
        return cannot_write_to(context, path);

    char parent[PATH_SIZE];
    size_t length = strlen(path);
    while (length && path_is_separator(path[length - 1]))
        length--;
    while (length && !path_is_separator(path[length - 1]))
        length--;

    snprintf(parent, sizeof parent, "%.*s", length ? (int)length : 1, length ? path : ".");
    if (!folder_prepare(context, parent, create))
        return false;

    if (create && !folder_make(path) && errno != EEXIST)
        return fail(context, "cannot make the folder %s: %s", path, strerror(errno));
    return true;
}

static void remove_temporary(void *path) {
    folder_remove_all(path);
}

const char *temporary_folder(Pool *pool) {
    char *path = pool_take(pool, PATH_SIZE, 1);
    if (path && folder_make_temporary(path))
        return pool_defer(pool, remove_temporary, path) ? path : NULL;
    if (path)
        context_fail(pool->context, DOTWORK_FAILED, "cannot make the temporary folder %s: %s", path,
                     strerror(errno));
    return NULL;
}

bool folder_path_of(Context *context, const Folder *folder, const char *suffix, char *path) {
    enum { ROOM_FOR_TEMPORARY = 40 };
    if (snprintf(path, PATH_SIZE, "%s/%s%s", folder->path, folder->name, suffix) >=
        PATH_SIZE - ROOM_FOR_TEMPORARY)
        return fail(context, "the output folder's path is too long");
    if (strlen(folder->name) + strlen(suffix) > LONGEST_FILE_NAME)
        return fail(context, "cannot write %s: the name is too long", path);
    return true;
}

bool folder_plan_file(Context *context, const Folder *folder, const char *suffix) {
    char path[PATH_SIZE];

    if (!folder_path_of(context, folder, suffix, path))
        return false;
    if (file_kind(path, NULL) == FILE_FOLDER)
        return fail(context, "cannot write %s: a folder has that name", path);

    note(context, NOTE_FILE, "%s", path);
    return context_continues(context);
}

bool output_open(Context *context, Output *output, const Folder *folder, const char *suffix) {
    enum { MOST_ATTEMPTS = 10000 };
    *output = (Output){.context = context, .is_unlisted = folder->is_unlisted};
    if (!context_continues(context) || !folder_path_of(context, folder, suffix, output->path))
        return false;

    /* Other runs in this process, or a killed one that had its number, may have taken a name. */
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        snprintf(output->temporary, PATH_SIZE, "%s/.dotwork-%" PRId64 "-%d.part", folder->path,
                 own_process_id(), attempt);
        output->file = file_open(output->temporary, "wbx");
        if (output->file || errno != EEXIST)
            break;
    }
    return output->file || fail(context, "cannot write %s: %s", output->path, strerror(errno));
}

/* Returns the cause of any fault in writing it, or 0. */
static int close_file(FILE *file, double *size) {
    /* A write may have failed long ago or on another thread, so try one more to learn the cause. */
    bool damaged = ferror(file);
    if (damaged)
        fprintf(file, "%8192s", "");

    int cause = 0;
    if (fflush(file) || damaged)
        cause = errno ? errno : EIO;
    *size = (double)ftello(file);
    if (fclose(file) && !cause)
        cause = errno;
    return cause;
}

bool output_close(Output *output, bool written) {
    Context *context = output->context;
    double size;
    int cause = close_file(output->file, &size);
    output->file = NULL;

    written = written && !cause && context_continues(context);
    const char *replaced = !file_kind(output->path, NULL) ? "" : ", which replaced an earlier file";
    if (written && !file_replace(output->temporary, output->path))
        cause = errno;
    if (!written || cause)
        file_remove(output->temporary);
    if (cause)
        return fail(context, "cannot write %s: %s", output->path,
                    cause == EBUSY ? "another program has it open; close it there, and run again"
                                   : strerror(cause));

    if (written && !output->is_unlisted && size < 1e6)
        summarise(context, "wrote %s (%.0f kB)%s", output->path, size / 1e3 + 0.5, replaced);
    else if (written && !output->is_unlisted)
        summarise(context, "wrote %s (%.1f MB)%s", output->path, size / 1e6, replaced);
    return written;
}

bool output_write(Context *context, const Folder *folder, const char *suffix, FileWriter write,
                  const void *subject) {
    Output output;
    if (!output_open(context, &output, folder, suffix))
        return false;
    return output_close(&output, write(context, output.file, subject));
}
