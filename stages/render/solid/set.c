#include "stages/render/solid/set.h"
#include "pipeline/formats/meshes/mesh_files.h"

#define MOST_TEXTURE_PIXELS 4.2e6

static bool load_texture(Pool *pool, const Texture *texture, Picture *picture) {
    enum { STEPS = 1024 };
    if (!texture_decode(pool, texture, MOST_TEXTURE_PIXELS, picture))
        return false;

    float linear[STEPS + 1];
    for (int i = 0; i <= STEPS; i++)
        linear[i] = (float)srgb_to_linear((double)i / STEPS);
    for (size_t i = 0; i < 3 * picture_pixels(picture); i++)
        picture->rgb[i] = linear[lroundf(STEPS * fminf(1, fmaxf(0, picture->rgb[i])))];
    return true;
}

static bool make_solid(Pool *pool, const Mesh *mesh, Solid *solid) {
    *solid = (Solid){mesh, .textures = pool_take(pool, mesh->texture_count + 1, sizeof(Picture)),
                     .vertex_colours =
                         mesh->colour_set_count ? pool_take(pool, mesh->vertex_count, sizeof(Vec3)) : NULL};
    if (!context_continues(pool->context))
        return false;
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        solid->reach = fmaxf(solid->reach, length_of(mesh->positions[v]));
        if (solid->vertex_colours)
            solid->vertex_colours[v] = vertex_linear_colour(mesh, v);
    }

    for (const Material *material = mesh->materials; material < mesh->materials + mesh->material_count;
         material++) {
        const int index = material->textures[BASE_TEXTURE] - 1;
        if (index >= 0 && !solid->textures[index].rgb &&
            !load_texture(pool, &mesh->textures[index], &solid->textures[index]))
            return false;
        solid->has_holes |= index >= 0 && material->alpha != ALPHA_IGNORED && solid->textures[index].alpha;
    }
    return true;
}

bool set_build(Pool *pool, const Scene *scene, const Mesh *ground, Set *set) {
    *set = (Set){scene, pool_take(pool, scene->model_count + 1, sizeof(Solid)),
                 .centre = bounds_centre(ground->bounds), .scale = 1 / bounds_longest_side(ground->bounds)};
    for (int m = 0; set->solids && m <= scene->model_count; m++) {
        const Mesh *mesh = m < scene->model_count ? scene->models[m].mesh : ground;
        if (!make_solid(pool, mesh, &set->solids[m]))
            return false;
        set->most_vertices =
            mesh->vertex_count > set->most_vertices ? mesh->vertex_count : set->most_vertices;
    }
    return set->solids;
}

Pose actor_pose(const Set *set, size_t actor) {
    const float scale = set->scale;
    if (actor == set->scene->count)
        return (Pose){{{scale, 0, 0}, {0, scale, 0}, {0, 0, scale}}, scaled(set->centre, -scale)};

    const Object *object = &set->scene->objects[actor];
    const Vec3 size = scaled(object_scale(object), scale);
    return (Pose){{rotated(object->rotation, (Vec3){size.x, 0, 0}),
                   rotated(object->rotation, (Vec3){0, size.y, 0}),
                   rotated(object->rotation, (Vec3){0, 0, size.z})},
                  scaled(minus(anchor_place(&object->anchor), set->centre), scale)};
}

static size_t wrapped_index(float at, int count) {
    const int64_t index = (int64_t)floorf(at) % count;
    return index < 0 ? index + count : index;
}

/* Within the first copy it does not wrap, or a map's ground would show its far edge along its near one. */
static void multiply_by_texture(const Picture *picture, const float *uv, float *rgba) {
    const int sides[2] = {picture->width, picture->height};
    float at[2], sums[4] = {0};
    for (int axis = 0; axis < 2; axis++) {
        at[axis] = uv[axis] * (float)sides[axis] - 0.5F;
        if (uv[axis] >= 0 && uv[axis] <= 1)
            at[axis] = fminf((float)sides[axis] - 1, fmaxf(0, at[axis]));
    }

    for (int down = 0; down < 2; down++)
        for (int across = 0; across < 2; across++) {
            const size_t pixel = wrapped_index(at[1] + (float)down, sides[1]) * sides[0] +
                                 wrapped_index(at[0] + (float)across, sides[0]);
            const float weight =
                fabsf(((float)!across - (at[0] - floorf(at[0]))) * ((float)!down - (at[1] - floorf(at[1]))));
            for (int c = 0; c < 3; c++)
                sums[c] += weight * picture->rgb[3 * pixel + c];
            sums[3] += weight * (picture->alpha ? picture->alpha[pixel] : 1);
        }
    for (int c = 0; c < 4; c++)
        rgba[c] *= sums[c];
}

void solid_colour_at(const Solid *solid, const Material *material, const fsot_mesh_point *place,
                     float *rgba) {
    float own[3] = {1, 1, 1}, uv[2];
    if (solid->vertex_colours)
        mesh_interpolate(solid->mesh, place, &solid->vertex_colours->x, 3, own);
    vector_store(times(vector_of(material->colour), vector_of(own)), rgba);
    rgba[3] = material->colour[3];

    if (material->textures[BASE_TEXTURE]) {
        mesh_interpolate(solid->mesh, place, solid->mesh->uvs, 2, uv);
        multiply_by_texture(&solid->textures[material->textures[BASE_TEXTURE] - 1], uv, rgba);
    }
}
