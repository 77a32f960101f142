/* The files that Assimp may open while it reads a mesh. Only for the process that does. */
#ifndef DOTWORK_IMPORT_FILES_H
#define DOTWORK_IMPORT_FILES_H

#include <assimp/cfileio.h>
#include <limits.h>
#include <stdbool.h>

enum { MOST_SIDE_FILES = 64 };

typedef struct {
    struct aiFileIO calls; /* first, so that Assimp's pointer to it leads here */
    const char *mesh_path;
    double bytes; /* of all that were opened, which set the limits */
    int count;
    struct {
        char path[PATH_MAX];
        bool is_missing;
    } side_files[MOST_SIDE_FILES];
} ImportFiles;

void import_files_begin(ImportFiles *files, const char *mesh_path);

#endif
