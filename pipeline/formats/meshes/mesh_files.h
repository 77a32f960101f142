/* Reads meshes, their textures, and the densities that are painted on them. */
#pragma once

#include "pipeline/formats/pictures/load.h"
#include "pipeline/values/paint.h"

#define MESH_FORMATS "OBJ, PLY, STL or glTF"

typedef enum { UP_AUTO, UP_Y, UP_Z } UpAxis;
extern const char *const up_axes[];

/* Tells the format by the name's ending. UP_AUTO is z for STL, and otherwise y. */
bool mesh_read(Pool *pool, const char *path, UpAxis up, Mesh *mesh);
bool is_gltf_file(const char *path);

/* From the bytes of any picture, which must last as long as the texture. */
bool texture_from_bytes(Pool *pool, const Bytes *file, Texture *texture);
bool texture_decode(Pool *pool, const Texture *texture, double most_pixels, Picture *picture);

/* What the keys of PAINT_KEYS give. */
typedef struct {
    const char *density;
    int source;
    int64_t colour_set;
} PaintKeys;

bool paint_load(Pool *pool, const Mesh *mesh, const PaintKeys *keys, Paint *paint);
