/* Assimp reads mesh files in a program of its own, read-mesh, since a damaged file can crash it, hang it or
 * make it take all memory. It reports on its standard output: an ImportReport, and then what that announces.
 */
#pragma once

#include "pipeline/values/mesh.h"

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
