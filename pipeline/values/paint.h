/* A density painted on a mesh: by a picture, by its vertex colours or by its own texture. */
#pragma once

#include "pipeline/values/map.h"
#include "pipeline/values/mesh.h"

typedef enum {
    PAINT_NONE,
    PAINT_RED,
    PAINT_GREEN,
    PAINT_BLUE,
    PAINT_ALPHA,
    PAINT_GREY,
    PAINT_TEXTURE
} PaintSource;
extern const char *const paint_sources[];

typedef struct {
    const Mesh *mesh;
    Map picture;
    PaintSource source;
    int colour_set;
    Map *textures; /* one for each of the mesh's */
} Paint;

/* From 0 to 1. */
float paint_at(const Paint *paint, const fsot_mesh_point *place);
/* A picture lies on a mesh by its texture coordinates, or else as seen from above. */
float picture_on_mesh(const Mesh *mesh, const fsot_density *picture, const fsot_mesh_point *place);

static inline bool paint_varies(const Paint *paint) {
    return paint->source || paint->picture.grid.values;
}
