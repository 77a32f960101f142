/* The files that Assimp may open while it reads a mesh. Only for the process that does. */
#pragma once

#include "pipeline/libraries/assimp/amended.h"

#include <assimp/cfileio.h>
#include <limits.h>

enum { MOST_SIDE_FILES = 64 };

typedef struct {
    struct aiFileIO calls; /* first, so that Assimp's pointer to it leads here */
    const char *mesh_path;
    AmendedMesh amended;
    double bytes; /* of all that were opened, which set the limits */
    int count;
    struct {
        char path[PATH_SIZE];
        bool is_missing;
    } side_files[MOST_SIDE_FILES];
} ImportFiles;

/* Limits this process, and amends the mesh. */
bool import_files_begin(Pool *pool, ImportFiles *files, const char *mesh_path, bool is_gltf);
