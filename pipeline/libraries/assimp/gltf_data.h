/* A glTF's JSON, and the numbers that its accessors lead to. */
#pragma once

#include "pipeline/libraries/assimp/amended.h"

#include <jansson.h>

enum { GLTF_FLOAT = 5126 };

typedef struct {
    Pool *pool;
    json_t *root;
    bool is_binary;
    Bytes chunks; /* of a GLB: all that follows its JSON */
    SideFileReader side_files;
    Bytes *buffers; /* each is read when first needed */
    size_t buffer_count;
} GltfData;

/* `root` stays NULL if the file is no glTF 2, which is for Assimp to deal with. */
bool gltf_data_open(Pool *pool, const Bytes *file, SideFileReader side_files, GltfData *gltf);
/* The file again, with its JSON as it is now. */
bool gltf_data_save(const GltfData *gltf, Bytes *file);

/* The item that an index names in one of the top-level arrays, or NULL. */
json_t *gltf_item(const GltfData *gltf, const char *array, const json_t *index);
/* `width` floats for each of its `count` elements. NULL on failure. */
float *gltf_read_accessor(GltfData *gltf, const json_t *accessor, size_t width, size_t *count);
