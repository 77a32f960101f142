/* Scenes for other programs. In glTF and USD, y is up and the unit is the metre. */
#pragma once

#include "pipeline/values/scene.h"

/* The textures of a scene's meshes, each once. */
typedef struct {
    Texture *list;
    int count;
} TextureSet;

typedef struct {
    const Scene *scene;
    Mesh *ground; /* or NULL */
    TextureSet textures;
    const char *name;     /* of the files */
    bool has_plain_nodes; /* in glTF */
} SceneExport;

/* Adds those that the mesh's materials use. */
bool texture_set_add(Pool *pool, TextureSet *set, const Mesh *mesh);
/* The index in the set of a material's texture, or -1 if it has none for that use. */
int texture_set_find(const TextureSet *set, const Mesh *mesh, const Material *material, TextureUse use);
/* Of the file that goes beside a USD. */
void texture_suffix(const TextureSet *set, int index, char *suffix, size_t size);

/* A material's base colour under a tint, unless it takes none. */
static inline Vec3 tinted_colour(const Material *material, Vec3 tint) {
    const Vec3 own = vector_of(material->colour);
    return material->is_untinted ? own : times(own, tint);
}

/* Files hold vertices and instances as floats, and the world's origin apart from them in doubles. */
static inline bool has_origin(const World *world) {
    return world->origin[0] != 0 || world->origin[1] != 0 || world->origin[2] != 0;
}

/* FileWriters for a SceneExport. */
bool write_objects_csv(Context *context, FILE *file, const void *export);
bool write_objects_json(Context *context, FILE *file, const void *export);
bool write_glb(Context *context, FILE *file, const void *export);
bool write_usda(Context *context, FILE *file, const void *export);
