/* For the sorted and pixel solvers: a fixed set of directions, and each target's cumulative mass along each.
 */
#pragma once

#include "kernels/core/task.h"

typedef struct {
    /* A point's place on the table, 0 to `bins`, is origin + the sum of scale x its shifted coordinates. */
    float direction[FSOT_MAX_DIMENSIONS], scale[FSOT_MAX_DIMENSIONS], origin;
    float shift[FSOT_MAX_DIMENSIONS]; /* where a torus is cut open */
} Line;

typedef struct {
    int oblique_count, axis_count; /* the lines along the axes follow the others */
    int bins, plane_count;
    Line *lines;
    float *masses; /* lines x planes x (bins + 1), each rising from 0 to 1 */
} Profiles;

/* False when cancelled or out of memory. Free them in either case. */
bool fsot_profiles_build(Profiles *profiles, const SolveTask *task);
void fsot_profiles_free(Profiles *profiles);

static inline float *profile_of(const Profiles *profiles, int line, int plane) {
    return profiles->masses + ((size_t)line * profiles->plane_count + plane) * (profiles->bins + 1);
}
