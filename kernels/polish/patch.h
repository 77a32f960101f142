/* A patch: a rectangle whose dots are polished together, within a halo of others that stand still. */
#pragma once

#include "kernels/core/progress.h"
#include "kernels/polish/plan.h"

/* In nodes. A patch and its halo make a window of whole blocks, whose grids take about 2 MB. */
enum { WINDOW_SIDE = 6 * NODE_BLOCK };

/* One call's checked arguments, and what follows from them. */
typedef struct {
    fsot_print print;
    float *points, *scales;
    float *homes;          /* the points as they were given */
    float *usual_scales;   /* the same of their scales; NULL: 1 */
    const float *mobility; /* or NULL */
    Progress *progress;

    PolishPlan plan;
    int patch_side;       /* in nodes */
    int size[2];          /* of the domain, in nodes */
    double node_share[2]; /* 1 / size */
    float radius;         /* at a scale of 1, in samples */
    float shift;          /* of the plates, in samples */
    float stretch;
    bool has_stamps;
    Stamps stamps;
    Overprints overprints;
    Quad gains[FSOT_MAX_INKS][256];

    StepSize pace; /* in this sweep */
} Polish;

/* The domain cut into patches, for one sweep. */
typedef struct {
    int counts[2];
    double side[2], shift[2]; /* in nodes: patch i starts at i x side - shift */
    uint32_t *members;        /* the points, patch by patch */
    size_t *starts;           /* of each patch's members, and the end of the last */
} Patchwork;

/* 1 where there is none. */
static inline float density_at(const fsot_density *density, double u, double v) {
    if (!density || !density->values)
        return 1;
    return density->values[(size_t)(v * density->height) * density->width + (size_t)(u * density->width)];
}

/* The index of the patch at a place, which on a torus may be one lap out; -1 if there is none. */
int fsot_patch_at(const Polish *polish, const Patchwork *work, const int *place);

/* It reads the points of the eight patches around, and writes only its own. False when cancelled or out of
 * memory. */
bool fsot_polish_patch(const Polish *polish, const Patchwork *work, int column, int row, Eye *eye);
