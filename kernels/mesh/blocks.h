/* Blocks: runs of clusters, each with lists of the points that they reach. A block sums its own pushes, so no
 * sum depends on the threads. */
#pragma once

#include "kernels/mesh/job.h"

enum { BLOCK_CLUSTERS = 64 };

typedef struct {
    uint32_t *items;
    size_t count, capacity;
} Indices;

typedef struct {
    size_t first_cluster, cluster_count;
    int level;
    Indices walkers;                   /* that it may reach */
    Indices lists;                     /* for each cluster in turn, places among those */
    size_t starts[BLOCK_CLUSTERS + 1]; /* of each cluster's list */
    size_t first_push;                 /* of its walkers, among all blocks' */
} Block;

/* A block's push on a walker. */
typedef struct {
    Vec3 push;
    uint32_t next; /* on the same walker */
} Push;

#define NO_PUSH UINT32_MAX

typedef struct {
    const MeshJob *job;
    size_t count;
    Block *list;
    BoxTree tree; /* of the walkers */
    Push *pushes;
    uint32_t *first_pushes; /* of each walker */
    size_t most_walkers;    /* in any block */
    atomic_bool is_out_of_memory;
} Blocks;

/* Both are false when out of memory or cancelled. Free the blocks in either case. */
bool fsot_blocks_begin(Blocks *blocks, const MeshJob *job);
/* Makes the lists anew, for where the walkers are now. */
bool fsot_blocks_list(Blocks *blocks);
void fsot_blocks_free(Blocks *blocks);

Bounds fsot_cluster_reach(const Cluster *cluster);
