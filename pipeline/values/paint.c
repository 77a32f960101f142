#include "pipeline/values/paint.h"

#define MOST_PAINT_PIXELS 4.2e6

const char *const paint_sources[] = {
    [PAINT_NONE] = "none",   [PAINT_RED] = "red",   [PAINT_GREEN] = "green",     [PAINT_BLUE] = "blue",
    [PAINT_ALPHA] = "alpha", [PAINT_GREY] = "grey", [PAINT_TEXTURE] = "texture", NULL};

static bool load_textures(Pool *pool, const Mesh *mesh, Paint *paint) {
    bool has_any = false;
    paint->textures = pool_take(pool, mesh->texture_count + 1, sizeof(Map));
    for (int m = 0; paint->textures && m < mesh->material_count; m++) {
        const int index = mesh->materials[m].textures[BASE_TEXTURE];
        if (!index || paint->textures[index].grid.values)
            continue;

        Pool scratch = {.context = pool->context};
        Picture picture;
        has_any = texture_decode(&scratch, &mesh->textures[index - 1], MOST_PAINT_PIXELS, &picture) &&
                  map_of_picture(pool, &picture, WHITE_IS_FULL, &paint->textures[index]);
        pool_free(&scratch);
        if (!has_any)
            return false;
    }
    return has_any || fail(pool->context, "%s has no texture to take a density from", mesh->name);
}

bool paint_load(Pool *pool, const Mesh *mesh, const PaintKeys *keys, Paint *paint) {
    *paint = (Paint){mesh, .source = keys->source, .colour_set = (int)keys->colour_set};
    if (keys->density && !map_load(pool, keys->density, WHITE_IS_FULL, MOST_PAINT_PIXELS, &paint->picture))
        return false;

    if (keys->source == PAINT_TEXTURE)
        return load_textures(pool, mesh, paint);
    if (keys->source && !mesh->colour_set_count)
        return fail(pool->context, "%s has no vertex colours to take a density from", mesh->name);
    if (keys->source && keys->colour_set >= mesh->colour_set_count)
        return fail(pool->context, "%s has no set %ld of vertex colours; its last is %d", mesh->name,
                    keys->colour_set, mesh->colour_set_count - 1);
    return true;
}

/* Textures repeat, but an edge of the first copy belongs to it. */
static double wrapped(double value) {
    return value > -1e-5 && value < 1 + 1e-5 ? value : value - floor(value);
}

float picture_on_mesh(const Mesh *mesh, const fsot_density *picture, const fsot_mesh_point *place) {
    if (!picture->values)
        return 1;

    const Vec3 low = mesh->bounds.low, sides = minus(mesh->bounds.high, low);
    float uv[2] = {sides.x > 0 ? (place->position[0] - low.x) / sides.x : 0,
                   sides.z > 0 ? (place->position[2] - low.z) / sides.z : 0};
    if (mesh->uvs)
        mesh_interpolate(mesh, place, mesh->uvs, 2, uv);
    return grid_at(picture, wrapped(uv[0]), wrapped(uv[1]));
}

float paint_at(const Paint *paint, const fsot_mesh_point *place) {
    const Mesh *mesh = paint->mesh;
    const float pictured = picture_on_mesh(mesh, &paint->picture.grid, place);
    if (paint->source == PAINT_NONE || pictured == 0)
        return pictured;
    if (paint->source == PAINT_TEXTURE) {
        const int index = material_of_triangle(mesh, place->triangle)->textures[BASE_TEXTURE];
        return pictured * picture_on_mesh(mesh, &paint->textures[index].grid, place);
    }

    float colour[4];
    mesh_interpolate(mesh, place, mesh->colours[paint->colour_set], 4, colour);
    return pictured * (paint->source == PAINT_GREY ? luma_of(colour) : colour[paint->source - PAINT_RED]);
}
