#include "stages/export/scene_files.h"

#include <string.h>

int texture_set_find(const TextureSet *set, const Mesh *mesh, const Material *material, TextureUse use) {
    if (!material->textures[use])
        return -1;

    const Bytes *file = &mesh->textures[material->textures[use] - 1].file;
    for (int i = 0; i < set->count; i++)
        if (set->list[i].file.size == file->size && !memcmp(set->list[i].file.data, file->data, file->size))
            return i;
    return -1;
}

bool texture_set_add(Pool *pool, TextureSet *set, const Mesh *mesh) {
    for (const Material *material = mesh->materials; material < mesh->materials + mesh->material_count;
         material++)
        for (TextureUse use = 0; use < TEXTURE_USES; use++) {
            if (!material->textures[use] || texture_set_find(set, mesh, material, use) >= 0)
                continue;
            set->list = pool_grow(pool, set->list, set->count, sizeof(Texture));
            if (!set->list)
                return false;
            set->list[set->count++] = mesh->textures[material->textures[use] - 1];
        }
    return true;
}

void texture_suffix(const TextureSet *set, int index, char *suffix, size_t size) {
    snprintf(suffix, size, "-texture-%d.%s", index + 1, set->list[index].is_png ? "png" : "jpg");
}
