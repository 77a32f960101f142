/* What the mesh solver's inner loops work on. */
#pragma once

#include "kernels/space/vector.h"

#include <stddef.h>
#include <stdint.h>

enum { CLUSTER_PROBES = 8 };

/* A value for each probe of a cluster. */
typedef struct {
    float of[CLUSTER_PROBES];
} PerProbe;

/* A probe counts what lies around it, under the weight (1 - distance^2 / radius^2)^4. */
typedef struct {
    PerProbe x, y, z, normal_x, normal_y, normal_z;
    PerProbe inverse_square; /* of the radius */
    PerProbe gain;           /* 0 for a lane that holds no probe */
} Cluster;

/* A point, or a piece of the surface, as probes see it. */
typedef struct {
    Vec3 at, normal;
    uint32_t group;
} Site;

typedef struct {
    PerProbe x, y, z;
} LanePush;

/* The classes, as Groups has them, and room for the sums. */
typedef struct {
    size_t group_count, plane_count;
    const float *coupling, *demand;
    PerProbe *counts;           /* one a group, all zero between calls */
    PerProbe *excesses;         /* one a group */
    uint8_t *is_seen;           /* the same, and all zero between calls */
    uint32_t *present;          /* one a group, and one more */
    PerProbe *weights, *slopes; /* one for each site in the longest list */
    const float *own_shares;    /* for each group: how much of a site's own weight does not push it */
} SliceTally;

typedef struct {
    /* Keeps in the list only the sites that some probe reaches, with a margin. Returns how many. */
    size_t (*select)(const Cluster *cluster, const Site *sites, uint32_t *list, size_t count);
    /* Adds each site's masses, one a plane, to the targets. Its `group` is its row of those. */
    void (*survey)(const Cluster *cluster, const Site *sites, size_t count, const float *masses,
                   size_t plane_count, PerProbe *targets);
    /* Pushes the listed sites away from probes that count too many of their classes. */
    void (*push)(const Cluster *cluster, const PerProbe *targets, const SliceTally *tally, const Site *sites,
                 const uint32_t *list, size_t count, LanePush *pushes);
} MeshKernels;
