#include "pipeline/values/mesh.h"

#include <math.h>

void mesh_measure(Mesh *mesh) {
    mesh->bounds = NO_BOUNDS;
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        mesh->bounds = bounds_with(mesh->bounds, mesh->positions[mesh->triangles[i]]);

    /* Relative to its size, so that no scale overflows. What is too thin for the solver has no area. */
    const float size = bounds_longest_side(mesh->bounds);
    mesh->area = 0;
    for (size_t t = 0; size > 1e-30F && t < mesh->triangle_count; t++) {
        const Vec3 first = triangle_corner(mesh, t, 0);
        const Vec3 a = scaled(minus(triangle_corner(mesh, t, 1), first), 1 / size),
                   b = scaled(minus(triangle_corner(mesh, t, 2), first), 1 / size);
        const double twice_area = length_of(cross(a, b));
        if (twice_area > 3e-7 * (length_of(a) + length_of(b)))
            mesh->area += twice_area / 2 * size * size;
    }
}

/* An origin near the bottom is the artist's pivot. Any other says nothing of where the model stands. */
static Vec3 foot_of(const Mesh *mesh) {
    const Bounds bounds = mesh->bounds;
    const Vec3 centre = bounds_centre(bounds);
    Bounds lowest_part = bounds;
    lowest_part.high.y = bounds.low.y + (bounds.high.y - bounds.low.y) / 4;
    const Vec3 pivot = {(float)-mesh->origin[0], (float)-mesh->origin[1], (float)-mesh->origin[2]};
    if (bounds_meet(lowest_part, bounds_around(pivot, 0.01F * bounds_longest_side(bounds))))
        return pivot;
    return (Vec3){centre.x, bounds.low.y, centre.z};
}

double mesh_stand_up(Mesh *mesh) {
    const Vec3 foot = foot_of(mesh);
    const float longest = bounds_longest_side(mesh->bounds),
                own_height = mesh->bounds.high.y - mesh->bounds.low.y;
    const float height = own_height > 0.02F * longest ? own_height : longest;
    for (size_t v = 0; v < mesh->vertex_count; v++)
        mesh->positions[v] = scaled(minus(mesh->positions[v], foot), 1 / height);
    mesh_measure(mesh);
    return height;
}

Material plain_material(const char *name, Colour colour) {
    Material material = {.colour[3] = 1, .roughness = 0.9F};
    snprintf(material.name, sizeof material.name, "%s", name);
    for (int c = 0; c < 3; c++)
        material.colour[c] = (float)srgb_to_linear(colour.rgb[c]);
    return material;
}

const Material *material_of_triangle(const Mesh *mesh, size_t triangle) {
    int low = 0, high = mesh->part_count - 1;
    while (low < high) {
        const int middle = (low + high + 1) / 2;
        if (mesh->parts[middle].first <= triangle)
            low = middle;
        else
            high = middle - 1;
    }
    return &mesh->materials[mesh->parts[low].material];
}

Vec3 vertex_linear_colour(const Mesh *mesh, size_t vertex) {
    const float *stored = mesh->colours[0] + 4 * vertex;
    if (mesh->has_linear_colours)
        return vector_of(stored);
    return (Vec3){(float)srgb_to_linear(stored[0]), (float)srgb_to_linear(stored[1]),
                  (float)srgb_to_linear(stored[2])};
}

void mesh_interpolate(const Mesh *mesh, const fsot_mesh_point *place, const float *values, int width,
                      float *result) {
    const uint32_t *corners = mesh->triangles + 3 * (size_t)place->triangle;
    for (int i = 0; i < width; i++) {
        result[i] = 0;
        for (int c = 0; c < 3; c++)
            result[i] += place->weights[c] * values[(size_t)corners[c] * width + i];
    }
}

static bool is_within(Vec3 vector, float limit) {
    return fabsf(vector.x) <= limit && fabsf(vector.y) <= limit && fabsf(vector.z) <= limit;
}

