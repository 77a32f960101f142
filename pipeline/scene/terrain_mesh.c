/* A grid as fine as the height map would make files that are slow to open. So it is coarser, and takes in as
 * vertices the feet that it would miss. */
#include "pipeline/scene/terrain.h"

#include <string.h>

enum { MOST_CELLS = 320 };
/* As a share of an object's height: a foot that is nearer to the grid counts as on it. */
#define CLOSE_ENOUGH 1e-3

typedef struct {
    uint32_t corners[3];
    size_t first, count; /* of the feet within it */
} Facet;

typedef struct {
    Pool *scratch;
    const Scene *scene;
    Mesh *mesh;
    size_t columns, rows;
    const Object **feet; /* cell by cell, and in each the upper triangle's first */
    size_t *firsts;      /* of each triangle's feet, and the end */
    Facet *pending;
} Meshing;

static uint32_t add_vertex(Mesh *mesh, const Anchor *anchor) {
    mesh->positions[mesh->vertex_count] = anchor_place(anchor);
    mesh->normals[mesh->vertex_count] = anchor->normal;
    return (uint32_t)mesh->vertex_count++;
}

static size_t triangle_under(const Meshing *meshing, const Anchor *anchor) {
    const double across = anchor->x / meshing->scene->world->width * (double)meshing->columns,
                 down = anchor->y / meshing->scene->world->depth * (double)meshing->rows;
    const double column = fmin(floor(across), (double)meshing->columns - 1),
                 row = fmin(floor(down), (double)meshing->rows - 1);
    return 2 * ((size_t)row * meshing->columns + (size_t)column) + (across - column + down - row > 1);
}

static bool sort_feet(Meshing *meshing, size_t count) {
    const size_t triangles = 2 * meshing->columns * meshing->rows;
    const Object *objects = meshing->scene->objects;
    size_t *firsts = meshing->firsts = pool_take(meshing->scratch, triangles + 2, sizeof *firsts);
    meshing->feet = pool_take(meshing->scratch, count + 1, sizeof(const Object *));
    meshing->pending = pool_take(meshing->scratch, 2 * count + 1, sizeof(Facet));
    if (!firsts || !meshing->feet || !meshing->pending)
        return false;

    for (size_t i = 0; i < count; i++)
        firsts[triangle_under(meshing, &objects[i].anchor) + 2]++;
    for (size_t t = 2; t < triangles + 2; t++)
        firsts[t] += firsts[t - 1];
    for (size_t i = 0; i < count; i++)
        meshing->feet[firsts[triangle_under(meshing, &objects[i].anchor) + 1]++] = &objects[i];
    return true;
}

/* As seen from above. They add up to 1, and none is below 0 within the facet. */
static void weigh_corners(const Mesh *mesh, const Facet *facet, const Object *foot, double *weights) {
    const Vec3 at = anchor_place(&foot->anchor);
    double total = 0;
    for (int c = 0; c < 3; c++) {
        const Vec3 a = mesh->positions[facet->corners[(c + 1) % 3]],
                   b = mesh->positions[facet->corners[(c + 2) % 3]];
        weights[c] =
            ((double)a.x - at.x) * ((double)b.z - at.z) - ((double)a.z - at.z) * ((double)b.x - at.x);
        total += weights[c];
    }
    for (int c = 0; c < 3; c++)
        weights[c] = total != 0 ? weights[c] / total : 1.0 / 3;
}

/* The one that is most central, of the feet that the facet misses; or NULL. */
static const Object **find_missed_foot(const Meshing *meshing, const Facet *facet) {
    const Object **missed = NULL;
    double best = -INFINITY;
    for (const Object **foot = meshing->feet + facet->first;
         foot < meshing->feet + facet->first + facet->count; foot++) {
        double weights[3], height = 0;
        weigh_corners(meshing->mesh, facet, *foot, weights);
        for (int c = 0; c < 3; c++)
            height += weights[c] * meshing->mesh->positions[facet->corners[c]].y;

        const double centrality = fmin(weights[0], fmin(weights[1], weights[2]));
        if (fabs(height - (*foot)->anchor.z) > CLOSE_ENOUGH * (*foot)->size && centrality > best) {
            best = centrality;
            missed = foot;
        }
    }
    return missed;
}

static void swap_feet(const Object **a, const Object **b) {
    const Object *held = *a;
    *a = *b;
    *b = held;
}

