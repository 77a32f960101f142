/* Finds the edges that bring an ink where the picture has little of it: those that fan out from a dense part
 * across a light one. */
#pragma once

#include "pipeline/values/trace.h"

typedef struct {
    Rectangle picture;
    const fsot_density *density; /* that the points follow */
    size_t point_count;
    double length_a_point; /* of the edges of even points, in spacings */
    double width;          /* of the strokes */

    const Vec2 (*edges)[2];
    size_t edge_count;
} Netting;

/* Sets the flags of those edges. */
bool find_surplus(Pool *scratch, const Netting *netting, bool *is_surplus);