/* What is not a number is zero. */
static void clamp_all(float *values, size_t count, float least, float most) {
    for (size_t i = 0; values && i < count; i++)
        values[i] = isnan(values[i]) ? 0 : fminf(most, fmaxf(least, values[i]));
}

bool mesh_mend(Context *context, Mesh *mesh) {
    for (size_t v = 0; v < mesh->vertex_count; v++)
        if (!is_within(mesh->positions[v], 1e15F))
            return fail(context, "a vertex is not a number, or is further out than 1e15");
    clamp_all(mesh->uvs, 2 * mesh->vertex_count, -1e6F, 1e6F);
    for (int set = 0; set < mesh->colour_set_count; set++)
        clamp_all(mesh->colours[set], 4 * mesh->vertex_count, 0, 1);

    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        if (mesh->triangles[i] >= mesh->vertex_count)
            return fail(context, "a face names a vertex that does not exist");

    for (size_t v = 0; mesh->normals && v < mesh->vertex_count; v++)
        if (!is_within(mesh->normals[v], 2) || length_of(mesh->normals[v]) < 0.5F)
            mesh->normals[v] = (Vec3){0};
    for (size_t i = 0; mesh->normals && i < 3 * mesh->triangle_count; i++) {
        Vec3 *normal = &mesh->normals[mesh->triangles[i]];
        if (dot(*normal, *normal) == 0)
            *normal = triangle_normal(mesh, i / 3);
    }
    for (size_t v = 0; mesh->normals && v < mesh->vertex_count; v++)
        if (dot(mesh->normals[v], mesh->normals[v]) == 0)
            mesh->normals[v].y = 1;
    return true;
}

/* NULL stays NULL. */
static void *copy_array(Pool *pool, const void *items, size_t count, size_t size) {
    return items ? pool_copy(pool, items, count, size) : NULL;
}

bool mesh_from_host(Pool *pool, const dotwork_mesh *arrays, Mesh *mesh) {
    const size_t vertices = arrays->vertex_count, triangles = arrays->triangle_count;
    if (!arrays->positions || !arrays->triangles || !vertices || !triangles)
        return misuse(pool->context, "a mesh needs positions and triangles");
    if (triangles > FSOT_MAX_TRIANGLES || vertices > 3 * (size_t)FSOT_MAX_TRIANGLES)
        return misuse(pool->context, "a mesh has at most %d triangles, and three times as many vertices",
                      FSOT_MAX_TRIANGLES);

    if (arrays->colour_set_count < 0 || arrays->colour_set_count > MOST_COLOUR_SETS)
        return misuse(pool->context, "a mesh has at most %d sets of colours", MOST_COLOUR_SETS);

    const int set_count = arrays->colour_set_count ? arrays->colour_set_count : 1;
    float *colours = copy_array(pool, arrays->colours, vertices * set_count, 4 * sizeof(float));
    Material plain = plain_material("", colour_from_hex(0xffffff));
    plain.is_unset = true;
    *mesh = (Mesh){.vertex_count = vertices,
                   .triangle_count = triangles,
                   .triangles = copy_array(pool, arrays->triangles, triangles, 3 * sizeof(uint32_t)),
                   .positions = copy_array(pool, arrays->positions, vertices, sizeof(Vec3)),
                   .normals = copy_array(pool, arrays->normals, vertices, sizeof(Vec3)),
                   .uvs = copy_array(pool, arrays->uvs, vertices, 2 * sizeof(float)),
                   .colour_set_count = colours ? set_count : 0,
                   .part_count = 1,
                   .material_count = 1,
                   .parts = pool_copy(pool, &(MeshPart){.count = triangles}, 1, sizeof(MeshPart)),
                   .materials = pool_copy(pool, &plain, 1, sizeof plain)};
    for (int set = 0; set < mesh->colour_set_count; set++)
        mesh->colours[set] = colours + 4 * vertices * set;
    return context_continues(pool->context) && mesh_mend(pool->context, mesh);
}
