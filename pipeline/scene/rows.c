/* Objects at equal steps along a path, and beside it. */
#include "pipeline/base/journal.h"
#include "pipeline/base/search.h"
#include "pipeline/mesh/rotation.h"
#include "pipeline/scene/habitat.h"
#include "pipeline/scene/paths.h"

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
static bool find_ground(const Planter *planter, int kind, Vec3 at, Stand *stand) {
    const World *world = planter->world;
    if (!world->mesh) {
        const double u = at.x / world->width, v = at.z / world->depth;
        if (u < 0 || u > 1 || v < 0 || v > 1 || grid_at(&planter->densities[kind], u, v) == 0)
            return false;
        *stand = stand_on_map(world, kind, u, v);
        return true;
    }

    Drop drop = {world->mesh, at.x, .z = at.z};
    fsot_boxes_visit(planter->triangles, bounds_around(at, 0), try_triangle, &drop);
    if (!drop.has_hit || habitat_on_mesh(world, kind, &drop.hit) == 0)
        return false;
    *stand = stand_on_mesh(world, kind, &drop.hit);
    return true;
}

/* The path moved sideways, to the right of its direction. */
static Vec3 *shift_path(Pool *pool, const Path *path, float offset) {
    Vec3 *places = pool_take(pool, path->count, sizeof *places);
    const size_t last = path->count - 1;
    for (size_t i = 0; places && i <= last; i++) {
        const Vec3 here = path->places[i];
        const Vec3 before = i ? path->places[i - 1] : path->places[path->is_closed ? last - 1 : 0];
        const Vec3 after = i < last ? path->places[i + 1] : path->places[path->is_closed ? 1 : last];
        const Vec3 arriving = unit(minus(here, before)), leaving = unit(minus(after, here));
        const Vec3 direction = unit(plus(arriving, leaving));

        /* At a corner it lies further out, so that both legs keep their distance. */
        const float straightness = fmaxf(0.25F, fmaxf(dot(direction, arriving), dot(direction, leaving)));
        places[i] = plus_scaled(here, cross(direction, UPWARDS), offset / straightness);
    }
    return places;
}

static bool plant(const Planter *planter, int kind, Vec3 at, Vec3 direction, float offset) {
    World *world = planter->world;
    Stand stand;

    /* Inside a tight bend, the shifted line doubles back towards the path. */
    if (path_distance(world->kinds[kind].rows.path, at, fabsf(offset)) < 0.98F * fabsf(offset) ||
        !find_ground(planter, kind, at, &stand))
        return true;

    /* Its own x runs along the path, and its front, which is z, is towards it. */
    stand.heading = atan2f(-direction.z, direction.x) + (offset > 0 ? (float)M_PI : 0);
    world->row_stands = pool_grow(planter->pool, world->row_stands, world->row_stand_count, sizeof stand);
    if (!world->row_stands || !context_continues(planter->pool->context))
        return false;
    world->row_stands[world->row_stand_count++] = stand;
    return true;
}

static bool plant_row(const Planter *planter, int kind, float offset) {
    const Kind *own = &planter->world->kinds[kind];
    const Path *path = own->rows.path;
    const Vec3 *line = shift_path(planter->scratch, path, offset);
    if (!line)
        return false;
    double length = 0;
    for (size_t i = 1; i < path->count; i++)
        length += length_of(minus(line[i], line[i - 1]));

    /* An open row is centred on its path. A closed one stretches its steps, to meet itself. */
    const double steps = floor(length / own->rows.spacing + 1e-4),
                 count = path->is_closed ? fmax(1, steps) : steps + 1;
    const double spacing = path->is_closed ? length / count : own->rows.spacing;
    if (count + (double)planter->world->row_stand_count > MOST_IN_ROWS)
        return fail(planter->pool->context, "rows may hold %d objects; give '%s' a wider spacing",
                    MOST_IN_ROWS, own->name);

    double ahead = path->is_closed ? 0 : fmax(0, length - steps * spacing) / 2;
    size_t leg = 0;
    for (size_t i = 0; i < (size_t)count; i++) {
        while (leg + 2 < path->count && ahead >= length_of(minus(line[leg + 1], line[leg]))) {
            ahead -= length_of(minus(line[leg + 1], line[leg]));
            leg++;
        }
        const Vec3 along = minus(line[leg + 1], line[leg]);
        if (!plant(planter, kind, plus_scaled(line[leg], unit(along), fminf((float)ahead, length_of(along))),
                   unit(along), offset))
            return false;
        ahead += spacing;
    }
    return true;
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
    const Others *others = others_gather(scratch, world, world->row_stands, world->row_stand_count);
    bool *is_kept = pool_take(scratch, world->row_stand_count + 1, sizeof *is_kept);
    if (!others || !is_kept)
        return false;

    size_t kept = 0;
    for (size_t i = 0; i < world->row_stand_count && context_continues(scratch->context); i++) {
        Thinning thinning = {others, is_kept, .index = i};
        const Landmark *own = &others->landmarks[i];
        fsot_boxes_visit(&others->footprints, bounds_around(own->at, 1.001F * own->radius), meet_earlier,
                         &thinning);
        is_kept[i] = !thinning.overlaps;
        if (is_kept[i])
            world->row_stands[kept++] = world->row_stands[i];
    }

    if (kept < world->row_stand_count)
        warn(scratch->context, "%zu places in rows stay empty, because footprints would overlap there",
             world->row_stand_count - kept);
    world->row_stand_count = kept;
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

    const size_t before = world->row_stand_count;
    for (int row = 0; row < rows->count; row++)
        if (!plant_row(planter, kind, (float)rows->offsets[row]))
            return false;
    if (world->row_stand_count == before)
        warn(planter->pool->context, "'%s' has nowhere to stand along '%s'", world->kinds[kind].name,
             rows->path->name);
    return true;
}

bool world_lay_rows(Pool *pool, Pool *scratch, World *world, const fsot_density *densities) {
    Planter planter = {pool, scratch, world, .densities = densities};
    for (int k = 0; k < world->kind_count; k++)
        if (world->kinds[k].rows.path && !plant_kind(&planter, k))
            return false;
    return !world->row_stand_count || thin_out(scratch, world);
}
