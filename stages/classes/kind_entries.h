/* Kinds and paths as a recipe lists them, and how they join a world. */
#pragma once

#include "pipeline/engine/shared_keys.h"
#include "pipeline/values/world.h"

typedef struct {
    const char *name, *along;
    double share, footprint, tint, lean, turn, fade, clump, clump_size, spacing;
    List sprite, model, color, size, pivot, height, slope, near, avoid, offset;
    PaintKeys paint;
    int vary, up;
} KindEntry;

typedef struct {
    const char *name;
    List through;
    double clearance;
    bool closed, smooth;
} PathEntry;

extern const Parameter kind_fields[], path_fields[];

/* The world has its size, or its mesh. */
bool world_read_paths(Pool *pool, Pool *scratch, List entries, World *world);
/* After the paths. */
bool world_read_kinds(Pool *pool, List entries, World *world);
