/* Result files. Each is written under a temporary name and renamed when whole, so a fault or a kill never
 * leaves half a file under a final name, and never harms an earlier result. */
#ifndef DOTWORK_OUTPUT_H
#define DOTWORK_OUTPUT_H

#include "pipeline/base/memory.h"

#include <limits.h>
#include <stdio.h>
#include <sys/types.h>

typedef struct {
    dev_t device;
    ino_t inode;
} FileIdentity;

/* Where a run's results go. */
typedef struct {
    const char *path, *name; /* results are path/name + a suffix */
    FileIdentity *inputs;
    size_t input_count;
    FILE *listing; /* gets a line for each finished file, unless NULL */
} Folder;

typedef struct {
    FILE *file;
    const Folder *folder;
    char path[PATH_MAX];
    int slot;
} Output;

/* Arranges for unfinished files to be removed on a signal or when memory runs out. */
void output_install_cleanup(void);

/* Checks that the file can be read, and protects it from being overwritten. */
bool folder_add_input(Folder *folder, const char *path, Error *error);
/* Checks that the folder can be written to, making it if `create` is set. */
bool folder_prepare(const char *path, bool create, Error *error);
/* Checks, before the long work, that a result with this suffix could take its name. */
bool folder_may_write(const Folder *folder, const char *suffix, Error *error);

bool output_open(Output *output, const Folder *folder, const char *suffix, Error *error);
/* Gives the file its name if `written` and nothing failed; otherwise removes it. A failure of the file itself
 * replaces whatever error the writer set. */
bool output_close(Output *output, bool written, Error *error);

#endif
