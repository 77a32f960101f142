/* A mesh made fit to walk on: scaled into the unit cube, welded, and with each piece facing one way. */
#pragma once

#include "kernels/space/boxes.h"

#define NO_EDGE UINT32_MAX

/* Edge e runs from corner e to the next. Edges are numbered 3 x their face + e. */
typedef struct {
    Vec3 corners[3];
    Vec3 normal;       /* by the order of the corners */
    float area;        /* 0 for one that is left out: it has no width, or repeats another */
    uint32_t twins[3]; /* of each edge, in the face beyond it; or NO_EDGE */
    bool is_reversed;  /* it is wound against most of its piece */
} Face;

typedef struct {
    size_t count;
    Face *faces;
    double centre[3], size, area; /* the first two are in the caller's units */
    BoxTree tree;                 /* of the faces, if there are any borders to hop over */
} Surface;

/* A place on the surface. */
typedef struct {
    Vec3 at;
    uint32_t face;
} Footing;

/* The mesh must have been checked. False when out of memory or cancelled. Free it in either case. */
bool fsot_surface_build(Surface *surface, const fsot_mesh *mesh, Progress *progress);
void fsot_surface_free(Surface *surface);

/* Moves in the plane of the face, and on over its edges. At a border it hops a crack, or else slides along.
 */
Footing fsot_surface_walk(const Surface *surface, Footing from, Vec3 move);
/* As the caller sees it. */
fsot_mesh_point fsot_surface_describe(const Surface *surface, Footing footing);

static inline Vec3 face_outward(const Face *face) {
    return scaled(face->normal, face->is_reversed ? -1 : 1);
}
