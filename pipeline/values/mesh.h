/* A triangle mesh with its materials: ground to scatter on, or a model to scatter. Y is up. */
#pragma once

#include "kernels/fsot.h"
#include "kernels/space/vector.h"
#include "pipeline/base/text.h"
#include "pipeline/values/picture.h"

#define MAX_MESH_BYTES ((uint64_t)2 << 30)

enum { MOST_COLOUR_SETS = 8, MATERIAL_NAME_SIZE = 64 };

typedef enum { BASE_TEXTURE, NORMAL_TEXTURE, ROUGHNESS_TEXTURE, GLOW_TEXTURE, TEXTURE_USES } TextureUse;
typedef enum { ALPHA_IGNORED, ALPHA_CUTS_OUT, ALPHA_BLENDS } AlphaUse;

/* As glTF has it. Colours are linear. */
typedef struct {
    char name[MATERIAL_NAME_SIZE];
    float colour[4], glow[3];
    float metallic, roughness;
    AlphaUse alpha;
    float alpha_cutoff;
    int textures[TEXTURE_USES]; /* each an index + 1, or 0 */
    bool is_unset;              /* the file gave none */
    bool is_untinted;           /* a kind's colour leaves it alone */
} Material;

/* A run of triangles. */
typedef struct {
    size_t first, count;
    int material;
} MeshPart;

/* A whole PNG or JPEG file. */
typedef struct {
    Bytes file;
    bool is_png;
} Texture;

typedef struct {
    const char *name; /* of its file, without the folder */
    size_t vertex_count, triangle_count;
    uint32_t *triangles;
    Vec3 *positions;
    Vec3 *normals; /* NULL: faces are flat */
    float *uvs;    /* two a vertex, from a texture's top left; or NULL */

    int colour_set_count;
    float *colours[MOST_COLOUR_SETS]; /* red, green, blue and alpha of each vertex, as stored */
    bool has_linear_colours;          /* else they are sRGB */

    int part_count, material_count, texture_count;
    MeshPart *parts;
    Material *materials;
    Texture *textures;

    Bounds bounds;
    double area;
    double origin[3];  /* of its positions, in the file. It is zero unless floats would be too coarse there */
    bool is_said_z_up; /* by the recipe */
    bool was_z_up;     /* the file's x, y and z are x, -z and y here */
} Mesh;

/* Fails if its positions or triangles cannot be used. Its other arrays are brought within their ranges. */
bool mesh_mend(Context *context, Mesh *mesh);
/* Copies and mends them. Its sets of colours stay one after another. */
bool mesh_from_host(Pool *pool, const dotwork_mesh *arrays, Mesh *mesh);
/* Sets the bounds and the area. */
void mesh_measure(Mesh *mesh);
/* Makes it 1 high, with its foot at the origin. Returns its height before. */
double mesh_stand_up(Mesh *mesh);
/* A matt one, of an sRGB colour. */
Material plain_material(const char *name, Colour colour);
const Material *material_of_triangle(const Mesh *mesh, size_t triangle);
/* From the first set. */
Vec3 vertex_linear_colour(const Mesh *mesh, size_t vertex);
/* Of values that each vertex has `width` of. */
void mesh_interpolate(const Mesh *mesh, const fsot_mesh_point *place, const float *values, int width,
                      float *result);

static inline Vec3 triangle_corner(const Mesh *mesh, size_t triangle, int corner) {
    return mesh->positions[mesh->triangles[3 * triangle + corner]];
}

static inline Vec3 triangle_normal(const Mesh *mesh, size_t triangle) {
    const Vec3 first = triangle_corner(mesh, triangle, 0);
    return unit(cross(unit(minus(triangle_corner(mesh, triangle, 1), first)),
                      unit(minus(triangle_corner(mesh, triangle, 2), first))));
}
