/* A kind that is tied to another can be placed only after it. So kinds are solved in waves. */
#pragma once

#include "pipeline/values/classes.h"

/* Sets each kind's wave. It fails if kinds wait for one another. */
bool world_order_waves(Context *context, World *world);
/* The same classes, or a copy in which kinds with large footprints go before those that so many points would
 * crowd into them. NULL on failure. */
const Classes *classes_with_large_first(Pool *pool, const Classes *classes, size_t point_count);
/* Adds a class for each kind of the wave, one for all those together, and their ramps. The classes have their
 * groups, and a density for each kind or for none. */
void classes_add_wave(Pool *pool, Classes *classes, const World *world, int wave);

/* The points of one wave, as a problem of their own. */
typedef struct {
    Classes classes; /* the other kinds have no share */
    size_t count;
    size_t firsts[MAX_GROUPS + 1]; /* each kind's first point among them */
} Wave;

/* `all` are the classes of `point_count` points. The wave gets these densities, which may be NULL. */
bool wave_begin(Pool *pool, const Classes *all, size_t point_count, int number, const fsot_density *densities,
                Wave *wave);
