#include "stages/render/solid/shot.h"

#include <math.h>
#include <string.h>

/* A pixel has so many samples each way, but each triangle in it is shaded once. */
enum { SAMPLES = 3, ROWS_AT_ONCE = 64, ENCODING_STEPS = 4096 };

static Vec3 shade_hit(const Shot *shot, const DepthMap *map, Hit hit, float x, float y) {
    const Set *set = &shot->set;
    const Solid *solid = actor_solid(set, hit.actor);
    const Mesh *mesh = solid->mesh;
    const Pose pose = actor_pose(set, hit.actor), in_map = pose_in_map(map, pose);
    Vec3 corners[3];
    for (int c = 0; c < 3; c++)
        corners[c] = posed(&in_map, triangle_corner(mesh, hit.triangle, c));
    fsot_mesh_point place = {.triangle = hit.triangle};
    weights_in_triangle(corners, x, y, place.weights);
    mesh_interpolate(mesh, &place, &mesh->positions->x, 3, place.position);

    const Material *material = material_of_triangle(mesh, hit.triangle);
    float rgba[4];
    solid_colour_at(solid, material, &place, rgba);
    SurfacePoint point = {posed(&pose, vector_of(place.position)), .colour = vector_of(rgba),
                          .roughness = material->roughness};
    if (hit.actor < set->scene->count && !material->is_untinted)
        point.colour = times(point.colour, set->scene->objects[hit.actor].tint);

    point.facet = unit(along_pose(&pose, triangle_normal(mesh, hit.triangle)));
    point.normal = point.facet = scaled(point.facet, dot(point.facet, shot->sight.towards) < 0 ? -1 : 1);
    if (mesh->normals) {
        mesh_interpolate(mesh, &place, &mesh->normals->x, 3, place.normal);
        const Vec3 normal = unit(along_pose(&pose, vector_of(place.normal)));
        point.normal = scaled(normal, dot(normal, point.facet) < 0 ? -1 : 1);
    }

    const Vec3 glow = material->textures[GLOW_TEXTURE] ? (Vec3){0} : vector_of(material->glow);
    return lowest(plus(daylight_shade(&shot->daylight, &point, shot->sight.towards), glow), (Vec3){1, 1, 1});
}

static Vec3 shade_pixel(const Shot *shot, const DepthMap *map, Vec3 background, int column, int row) {
    Hit hits[SAMPLES * SAMPLES];
    Vec3 colours[SAMPLES * SAMPLES], sum = {0};
    int count = 0;

    /* The middle sample comes first. */
    for (int i = 0; i < SAMPLES * SAMPLES; i++) {
        const int within = (i + SAMPLES * SAMPLES / 2) % (SAMPLES * SAMPLES);
        const int x = SAMPLES * column + within % SAMPLES, y = SAMPLES * row + within / SAMPLES;
        const size_t sample = (size_t)y * map->columns + x;
        if (isinf(map->nearness[sample])) {
            sum = plus(sum, background);
            continue;
        }

        const Hit hit = map->hits[sample];
        int known = 0;
        while (known < count && (hits[known].actor != hit.actor || hits[known].triangle != hit.triangle))
            known++;
        if (known == count) {
            hits[count] = hit;
            colours[count++] = shade_hit(shot, map, hit, (float)x + 0.5F, (float)y + 0.5F);
        }
        sum = plus(sum, colours[known]);
    }
    return scaled(sum, 1.0F / (SAMPLES * SAMPLES));
}

static void shade_rows(const Context *context, const Shot *shot, const DepthMap *map, uint32_t *pixels) {
    uint8_t encoded[ENCODING_STEPS + 1];
    float background[3], linear[3];
    for (int i = 0; i <= ENCODING_STEPS; i++)
        encoded[i] = (uint8_t)lround(255 * linear_to_srgb((double)i / ENCODING_STEPS));
    for (int c = 0; c < 3; c++)
        background[c] = (float)srgb_to_linear(shot->background.rgb[c]);

    for (int row = 0; row < map->rows / SAMPLES && context_continues(context); row++)
        for (int column = 0; column < map->columns / SAMPLES; column++) {
            vector_store(shade_pixel(shot, map, vector_of(background), column, row), linear);
            uint32_t pixel = 0xff;
            for (int c = 0; c < 3; c++)
                pixel = pixel << 8 |
                        encoded[linear[c] > 0 ? (int)(ENCODING_STEPS * fminf(1, linear[c]) + 0.5F) : 0];
            *pixels++ = pixel;
        }
}

void shot_paint(Context *context, const Bitmap *band, const void *subject) {
    const Shot *shot = subject;
    const int columns = band->columns, rows = band->rows;
    const size_t samples = (size_t)columns * ROWS_AT_ONCE * SAMPLES * SAMPLES;
    const Affine to_pixels = band->to_pixels;

    Pool scratch = {.context = context};
    Vec3 *vertices = pool_take(&scratch, shot->set.most_vertices, sizeof *vertices);
    DepthMap map = {shot->sight,
                    (float)(shot->left - shot->scale * to_pixels.x0 / to_pixels.xx),
                    .density = {(float)(SAMPLES * to_pixels.xx / shot->scale),
                                (float)(SAMPLES * to_pixels.yy / shot->scale)},
                    .columns = SAMPLES * columns,
                    .nearness = pool_take(&scratch, samples, sizeof(float)),
                    .hits = pool_take(&scratch, samples, sizeof(Hit))};

    for (int top = 0; top < rows && context_continues(context); top += ROWS_AT_ONCE) {
        map.top = (float)(shot->top + shot->scale * (top - to_pixels.y0) / to_pixels.yy);
        map.rows = SAMPLES * (rows - top < ROWS_AT_ONCE ? rows - top : ROWS_AT_ONCE);
        depth_map_draw(context, &shot->set, &map, vertices);
        shade_rows(context, shot, &map, band->pixels + (size_t)top * columns);
    }

    pool_free(&scratch);
}
