/* The line that a row stands on, at a distance beside a path. */
#pragma once

#include "pipeline/values/world.h"

typedef struct {
    Vec3 *places;
    size_t count;      /* under 2 if there is no room for a row */
    double *distances; /* along it, to each place */
} RowLine;

/* `offset` is to the right of the path's direction. */
bool row_line_lay(Pool *pool, const Path *path, float offset, RowLine *line);
/* Whether a place is at least a share of the offset from all of the path. */
bool keeps_distance(const Path *path, Vec3 at, float offset, float share);
/* The place so far along it, and the direction there. `leg` starts at 0, and only ever moves on. */
Vec3 place_along(const RowLine *line, double distance, size_t *leg, Vec3 *direction);
/* How far along it the next object stands. Round a bend, that is further than the straight spacing. */
double step_along(const RowLine *line, double distance, size_t leg, double spacing);
