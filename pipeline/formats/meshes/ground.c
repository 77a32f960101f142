#include "pipeline/formats/meshes/ground.h"

#include "pipeline/formats/meshes/mesh_files.h"
#include "pipeline/scene/terrain.h"

#define MAP_COLOUR 0xb8b478
#define MESH_COLOUR 0xdad3c6

static bool lay_image(Pool *pool, const char *path, const World *world, Mesh *mesh) {
    Bytes file;
    mesh->texture_count = 1;
    mesh->textures = pool_take(pool, 1, sizeof(Texture));
    if (!mesh->textures || !read_file(pool, path, MAX_PICTURE_BYTES, &file))
        return false;
    if (!texture_from_bytes(pool, &file, mesh->textures))
        return prefix_error(pool->context, "%s", path);
    if (mesh->uvs)
        return true;

    const Vec3 low = world->mesh ? mesh->bounds.low : (Vec3){0},
               sides = {(float)world->width, 0, (float)world->depth};
    mesh->uvs = pool_take(pool, mesh->vertex_count, 2 * sizeof(float));
    for (size_t v = 0; mesh->uvs && v < mesh->vertex_count; v++) {
        mesh->uvs[2 * v] = sides.x > 0 ? (mesh->positions[v].x - low.x) / sides.x : 0;
        mesh->uvs[2 * v + 1] = sides.z > 0 ? (mesh->positions[v].z - low.z) / sides.z : 0;
    }
    return mesh->uvs;
}

bool ground_make(Pool *pool, const Scene *scene, GroundLook look, Mesh *ground) {
    const World *world = scene->world;
    if (world->mesh)
        *ground = *world->mesh;
    else if (!terrain_make_mesh(pool, scene, ground))
        return false;
    ground->materials = pool_copy(pool, ground->materials, ground->material_count, sizeof(Material));
    if (!ground->materials || (look.image && !lay_image(pool, look.image, world, ground)))
        return false;

    /* A colour or a picture that is given takes the place of the mesh's own. */
    const bool has_colour = !isnan(look.colour.rgb[0]), is_given = has_colour || look.image;
    if (is_given)
        ground->colour_set_count = 0;
    Colour colour = has_colour ? look.colour : colour_from_hex(world->mesh ? MESH_COLOUR : MAP_COLOUR);
    if (look.image || ground->colour_set_count)
        colour = colour_from_hex(0xffffff);

    for (Material *material = ground->materials; material < ground->materials + ground->material_count;
         material++)
        if (is_given || material->is_unset) {
            *material = plain_material("ground", colour);
            material->textures[BASE_TEXTURE] = look.image ? 1 : 0;
        }
    return true;
}

bool ground_remake(Pool *pool, const Scene *scene, GroundLook look, Mesh *ground) {
    return !scene->world->terrain.grid.values || ground_make(pool, scene, look, ground);
}
