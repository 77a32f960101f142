/* Objects at equal steps along a path, and beside it. */
#include "kernels/maths/elementary.h"
#include "pipeline/base/journal.h"
#include "pipeline/base/search.h"
#include "pipeline/scene/habitat.h"
#include "pipeline/scene/paths.h"
#include "pipeline/scene/row_line.h"
#include "pipeline/values/rotation.h"

enum { MOST_IN_ROWS = 1000000 };

typedef struct {
    Pool *pool, *scratch;
    World *world;
    const fsot_density *densities;
    BoxTree *triangles; /* of a mesh, as seen from above */
} Planter;

typedef struct {
    const Mesh *mesh;
    double x, z;
    bool has_hit;
    fsot_mesh_point hit; /* the highest */
} Drop;

static Bounds shadow_of_triangle(const void *mesh, size_t triangle) {
    Bounds bounds = NO_BOUNDS;
    for (int c = 0; c < 3; c++)
        bounds = bounds_with(bounds, triangle_corner(mesh, triangle, c));
    bounds.low.y = bounds.high.y = 0;
    return bounds;
}

static void try_triangle(void *user, size_t triangle) {
    Drop *drop = user;
    double shares[3], total = 0, height = 0;
    for (int c = 0; c < 3; c++) {
        const Vec3 a = triangle_corner(drop->mesh, triangle, (c + 1) % 3),
                   b = triangle_corner(drop->mesh, triangle, (c + 2) % 3);
        shares[c] = (a.x - drop->x) * (b.z - drop->z) - (a.z - drop->z) * (b.x - drop->x);
        total += shares[c];
    }

    fsot_mesh_point hit = {.triangle = (uint32_t)triangle};
    for (int c = 0; c < 3; c++) {
        if (total == 0 || shares[c] / total < -1e-9)
            return;
        hit.weights[c] = (float)fmax(0, shares[c] / total);
        height += hit.weights[c] * triangle_corner(drop->mesh, triangle, c).y;
    }
    if (drop->has_hit && height <= drop->hit.position[1])
        return;

    const Vec3 normal = triangle_normal(drop->mesh, triangle);
    vector_store((Vec3){(float)drop->x, (float)height, (float)drop->z}, hit.position);
    vector_store(scaled(normal, normal.y < 0 ? -1 : 1), hit.normal);
    drop->hit = hit;
    drop->has_hit = true;
}

/* False where the kind may not stand. */
static bool find_ground(const Planter *planter, int kind, Vec3 at, Anchor *anchor) {
    const World *world = planter->world;
    if (!world->mesh) {
        const double u = at.x / world->width, v = at.z / world->depth;
        if (u < 0 || u > 1 || v < 0 || v > 1 || grid_at(&planter->densities[kind], u, v) == 0)
            return false;
        *anchor = anchor_on_map(world, kind, u, v);
        return true;
    }

    Drop drop = {world->mesh, at.x, .z = at.z};
    fsot_boxes_visit(planter->triangles, bounds_around(at, 0), try_triangle, &drop);
    if (!drop.has_hit || habitat_on_mesh(world, kind, &drop.hit) == 0)
        return false;
    *anchor = anchor_on_mesh(world, kind, &drop.hit);
    return true;
}

static bool plant(const Planter *planter, int kind, Vec3 at, Vec3 direction, float offset) {
    World *world = planter->world;
    Anchor anchor;

    /* Where a loop was cut out, the line may pass nearer to the path. */
    if (!keeps_distance(world->kinds[kind].rows.path, at, offset, 0.98F) ||
        !find_ground(planter, kind, at, &anchor))
        return true;

    /* Its own x runs along the path, and its front, which is z, is towards it. */
    anchor.heading = fsot_atan2f(-direction.z, direction.x) + (offset > 0 ? (float)M_PI : 0);
    world->row_anchors = pool_grow(planter->pool, world->row_anchors, world->row_anchor_count, sizeof anchor);
    if (!world->row_anchors || !context_continues(planter->pool->context))
        return false;
    world->row_anchors[world->row_anchor_count++] = anchor;
    return true;
}

