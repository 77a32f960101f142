#include "stages/render/solid/depth.h"

Sight sight_from(Vec3 towards) {
    const Vec3 right = unit(cross(UPWARDS, towards));
    return (Sight){right, cross(right, towards), towards};
}

static Vec3 along_map(const DepthMap *map, Vec3 vector) {
    return (Vec3){dot(vector, map->sight.right) * map->density[0],
                  dot(vector, map->sight.down) * map->density[1], dot(vector, map->sight.towards)};
}

Pose pose_in_map(const DepthMap *map, Pose pose) {
    const Vec3 corner = {map->left * map->density[0], map->top * map->density[1], 0};
    return (Pose){{along_map(map, pose.axes[0]), along_map(map, pose.axes[1]), along_map(map, pose.axes[2])},
                  minus(along_map(map, pose.origin), corner)};
}

Bounds set_bounds_along(const Set *set, Sight sight) {
    const DepthMap plain = {sight, .density = {1, 1}};
    Bounds bounds = NO_BOUNDS;
    for (size_t actor = 0; actor < set->scene->count; actor++) {
        const Pose pose = pose_in_map(&plain, actor_pose(set, actor));
        for (int c = 0; c < 8; c++)
            bounds =
                bounds_with(bounds, posed(&pose, bounds_corner(actor_solid(set, actor)->mesh->bounds, c)));
    }

    const Mesh *ground = actor_solid(set, set->scene->count)->mesh;
    const Pose pose = pose_in_map(&plain, actor_pose(set, set->scene->count));
    for (size_t i = 0; i < 3 * ground->triangle_count; i++)
        bounds = bounds_with(bounds, posed(&pose, ground->positions[ground->triangles[i]]));
    return bounds;
}

/* Twice the area that a sample makes with an edge. Two triangles that share the edge get exactly opposite
 * values, so no sample falls between them. */
static float area_with_edge(Vec3 from, Vec3 to, float x, float y) {
    return (from.x - x) * (to.y - y) - (from.y - y) * (to.x - x);
}

void weights_in_triangle(const Vec3 *corners, float x, float y, float *weights) {
    for (int c = 0; c < 3; c++)
        weights[c] = fabsf(area_with_edge(corners[(c + 1) % 3], corners[(c + 2) % 3], x, y)) + 1e-20F;
    const float scale = 1 / (weights[0] + weights[1] + weights[2]);
    for (int c = 0; c < 3; c++)
        weights[c] *= scale;
}

static bool is_cut_out(const Solid *solid, Hit hit, const Vec3 *corners, float x, float y) {
    const Material *material = material_of_triangle(solid->mesh, hit.triangle);
    fsot_mesh_point place = {.triangle = hit.triangle};
    float rgba[4];
    if (material->alpha == ALPHA_IGNORED)
        return false;
    weights_in_triangle(corners, x, y, place.weights);
    solid_colour_at(solid, material, &place, rgba);
    return rgba[3] < material->alpha_cutoff;
}

/* The first sample whose centre is at or past a place. */
static int sample_from(float at, int count) {
    const float within = at < 0 ? 0 : at < (float)count ? at : (float)count;
    return (int)(within + 0.5F);
}

static void draw_triangle(const DepthMap *map, const Solid *solid, Hit hit, const Vec3 *corners) {
    const Vec3 a = corners[0], b = corners[1], c = corners[2];
    const Vec3 low = lowest(a, lowest(b, c)), high = highest(a, highest(b, c));
    const int top = sample_from(low.y, map->rows), bottom = sample_from(high.y, map->rows);
    const int left = sample_from(low.x, map->columns), right = sample_from(high.x, map->columns);

    for (int row = top; row < bottom && left < right; row++) {
        bool has_entered = false;
        for (int column = left; column < right; column++) {
            const float x = (float)column + 0.5F, y = (float)row + 0.5F;
            const float of_a = area_with_edge(b, c, x, y), of_b = area_with_edge(c, a, x, y),
                        of_c = area_with_edge(a, b, x, y);
            const bool is_inside =
                ((of_a >= 0) & (of_b >= 0) & (of_c >= 0)) | ((of_a <= 0) & (of_b <= 0) & (of_c <= 0));
            if (!is_inside && has_entered)
                break;
            if (!is_inside)
                continue;

            has_entered = true;
            const size_t sample = (size_t)row * map->columns + column;
            const float nearness = (of_a * a.z + of_b * b.z + of_c * c.z) / (of_a + of_b + of_c);
            if (!(nearness > map->nearness[sample]) ||
                (solid->has_holes && is_cut_out(solid, hit, corners, x, y)))
                continue;
            map->nearness[sample] = nearness;
            if (map->hits)
                map->hits[sample] = hit;
        }
    }
}

static void draw_actor(const Context *context, const Set *set, const DepthMap *map, size_t actor,
                       Vec3 *scratch) {
    const Solid *solid = actor_solid(set, actor);
    const Mesh *mesh = solid->mesh;
    const Pose pose = pose_in_map(map, actor_pose(set, actor));
    for (size_t v = 0; v < mesh->vertex_count; v++)
        scratch[v] = posed(&pose, mesh->positions[v]);

    for (size_t t = 0; t < mesh->triangle_count && context_continues(context); t++) {
        const uint32_t *indices = mesh->triangles + 3 * t;
        const Vec3 corners[] = {scratch[indices[0]], scratch[indices[1]], scratch[indices[2]]};
        draw_triangle(map, solid, (Hit){(uint32_t)actor, (uint32_t)t}, corners);
    }
}

static bool may_show(const Set *set, const DepthMap *map, size_t actor) {
    const Object *object = &set->scene->objects[actor];
    const Vec3 at = scaled(minus(anchor_place(&object->anchor), set->centre), set->scale);
    const float reach = actor_solid(set, actor)->reach * (float)object->size * set->scale;
    const float x = dot(at, map->sight.right) - map->left, y = dot(at, map->sight.down) - map->top;
    return x > -reach && y > -reach && x - reach < (float)map->columns / map->density[0] &&
           y - reach < (float)map->rows / map->density[1];
}

void depth_map_draw(const Context *context, const Set *set, const DepthMap *map, Vec3 *scratch) {
    for (size_t i = 0; i < (size_t)map->columns * map->rows; i++)
        map->nearness[i] = -INFINITY;

    draw_actor(context, set, map, set->scene->count, scratch);
    for (size_t actor = 0; actor < set->scene->count && context_continues(context); actor++)
        if (may_show(set, map, actor))
            draw_actor(context, set, map, actor, scratch);
}
