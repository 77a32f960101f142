/* Takes a mesh as it comes, and finds which faces meet. */
#include "kernels/mesh/surface.h"

#include "kernels/core/random.h"

#include <stdlib.h>
#include <string.h>

/* A face narrower than this, in the unit cube, is lost in rounding. */
#define LEAST_WIDTH 3e-8

typedef struct {
    uint32_t words[3];
} Key;

/* For each key, the index of the first that is the same. NULL when out of memory or cancelled. */
static uint32_t *find_first_alike(const Key *keys, size_t count, Progress *progress) {
    size_t size = 4;
    while (size < count + count / 2)
        size *= 2;
    uint32_t *table = calloc(size, sizeof *table), *firsts = calloc(count + 1, sizeof *firsts);

    for (size_t i = 0; table && firsts && i < count && fsot_progress_lasts(progress, i); i++) {
        const uint32_t *words = keys[i].words;
        FsotRandom hash = fsot_random_stream((uint64_t)words[0] << 32 | words[1], words[2]);
        size_t slot = hash.state & (size - 1);
        while (table[slot] && memcmp(&keys[table[slot] - 1], &keys[i], sizeof *keys) != 0)
            slot = (slot + 1) & (size - 1);
        if (!table[slot])
            table[slot] = (uint32_t)i + 1;
        firsts[i] = table[slot] - 1;
    }

    if (!table || progress->cancelled) {
        free(firsts);
        firsts = NULL;
    }
    free(table);
    return firsts;
}

static void measure_extent(Surface *surface, const fsot_mesh *mesh) {
    Bounds box = NO_BOUNDS;
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        box = bounds_with(box, vector_of(mesh->vertices + 3 * (size_t)mesh->triangles[i]));

    const Vec3 centre = bounds_centre(box);
    surface->centre[0] = centre.x;
    surface->centre[1] = centre.y;
    surface->centre[2] = centre.z;
    surface->size = fmax(bounds_longest_side(box), 1e-37);
}

static Face make_face(const Surface *surface, const fsot_mesh *mesh, size_t triangle) {
    Face face = {.twins = {NO_EDGE, NO_EDGE, NO_EDGE}};
    double corners[3][3];
    for (int c = 0; c < 3; c++) {
        const float *vertex = mesh->vertices + 3 * (size_t)mesh->triangles[3 * triangle + c];
        for (int axis = 0; axis < 3; axis++)
            corners[c][axis] = (vertex[axis] - surface->centre[axis]) / surface->size;
        face.corners[c] = (Vec3){(float)corners[c][0], (float)corners[c][1], (float)corners[c][2]};
    }

    /* In floats, a sliver's normal would point anywhere. */
    float normal[3], longest = 0;
    for (int axis = 0; axis < 3; axis++) {
        const int u = (axis + 1) % 3, v = (axis + 2) % 3;
        normal[axis] = (float)((corners[1][u] - corners[0][u]) * (corners[2][v] - corners[0][v]) -
                               (corners[1][v] - corners[0][v]) * (corners[2][u] - corners[0][u]));
        longest = fmaxf(longest, length_of(minus(face.corners[u], face.corners[axis])));
    }

    const float twice_area = length_of(vector_of(normal));
    face.normal = unit(vector_of(normal));
    face.area = longest > 0 && twice_area > LEAST_WIDTH * longest ? twice_area / 2 : 0;
    return face;
}

static Key sorted_key(uint32_t a, uint32_t b, uint32_t c) {
    const uint32_t low = a < b ? a : b, high = a < b ? b : a;
    if (c < low)
        return (Key){{c, low, high}};
    return c < high ? (Key){{low, c, high}} : (Key){{low, high, c}};
}

typedef struct {
    Surface *surface;
    const fsot_mesh *mesh;
    Progress *progress;
    Key *keys;        /* room for every vertex, or every edge */
    uint32_t *welded; /* for each vertex, the first in the same place */
} Joining;

static uint32_t corner_of(const Joining *joining, size_t face, size_t corner) {
    return joining->welded[joining->mesh->triangles[3 * face + corner % 3]];
}

static bool weld_vertices(Joining *joining) {
    const fsot_mesh *mesh = joining->mesh;
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        /* Adding zero makes -0 and 0 the same bits. */
        const Vec3 place = plus(vector_of(mesh->vertices + 3 * v), (Vec3){0});
        memcpy(&joining->keys[v], &place, sizeof place);
    }
    joining->welded = find_first_alike(joining->keys, mesh->vertex_count, joining->progress);
    return joining->welded;
}

