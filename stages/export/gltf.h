/* A binary glTF file in the making: its JSON's arrays and its binary chunk each grow in memory. */
#pragma once

#include "pipeline/base/files.h"

typedef enum {
    GLTF_NODES,
    GLTF_MESHES,
    GLTF_MATERIALS,
    GLTF_TEXTURES,
    GLTF_IMAGES,
    GLTF_ACCESSORS,
    GLTF_VIEWS,
    GLTF_BINARY,
    GLTF_JSON,
    GLTF_PARTS
} GltfPart;

typedef struct {
    Context *context;
    MemoryFile parts[GLTF_PARTS];
    int counts[GLTF_PARTS];
} Gltf;

/* Close it in either case. */
bool gltf_open(Context *context, Gltf *gltf);
/* Where the next entry of an array is to be written. */
FILE *gltf_next(Gltf *gltf, GltfPart part);

typedef enum { GLTF_FOR_INSTANCES, GLTF_FOR_VERTICES, GLTF_FOR_POSITIONS, GLTF_FOR_INDICES } GltfUse;

/* Both return the index. An accessor's values are floats, or for indices 32-bit integers. */
int gltf_add_accessor(Gltf *gltf, const void *values, size_t count, int width, GltfUse use);
int gltf_add_texture(Gltf *gltf, const Bytes *file, bool is_png);

/* All its nodes are roots. */
bool gltf_write(Gltf *gltf, bool needs_instancing, FILE *file);
void gltf_close(Gltf *gltf);
