/* How strongly each place in a picture calls for a line, and which way that would run.
 *
 * A step has its greatest slope on its edge, and a thin dark line its greatest bend in its middle. The root
 * of the sum of their squares peaks once on either, so an eyelid gets one stroke and not two. */
#pragma once

#include "pipeline/values/map.h"

typedef struct {
    fsot_density strength; /* less that of the texture about it. A lone step from black to white has 0.3 */
    fsot_density cosines, sines; /* of twice the line's angle, and weighted */
    fsot_density lightness;      /* from 0 for the paper, to -1 for solid ink */
    float noise;                 /* the strength that chance gives */
    float blur;                  /* of the picture, in cells */
} EdgeStrength;

/* On a grid of about so many cells. */
bool edge_strength_find(Pool *pool, const Picture *picture, Colour paper, double cells, bool finds_thin_lines,
                        EdgeStrength *edges);