/* It is centred on its line. */
static bool plant_open_row(const Planter *planter, int kind, float offset, const RowLine *line) {
    const double spacing = planter->world->kinds[kind].rows.spacing,
                 length = line->distances[line->count - 1];
    const double end = length + 1e-4 * spacing;
    Vec3 direction;
    size_t leg = 0;
    double last = 0;
    double distance = 0;
    while (distance <= end) {
        last = distance;
        place_along(line, last, &leg, &direction);
        distance = step_along(line, last, leg, spacing);
    }

    leg = 0;
    distance = fmax(0, length - last) / 2;
    while (distance <= end) {
        const Vec3 at = place_along(line, distance, &leg, &direction);
        if (!plant(planter, kind, at, direction, offset))
            return false;
        distance = step_along(line, distance, leg, spacing);
    }
    return true;
}

/* It stretches its steps, to meet itself. */
static bool plant_closed_row(const Planter *planter, int kind, float offset, const RowLine *line) {
    const double length = line->distances[line->count - 1];
    const double count = fmax(1, floor(length / planter->world->kinds[kind].rows.spacing + 1e-4));
    size_t leg = 0;
    for (size_t i = 0; i < (size_t)count; i++) {
        Vec3 direction;
        const Vec3 at = place_along(line, length * (double)i / count, &leg, &direction);
        if (!plant(planter, kind, at, direction, offset))
            return false;
    }
    return true;
}

static bool plant_row(const Planter *planter, int kind, float offset) {
    const Kind *own = &planter->world->kinds[kind];
    const Path *path = own->rows.path;
    RowLine line;
    if (!row_line_lay(planter->scratch, path, offset, &line))
        return false;
    if (line.count < 2)
        return true;

    if (line.distances[line.count - 1] / own->rows.spacing + (double)planter->world->row_anchor_count >=
        MOST_IN_ROWS)
        return fail(planter->pool->context, "rows may hold %d objects; give '%s' a wider spacing",
                    MOST_IN_ROWS, own->name);
    return (path->is_closed ? plant_closed_row : plant_open_row)(planter, kind, offset, &line);
}

typedef struct {
    const Others *others;
    const bool *is_kept;
    size_t index;
    bool overlaps;
} Thinning;

static void meet_earlier(void *user, size_t other) {
    Thinning *thinning = user;
    const Others *others = thinning->others;
    const Landmark *a = &others->landmarks[thinning->index], *b = &others->landmarks[other];
    if (other < thinning->index && thinning->is_kept[other])
        thinning->overlaps |= length_of(minus(a->at, b->at)) < 1.0001F * (a->radius + b->radius);
}

static bool thin_out(Pool *scratch, World *world) {
    const Others *others = others_gather(scratch, world, world->row_anchors, world->row_anchor_count);
    bool *is_kept = pool_take(scratch, world->row_anchor_count + 1, sizeof *is_kept);
    if (!others || !is_kept)
        return false;

    size_t kept = 0;
    for (size_t i = 0; i < world->row_anchor_count && context_continues(scratch->context); i++) {
        Thinning thinning = {others, is_kept, .index = i};
        const Landmark *own = &others->landmarks[i];
        fsot_boxes_visit(&others->footprints, bounds_around(own->at, 1.001F * own->radius), meet_earlier,
                         &thinning);
        is_kept[i] = !thinning.overlaps;
        if (is_kept[i])
            world->row_anchors[kept++] = world->row_anchors[i];
    }

    if (kept < world->row_anchor_count)
        warn(scratch->context, "%zu places in rows stay empty, because footprints would overlap there",
             world->row_anchor_count - kept);
    world->row_anchor_count = kept;
    return true;
}

static bool plant_kind(Planter *planter, int kind) {
    World *world = planter->world;
    const RowPlan *rows = &world->kinds[kind].rows;
    if (world->mesh && !planter->triangles) {
        const BoxTree tree = {world->mesh->triangle_count, shadow_of_triangle, .subject = world->mesh};
        planter->triangles = pool_copy(planter->scratch, &tree, 1, sizeof tree);
        if (!planter->triangles || !search_tree_build(planter->scratch, planter->triangles))
            return false;
    }

    const size_t before = world->row_anchor_count;
    for (int row = 0; row < rows->count; row++)
        if (!plant_row(planter, kind, (float)rows->offsets[row]))
            return false;
    if (world->row_anchor_count == before)
        warn(planter->pool->context, "'%s' has nowhere to stand along '%s'", world->kinds[kind].name,
             rows->path->name);
    return true;
}

bool world_lay_rows(Pool *pool, Pool *scratch, World *world, const fsot_density *densities) {
    Planter planter = {pool, scratch, world, .densities = densities};
    for (int k = 0; k < world->kind_count; k++)
        if (world->kinds[k].rows.path && !plant_kind(&planter, k))
            return false;
    return !world->row_anchor_count || thin_out(scratch, world);
}
