/* Spends the little ink that a short plot can lay down where it shows most.
 *
 * Lightening everything alike leaves a ghost, and larger dots lose the eyes. An illustrator in a hurry draws
 * the dark side of each edge, hints at the flat tones, and lets the picture fade away from its subject. So
 * does this.
 */
#pragma once

#include "pipeline/print/pens/pace.h"
#include "pipeline/values/densities.h"
#include "pipeline/values/picture.h"

typedef struct {
    double seconds;
    PointCost cost;
    double area, diameter; /* of the picture and of a point, in mm */
    double mark_area;      /* of a mark's ink, over a dot's */
    bool is_line;          /* its tone goes as the root of its load */
} InkBudget;

/* Thins the densities, which are this picture's, until they fit the time. No place gets darker. Sets their
 * `spared`. */
bool spare_ink(Context *context, const InkBudget *budget, const Picture *picture, Densities *densities);
/* Says what was given up, if anything. */
void report_spared_ink(Context *context, const Spared *spared);
