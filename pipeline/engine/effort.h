/* How much work a stage is to spend. A sketch differs from a result only by this. */
#pragma once

#include "pipeline/values/points.h"

/* Something much quicker than the solver, for the pictures that it suits. Its points need not keep their
 * outline's count. */
typedef struct {
    bool (*suits)(const Densities *inks, size_t count);
    bool (*place)(Pool *pool, const Densities *inks, const fsot_density *numbers, const fsot_density *mask,
                  Points *points);
} SolverStandIn;

enum { ALL_FRAMES = -1 };

typedef struct {
    double detail;                 /* the share of the usual pixels that it works with */
    size_t most_solved;            /* more points than this stay where they start */
    bool refines;                  /* points are polished, strokes ordered, and figures exact */
    int64_t only_frame;            /* of a clip; or ALL_FRAMES */
    const SolverStandIn *stand_in; /* or NULL */
} Effort;

static inline bool effort_has_stand_in(const Effort *effort, const Densities *inks, size_t count) {
    return effort->stand_in && effort->stand_in->suits(inks, count);
}
