/* Result files. Each is written under a temporary name and renamed when whole, so a fault or a kill never
 * leaves half a file under a final name, and never harms an earlier result. */
#pragma once

#include "pipeline/base/journal.h"

/* Where a stage's results go: path/name + a suffix. */
typedef struct {
    const char *path, *name;
    bool is_unlisted; /* its files get no line in the summary */
} Folder;

typedef struct {
    Context *context;
    FILE *file;
    bool is_unlisted;
    char path[PATH_SIZE], temporary[PATH_SIZE];
} Output;

/* Checks that the folder can be written to, making it if `create` is set. */
bool folder_prepare(Context *context, const char *path, bool create);
/* A new folder, which goes with the pool, and so does all that is in it. NULL on failure. */
const char *temporary_folder(Pool *pool);
/* `path` has room for PATH_SIZE bytes. */
bool folder_path_of(Context *context, const Folder *folder, const char *suffix, char *path);
/* Announces a result before the long work, so that the engine finds any clash with an input or another
 * result.
 */
bool folder_plan_file(Context *context, const Folder *folder, const char *suffix);

bool output_open(Context *context, Output *output, const Folder *folder, const char *suffix);
/* Gives the file its name if `written`, nothing failed and the run goes on; otherwise removes it. A failure
 * of the file itself replaces whatever error the writer set. */
bool output_close(Output *output, bool written);

/* Faults of the file stay on it, for output_close to find. */
typedef bool (*FileWriter)(Context *context, FILE *file, const void *subject);
/* Opens, writes and closes. */
bool output_write(Context *context, const Folder *folder, const char *suffix, FileWriter write,
                  const void *subject);