/* Into three, about a foot. Each part has the new vertex in place of one corner, and takes its own feet. */
static void split_facet(const Meshing *meshing, const Facet *facet, const Object **centre, Facet *parts) {
    const Object **feet = meshing->feet;
    const uint32_t vertex = add_vertex(meshing->mesh, &(*centre)->anchor);
    swap_feet(centre, &feet[facet->first]);

    size_t next = facet->first + 1;
    for (int part = 0; part < 3; part++) {
        parts[part] = (Facet){{facet->corners[0], facet->corners[1], facet->corners[2]}, .first = next};
        parts[part].corners[part] = vertex;
        for (size_t i = next; i < facet->first + facet->count; i++) {
            double weights[3];
            weigh_corners(meshing->mesh, &parts[part], feet[i], weights);
            if (part == 2 || fmin(weights[(part + 1) % 3], weights[(part + 2) % 3]) >= 0)
                swap_feet(&feet[i], &feet[next++]);
        }
        parts[part].count = next - parts[part].first;
    }
}

static void add_facet(const Meshing *meshing, Facet whole) {
    Mesh *mesh = meshing->mesh;
    size_t count = 0;
    meshing->pending[count++] = whole;
    while (count) {
        const Facet facet = meshing->pending[--count];
        const Object **missed = find_missed_foot(meshing, &facet);
        if (missed) {
            split_facet(meshing, &facet, missed, meshing->pending + count);
            count += 3;
        } else {
            memcpy(mesh->triangles + 3 * mesh->triangle_count++, facet.corners, sizeof facet.corners);
        }
    }
}

static void add_cell(const Meshing *meshing, size_t column, size_t row) {
    const size_t *firsts = meshing->firsts + 2 * (row * meshing->columns + column);
    const double u = ((double)column + 0.5) / (double)meshing->columns,
                 v = ((double)row + 0.5) / (double)meshing->rows;
    const bool is_only_cell_left =
        !meshing->mesh->triangle_count && column + 1 == meshing->columns && row + 1 == meshing->rows;
    if (world_is_void_at(meshing->scene->world, u, v) && firsts[0] == firsts[2] && !is_only_cell_left)
        return;

    const uint32_t here = (uint32_t)(row * (meshing->columns + 1) + column),
                   below = here + (uint32_t)meshing->columns + 1;
    add_facet(meshing, (Facet){{here, below, here + 1}, firsts[0], firsts[1] - firsts[0]});
    add_facet(meshing, (Facet){{here + 1, below, below + 1}, firsts[1], firsts[2] - firsts[1]});
}

bool terrain_make_mesh(Pool *pool, const Scene *scene, Mesh *mesh) {
    const World *world = scene->world;
    const fsot_density *heights = &world->terrain.grid;
    const double reduction = fmin(1, MOST_CELLS / fmax(1, fmax(heights->width, heights->height)));
    const size_t columns = (size_t)fmax(1, heights->width * reduction),
                 rows = (size_t)fmax(1, heights->height * reduction);
    const size_t feet = scene->objects && heights->values ? scene->count : 0,
                 vertices = (columns + 1) * (rows + 1) + feet;
    *mesh = (Mesh){.name = "",
                   .positions = pool_take(pool, vertices, sizeof(Vec3)),
                   .normals = pool_take(pool, vertices, sizeof(Vec3)),
                   .triangles = pool_take(pool, 2 * (columns * rows + feet), 3 * sizeof(uint32_t)),
                   .part_count = 1,
                   .material_count = 1,
                   .materials = pool_copy(pool, &(Material){.is_unset = true}, 1, sizeof(Material))};

    Pool scratch = {.context = pool->context};
    Meshing meshing = {&scratch, scene, mesh, columns, .rows = rows};
    if (sort_feet(&meshing, feet) && context_continues(pool->context)) {
        for (size_t row = 0; row <= rows; row++)
            for (size_t column = 0; column <= columns; column++) {
                const Anchor anchor =
                    anchor_on_map(world, 0, (double)column / (double)columns, (double)row / (double)rows);
                add_vertex(mesh, &anchor);
            }
        for (size_t cell = 0; cell < columns * rows && context_continues(pool->context); cell++)
            add_cell(&meshing, cell % columns, cell / columns);
        mesh_measure(mesh);
    }

    pool_free(&scratch);
    mesh->parts = pool_copy(pool, &(MeshPart){.count = mesh->triangle_count}, 1, sizeof(MeshPart));
    return context_continues(pool->context);
}
