/* Places on a surface, and moves from one to another. */
#include "kernels/mesh/surface.h"

/* Not of unit length. */
static Vec3 inward_from_edge(const Face *face, uint32_t edge) {
    return cross(face->normal, minus(face->corners[(edge + 1) % 3], face->corners[edge]));
}

static Vec3 nearest_on_face(const Face *face, Vec3 at) {
    Vec3 best = plus(face->corners[0], flattened(minus(at, face->corners[0]), face->normal));
    float least = INFINITY;
    for (uint32_t e = 0; e < 3; e++) {
        if (dot(inward_from_edge(face, e), minus(at, face->corners[e])) >= 0)
            continue;
        const Vec3 on_edge = nearest_on_segment(at, face->corners[e], face->corners[(e + 1) % 3]);
        const float distance = length_of(minus(on_edge, at));
        if (distance < least) {
            least = distance;
            best = on_edge;
        }
    }
    return best;
}

static float distance_to_face(const void *faces, size_t index, Vec3 at) {
    const Face *face = (const Face *)faces + index;
    return face->area > 0 ? length_of(minus(nearest_on_face(face, at), at)) : INFINITY;
}

/* Onto a face that takes the move much further than the border does, unless it is the back of a wall. */
static bool hop(const Surface *surface, Footing *footing, Vec3 move, float beyond_border) {
    Nearest nearest = {plus(footing->at, move), distance_to_face, .distance = 0.7F * beyond_border};
    if (!fsot_boxes_nearest(&surface->tree, &nearest))
        return false;

    const Face *face = &surface->faces[nearest.item];
    if (dot(face_outward(face), face_outward(&surface->faces[footing->face])) < -0.5F)
        return false;
    *footing = (Footing){nearest_on_face(face, nearest.at), (uint32_t)nearest.item};
    return true;
}

/* The first edge that a move meets, and the share of the move up to there; or NO_EDGE. */
static uint32_t find_exit(const Face *face, Vec3 at, Vec3 move, uint32_t entrance, float *share) {
    uint32_t exit = NO_EDGE;
    *share = 1;
    for (uint32_t e = 0; e < 3; e++) {
        const Vec3 inward = inward_from_edge(face, e);
        const float approach = -dot(inward, move), room = dot(inward, minus(at, face->corners[e]));
        if (room < *share * approach && approach > 0 && e != entrance) {
            *share = room > 0 ? room / approach : 0;
            exit = e;
        }
    }
    return exit;
}

Footing fsot_surface_walk(const Surface *surface, Footing from, Vec3 move) {
    enum { MOST_CROSSINGS = 500, MOST_BORDERS = 2 };
    uint32_t entrance = NO_EDGE;
    int borders = 0;

    for (int crossing = 0; crossing < MOST_CROSSINGS && borders < MOST_BORDERS; crossing++) {
        const Face *face = &surface->faces[from.face];
        float share;
        const uint32_t exit = find_exit(face, from.at, move, entrance, &share);
        from.at = plus_scaled(from.at, move, share);
        if (exit == NO_EDGE)
            break;

        const Vec3 rest = scaled(move, 1 - share);
        const Vec3 along = unit(minus(face->corners[(exit + 1) % 3], face->corners[exit]));
        move = scaled(along, dot(rest, along));
        const float across = length_of(minus(rest, move));

        const uint32_t twin = face->twins[exit];
        if (twin != NO_EDGE) {
            from.face = twin / 3;
            entrance = twin % 3;
            move = plus_scaled(move, unit(inward_from_edge(&surface->faces[from.face], entrance)), across);
        } else if (hop(surface, &from, rest, across)) {
            break;
        } else {
            entrance = exit;
            borders++;
        }
    }
    return from;
}

fsot_mesh_point fsot_surface_describe(const Surface *surface, Footing footing) {
    const Face *face = &surface->faces[footing.face];
    const Vec3 *corners = face->corners;
    fsot_mesh_point point = {.triangle = footing.face};

    /* Along the longest edge and across it, which stays exact in a sliver. */
    uint32_t base = 0;
    float longest = 0;
    for (uint32_t e = 0; e < 3; e++) {
        const Vec3 edge = minus(corners[(e + 1) % 3], corners[e]);
        if (dot(edge, edge) > longest) {
            longest = dot(edge, edge);
            base = e;
        }
    }
    const uint32_t end = (base + 1) % 3, apex = (base + 2) % 3;
    const Vec3 along = minus(corners[end], corners[base]), inward = inward_from_edge(face, base);
    const Vec3 offset = minus(footing.at, corners[base]), to_apex = minus(corners[apex], corners[base]);
    const float ahead = fminf(1, fmaxf(0, dot(offset, along) / longest));
    const float apex_ahead = fminf(1 - 1e-7F, fmaxf(1e-7F, dot(to_apex, along) / longest));
    const float most_height = fminf(ahead / apex_ahead, (1 - ahead) / (1 - apex_ahead));

    float *weights = point.weights;
    weights[apex] = fminf(most_height, fmaxf(0, dot(offset, inward) / (2 * face->area)));
    weights[end] = fmaxf(0, ahead - weights[apex] * apex_ahead);
    weights[base] = fmaxf(0, 1 - weights[apex] - weights[end]);

    const Vec3 at = plus_scaled(plus_scaled(corners[base], along, weights[end]), to_apex, weights[apex]);
    vector_store(at, point.position);
    for (int axis = 0; axis < 3; axis++)
        point.position[axis] = (float)(surface->centre[axis] + surface->size * point.position[axis]);
    vector_store(face_outward(face), point.normal);
    return point;
}
