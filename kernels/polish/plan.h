/* How a print is polished: what the eye sees, and how the dots descend. */
#pragma once

#include "kernels/fsot.h"
#include "kernels/polish/eye.h"

typedef struct {
    float rate;    /* in spacings */
    float cooling; /* the last share of the steps, over which it falls to zero */
} StepSize;

typedef struct {
    Vision vision;
    int halo; /* in nodes */
    int perimeter_points;
    int sweeps, steps; /* the second in each of those */
    StepSize first_pace, later_pace;
    bool shakes_grid; /* so that dots cannot settle into its rounding */

    /* Adam's constants. Its memory is short, since a dot's slope changes whenever it meets or leaves another.
     */
    float momentum, memory;
    /* These are slopes of the cost, which at an edge in the picture are in the thousands. A steady pull to
     * where the solver put a dot keeps flat tones from settling into a lattice. A spring to its usual size
     * keeps the gaps in shadows small and many. Under a calm slope, a dot slows down. */
    float home_pull, size_pull, calm_slope;
} PolishPlan;

PolishPlan fsot_plan_polish(const fsot_print *print, const fsot_options *options);
