/* A mesh and its materials as USD text. */
#pragma once

#include "stages/export/scene_files.h"

/* The children of the prim at `path`: a Mesh and a Material for each part. `tint` is NULL for the ground; a
 * model has its objects' mean. */
bool usd_put_parts(Context *context, FILE *file, const SceneExport *export, const Mesh *mesh,
                   const char *path, const Vec3 *tint);

/* Before item `index` of an array, so that no line is very long. */
static inline void usd_put_comma(FILE *file, size_t index) {
    if (index)
        fputs(index % 12 ? "," : ",\n", file);
}

static inline void usd_put_vector(FILE *file, Vec3 vector, int figures) {
    fprintf(file, "(%.*g,%.*g,%.*g)", figures, vector.x, figures, vector.y, figures, vector.z);
}

static inline void usd_put_extent(FILE *file, Bounds bounds) {
    fputs("float3[] extent = [", file);
    usd_put_vector(file, bounds.low, 9);
    fputc(',', file);
    usd_put_vector(file, bounds.high, 9);
    fputs("]\n", file);
}
