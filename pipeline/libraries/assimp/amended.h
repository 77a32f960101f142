/* A mesh file as it is handed to Assimp, amended where Assimp would misread it. Only for the importing
 * process. */
#pragma once

#include "pipeline/base/files.h"

/* The name under which the amended glTF asks for `floats`. */
#define AMENDED_BUFFER "dotwork-floats.bin"

/* Which texture coordinates a material takes, and what becomes of u, v and 1. */
typedef struct {
    int set;
    double matrix[2][3];
} UvMapping;

typedef struct {
    Bytes file;       /* empty if it needs no amending */
    double offset[3]; /* taken from its coordinates, since Assimp keeps only floats */

    /* Of a glTF. Each material's name starts with its index among the mappings, and a colon. */
    Bytes floats;
    UvMapping *mappings;
    size_t mapping_count;
    const char *oddity; /* what it holds that is left out; or NULL */
} AmendedMesh;

/* Reads a file that the glTF names. */
typedef struct {
    bool (*read)(void *user, Pool *pool, const char *name, Bytes *bytes);
    void *user;
} SideFileReader;

/* Each may change `file`. The first fails on an extension that is required and not known. */
bool amend_gltf(Pool *pool, const Bytes *file, SideFileReader side_files, AmendedMesh *amended);
/* Moves an OBJ, a PLY or a text STL that lies far from its origin. */
bool amend_far_mesh(Pool *pool, const Bytes *file, AmendedMesh *amended);

/* Where a box lies so far out that floats would lose its detail, gives a round place within it; else zeros.
 */
void choose_mesh_origin(const double *low, const double *high, double *origin);