static bool leave_out_repeats(const Joining *joining) {
    Surface *surface = joining->surface;
    for (size_t f = 0; f < surface->count; f++)
        joining->keys[f] =
            sorted_key(corner_of(joining, f, 0), corner_of(joining, f, 1), corner_of(joining, f, 2));
    uint32_t *firsts = find_first_alike(joining->keys, surface->count, joining->progress);
    if (!firsts)
        return false;

    for (size_t f = 0; f < surface->count; f++) {
        if (firsts[f] != f)
            surface->faces[f].area = 0;
        surface->area += surface->faces[f].area;
    }
    free(firsts);
    return true;
}

/* Where more than two faces share an edge, it is a border of the later ones. */
static bool pair_edges(const Joining *joining) {
    Face *faces = joining->surface->faces;
    const size_t count = 3 * joining->surface->count;
    for (size_t e = 0; e < count; e++)
        joining->keys[e] = sorted_key(corner_of(joining, e / 3, e), corner_of(joining, e / 3, e + 1),
                                      faces[e / 3].area > 0 ? NO_EDGE : NO_EDGE - 1 - (uint32_t)e);
    uint32_t *firsts = find_first_alike(joining->keys, count, joining->progress);
    if (!firsts)
        return false;

    for (size_t e = 0; e < count; e++) {
        uint32_t *earlier_twin = &faces[firsts[e] / 3].twins[firsts[e] % 3];
        if (firsts[e] == e || *earlier_twin != NO_EDGE)
            continue;
        *earlier_twin = (uint32_t)e;
        faces[e / 3].twins[e % 3] = firsts[e];
    }
    free(firsts);
    return true;
}

/* Faces that are wound alike run through their shared edge in opposite directions. */
static void orient_piece(const Joining *joining, size_t start, uint32_t *queue, bool *is_reached) {
    Face *faces = joining->surface->faces;
    size_t count = 0;
    double balance = 0;
    queue[count++] = (uint32_t)start;
    is_reached[start] = true;

    for (size_t i = 0; i < count && fsot_progress_lasts(joining->progress, i); i++) {
        const Face *face = &faces[queue[i]];
        balance += face->is_reversed ? -face->area : face->area;
        for (int e = 0; e < 3; e++) {
            const uint32_t twin = face->twins[e], beyond = twin / 3;
            if (twin == NO_EDGE || is_reached[beyond])
                continue;
            const bool runs_alike = corner_of(joining, queue[i], e) == corner_of(joining, beyond, twin);
            faces[beyond].is_reversed = face->is_reversed != runs_alike;
            is_reached[beyond] = true;
            queue[count++] = beyond;
        }
    }

    for (size_t i = 0; balance < 0 && i < count; i++)
        faces[queue[i]].is_reversed ^= true;
}

static bool orient_pieces(const Joining *joining) {
    const size_t count = joining->surface->count;
    uint32_t *queue = calloc(count, sizeof *queue);
    bool *is_reached = calloc(count, sizeof *is_reached);
    const bool has_memory = queue && is_reached;
    for (size_t f = 0; has_memory && f < count && fsot_progress_allows(joining->progress, f); f++)
        if (!is_reached[f])
            orient_piece(joining, f, queue, is_reached);

    free(queue);
    free(is_reached);
    return has_memory && !joining->progress->cancelled;
}

static bool has_border(const Surface *surface) {
    for (const Face *face = surface->faces; face < surface->faces + surface->count; face++)
        for (int e = 0; e < 3; e++)
            if (face->area > 0 && face->twins[e] == NO_EDGE)
                return true;
    return false;
}

static Bounds box_of_face(const void *faces, size_t index) {
    const Vec3 *corners = ((const Face *)faces)[index].corners;
    return bounds_with(bounds_with(bounds_around(corners[0], 0), corners[1]), corners[2]);
}

bool fsot_surface_build(Surface *surface, const fsot_mesh *mesh, Progress *progress) {
    *surface = (Surface){.count = mesh->triangle_count, .faces = calloc(mesh->triangle_count, sizeof(Face))};
    if (!surface->faces)
        return false;
    measure_extent(surface, mesh);
    for (size_t f = 0; f < surface->count && fsot_progress_lasts(progress, f); f++)
        surface->faces[f] = make_face(surface, mesh, f);

    const size_t edges = 3 * surface->count,
                 most_keys = edges > mesh->vertex_count ? edges : mesh->vertex_count;
    Joining joining = {surface, mesh, progress, .keys = calloc(most_keys, sizeof(Key))};
    const bool joined = joining.keys && weld_vertices(&joining) && leave_out_repeats(&joining) &&
                        pair_edges(&joining) && orient_pieces(&joining);
    free(joining.keys);
    free(joining.welded);
    if (!joined || !has_border(surface))
        return joined;

    surface->tree = (BoxTree){surface->count, box_of_face, .subject = surface->faces};
    return fsot_boxes_build(&surface->tree, progress);
}

void fsot_surface_free(Surface *surface) {
    free(surface->faces);
    fsot_boxes_free(&surface->tree);
}
