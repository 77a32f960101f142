/* Assimp reads mesh files in a process of its own, since a damaged file can crash it, hang it or make it take
 * all memory. It reports in a file: a Report, and then what that announces. */
#pragma once

#include "pipeline/base/library.h"
#include "pipeline/values/mesh.h"

#include <assimp/cimport.h>
#include <assimp/material.h>

#define EACH_ASSIMP_FUNCTION(X)                                                                              \
    X(aiImportFileEx)                                                                                        \
    X(aiGetErrorString) X(aiGetMaterialFloatArray) X(aiGetMaterialString) X(aiGetMaterialTexture)

typedef struct {
    EACH_ASSIMP_FUNCTION(AS_FUNCTION_FIELD)
} Assimp;

/* After it comes a Reference for each side file. Unless there is a fault, the triangles, positions, normals,
 * uvs, sets of colours, parts and materials follow as arrays, if the mesh has them; and a Reference for each
 * texture. */
typedef struct {
    char fault[300], oddity[300]; /* either may be empty */
    Mesh counts;                  /* with no pointers */
    bool has_normals, has_uvs;
    int side_file_count;
} ImportReport;

/* Followed by so many bytes: a path, or else a whole file. */
typedef struct {
    size_t size;
    bool is_path, is_missing;
} Reference;

/* Limits this process's time and memory, and frees nothing. */
void import_mesh(const Assimp *assimp, const char *path, bool is_gltf, FILE *report);

/* Returns the report, open at its start and closed with the pool; or NULL. */
FILE *import_in_own_process(Pool *pool, const char *path, bool is_gltf);
