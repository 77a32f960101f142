#include "pipeline/scene/ground.h"

/* A finer grid makes files that are slow to open, and moves no foot far. */
enum { MOST_CELLS = 320 };

#define MAP_COLOUR 0xb8b478
#define MESH_COLOUR 0xdad3c6

static bool make_grid(Pool *pool, const World *world, Mesh *mesh) {
    const fsot_density *heights = &world->terrain.grid;
    const double reduction = fmin(1, MOST_CELLS / fmax(1, fmax(heights->width, heights->height)));
    const size_t columns = (size_t)fmax(1, heights->width * reduction),
                 rows = (size_t)fmax(1, heights->height * reduction);
    *mesh = (Mesh){.name = "",
                   .vertex_count = (columns + 1) * (rows + 1),
                   .triangle_count = 2 * columns * rows,
                   .part_count = 1,
                   .material_count = 1};
    mesh->positions = pool_take(pool, mesh->vertex_count, sizeof(Vec3));
    mesh->normals = pool_take(pool, mesh->vertex_count, sizeof(Vec3));
    mesh->triangles = pool_take(pool, mesh->triangle_count, 3 * sizeof(uint32_t));
    mesh->parts = pool_copy(pool, &(MeshPart){.count = mesh->triangle_count}, 1, sizeof(MeshPart));
    mesh->materials = pool_copy(pool, &(Material){.is_unset = true}, 1, sizeof(Material));
    if (!context_continues(pool->context))
        return false;

    uint32_t *corners = mesh->triangles;
    for (size_t row = 0; row <= rows; row++)
        for (size_t column = 0; column <= columns; column++) {
            const uint32_t here = (uint32_t)(row * (columns + 1) + column),
                           below = here + (uint32_t)columns + 1;
            const Stand stand =
                stand_on_map(world, 0, (double)column / (double)columns, (double)row / (double)rows);
            mesh->positions[here] = stand_place(&stand);
            mesh->normals[here] = stand.normal;

            const uint32_t cell[] = {here, below, here + 1, here + 1, below, below + 1};
            for (int i = 0; row < rows && column < columns && i < 6; i++)
                *corners++ = cell[i];
        }
    mesh_measure(mesh);
    return true;
}

static bool lay_image(Pool *pool, const char *path, Mesh *mesh) {
    Bytes file;
    mesh->texture_count = 1;
    mesh->textures = pool_take(pool, 1, sizeof(Texture));
    if (!mesh->textures || !read_file(pool, path, MAX_PICTURE_BYTES, &file))
        return false;
    if (!texture_from_bytes(pool, &file, mesh->textures))
        return blame(pool->context, "%s", path);
    if (mesh->uvs)
        return true;

    const Vec3 low = mesh->bounds.low, sides = minus(mesh->bounds.high, low);
    mesh->uvs = pool_take(pool, mesh->vertex_count, 2 * sizeof(float));
    for (size_t v = 0; mesh->uvs && v < mesh->vertex_count; v++) {
        mesh->uvs[2 * v] = sides.x > 0 ? (mesh->positions[v].x - low.x) / sides.x : 0;
        mesh->uvs[2 * v + 1] = sides.z > 0 ? (mesh->positions[v].z - low.z) / sides.z : 0;
    }
    return mesh->uvs;
}

bool ground_make(Pool *pool, const World *world, GroundLook look, Mesh *ground) {
    if (world->mesh)
        *ground = *world->mesh;
    else if (!make_grid(pool, world, ground))
        return false;
    ground->materials = pool_copy(pool, ground->materials, ground->material_count, sizeof(Material));
    if (!ground->materials || (look.image && !lay_image(pool, look.image, ground)))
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
