#include "pipeline/values/paint.h"

const char *const paint_sources[] = {
    [PAINT_NONE] = "none",   [PAINT_RED] = "red",   [PAINT_GREEN] = "green",     [PAINT_BLUE] = "blue",
    [PAINT_ALPHA] = "alpha", [PAINT_GREY] = "grey", [PAINT_TEXTURE] = "texture", NULL};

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
