/* Lines that follow a grain at a spacing that may vary.
 *
 * They are traced as Jobard and Lefer (1997) do: each starts one spacing beside another, and ends where it
 * comes too near to any. That leaves spacings between a half and two, so each line then moves towards the
 * middle of its neighbours. Lengths are in widths of the picture. */
#pragma once

#include "pipeline/print/marks/grain.h"
#include "pipeline/print/rows/lanes.h"

typedef struct {
    const Grain *grain;
    Vec2 turn;              /* the cosine and the sine of their angle to it */
    fsot_density frequency; /* lines to a unit across them, where there are any */
    float least_frequency;
    float step; /* between corners */
    float shortest;
    /* No line crosses these, and the first lines run beside them, half a spacing from their sides. */
    Polylines barriers;

    uint64_t seed;
} StreamPlan;

bool streamlines_trace(Pool *pool, const StreamPlan *plan, Polylines *lines);

bool streamlines_even(Context *context, const StreamPlan *plan, int rounds, const Polylines *lines);

/* ---- For both ---- */

/* Infinite where there are to be no lines, or off the picture. */
float stream_spacing_at(const StreamPlan *plan, Vec2 at);
/* With the barriers in them. */
bool stream_lanes_begin(Pool *pool, const StreamPlan *plan, Lanes *lanes);
