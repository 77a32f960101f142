/* Simple models for the built-in sprites, turned from a profile. */
#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"
#include "pipeline/scene/objects.h"

enum { MOST_RINGS = 9, MOST_SIDES = 12 };

typedef struct {
    int sides, ring_count;
    float roughness;            /* how far its corners stray, against their radius */
    float rings[MOST_RINGS][2]; /* radius and height, from the bottom up */
} Profile;

/* Everything reaches a little below its foot, so that it does not float on a slope. */
static const Profile bodies[] = {
    [CONIFER] = {8,
                 9,
                 0.1F,
                 {{0, 0.17F},
                  {0.24F, 0.13F},
                  {0.12F, 0.36F},
                  {0.19F, 0.34F},
                  {0.085F, 0.57F},
                  {0.14F, 0.55F},
                  {0.05F, 0.77F},
                  {0.085F, 0.755F},
                  {0, 1}}},
    [BROADLEAF] =
        {8,
         7,
         0.14F,
         {{0, 0.26F}, {0.2F, 0.29F}, {0.34F, 0.43F}, {0.37F, 0.61F}, {0.3F, 0.8F}, {0.17F, 0.94F}, {0, 1}}},
    [POPLAR] = {7,
                7,
                0.13F,
                {{0, 0.11F},
                 {0.1F, 0.17F},
                 {0.145F, 0.33F},
                 {0.14F, 0.53F},
                 {0.11F, 0.72F},
                 {0.06F, 0.89F},
                 {0, 1}}},
    [BUSH] = {7,
              6,
              0.16F,
              {{0, -0.15F}, {0.5F, -0.12F}, {0.7F, 0.25F}, {0.62F, 0.62F}, {0.35F, 0.9F}, {0, 1}}},
    [ROCK] = {6, 5, 0.3F, {{0, -0.3F}, {0.68F, -0.25F}, {0.7F, 0.35F}, {0.38F, 0.87F}, {0, 1}}},
    [OWN_SPRITE] = {7, 4, 0, {{0, 0}, {0.25F, 0}, {0.25F, 0.8F}, {0, 1}}},
    [BEAD] = {10,
              7,
              0,
              {{0, -0.5F},
               {0.25F, -0.433F},
               {0.433F, -0.25F},
               {0.5F, 0},
               {0.433F, 0.25F},
               {0.25F, 0.433F},
               {0, 0.5F}}}};
static const Profile trunk = {5, 2, 0, {{0.034F, -0.06F}, {0.018F, 0.35F}}};

/* Rings are staggered, which gives facets. */
static Vec3 corner_of(const Profile *profile, int ring, int side) {
    FsotRandom random = fsot_random_stream(ring, side % profile->sides);
    const double angle = 2 * M_PI * (side % profile->sides + 0.5 * ring) / profile->sides;
    const double radius =
        profile->rings[ring][0] * (1 + profile->roughness * fsot_random_between(&random, -1, 1));
    const double height =
        profile->rings[ring][1] + 0.5 * radius * profile->roughness * fsot_random_between(&random, -1, 1);
    return (Vec3){(float)(radius * fsot_cos(angle)), (float)fmin(1, height),
                  (float)(-radius * fsot_sin(angle))};
}

/* As separate triangles, so that every reader shades them flat. */
static void add_part(Mesh *mesh, const Profile *profile, Material material) {
    static const int steps[2][3][2] = {{{0, 0}, {0, 1}, {1, 0}}, {{0, 1}, {1, 1}, {1, 0}}};
    const size_t first = mesh->triangle_count;
    for (int ring = 0; ring + 1 < profile->ring_count; ring++)
        for (int i = 0; i < 2 * profile->sides; i++) {
            /* At a tip, one triangle of each pair has no area. */
            if (profile->rings[ring + i % 2][0] == 0)
                continue;
            for (int c = 0; c < 3; c++) {
                mesh->triangles[mesh->vertex_count] = (uint32_t)mesh->vertex_count;
                mesh->positions[mesh->vertex_count++] =
                    corner_of(profile, ring + steps[i % 2][c][0], i / 2 + steps[i % 2][c][1]);
            }
            mesh->triangle_count++;
        }

    mesh->parts[mesh->part_count++] = (MeshPart){first, mesh->triangle_count - first, mesh->material_count};
    mesh->materials[mesh->material_count++] = material;
}

bool make_stand_in(Pool *pool, SpriteShape shape, Mesh *mesh) {
    enum { MOST_VERTICES = 2 * 6 * MOST_RINGS * MOST_SIDES };
    *mesh = (Mesh){.name = "",
                   .triangles = pool_take(pool, MOST_VERTICES, sizeof(uint32_t)),
                   .positions = pool_take(pool, MOST_VERTICES, sizeof(Vec3)),
                   .normals = shape == BEAD ? pool_take(pool, MOST_VERTICES, sizeof(Vec3)) : NULL,
                   .parts = pool_take(pool, 2, sizeof(MeshPart)),
                   .materials = pool_take(pool, 2, sizeof(Material))};
    if (!context_continues(pool->context))
        return false;

    Material body = plain_material("body", colour_from_hex(0xffffff)),
             bark = plain_material("trunk", colour_from_hex(0x5b4332));
    body.roughness = shape == BEAD ? 0.35F : body.roughness;
    bark.is_untinted = true;
    add_part(mesh, &bodies[shape], body);
    if (shape <= POPLAR)
        add_part(mesh, &trunk, bark);

    for (size_t v = 0; mesh->normals && v < mesh->vertex_count; v++)
        mesh->normals[v] = unit(mesh->positions[v]);
    mesh_measure(mesh);
    return true;
}
