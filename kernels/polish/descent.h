/* Moves the dots of one patch down the slope of their cost. */
#pragma once

#include "kernels/core/task.h"
#include "kernels/polish/patch.h"

typedef struct {
    const Polish *polish;
    Eye *eye;
    int corner[2]; /* of the window, in nodes. On a torus it may lie outside the domain */
    Dots dots;     /* the movers come first */
    Dots shifted;  /* the same, on plates out of register */
    PolishMovers movers;
    uint32_t *points; /* of each mover */
} Patch;

static inline bool wraps(const Polish *polish) {
    return polish->print.domain == FSOT_TOROIDAL;
}

/* A place in the window as a coordinate of the domain. */
static inline float coordinate_of(const Patch *patch, int axis, float at) {
    double nodes = patch->corner[axis] + (double)at / SAMPLES_A_NODE;
    return fsot_confine(nodes * patch->polish->node_share[axis], wraps(patch->polish));
}

/* Whether the mask, the disc and the ink's own density allow a dot there. */
bool fsot_may_stand(const Patch *patch, int ink, float x, float y);

/* Takes the sweep's steps. False when cancelled. */
bool fsot_descend_patch(const Patch *patch);
