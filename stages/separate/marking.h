/* Fits a separation to marks that are not plain dots. The inks are matched as if they were, within what the
 * marks can cover, and their loads are then turned into those of the marks. */
#pragma once

#include "pipeline/print/inks/printer.h"
#include "pipeline/print/marks/brush.h"

typedef struct {
    const MarkStyle *mark_style;
    ToneResponse response;
    double most_with_gap; /* that all inks together can cover */
    size_t strokes;       /* with which a pen makes one mark, unless it is round */
    double stroke_length; /* of them all, in diameters */
} Marking;

/* Whether it depends on the points' number, and on their diameter. */
bool marking_needs_count(const MarkStyle *mark_style);
bool marking_needs_diameter(const MarkStyle *mark_style);
/* Sets the printing's limits. `diameter` is in mm. */
bool marking_begin(Context *context, const MarkStyle *mark_style, double diameter, Marking *marking,
                   Printing *printing);
/* For tiles the densities become plain coverage, and gain one that follows the picture's detail, and its map
 * `fineness` unless that is NULL. */
bool marking_apply(Pool *pool, const Marking *marking, double point_count, const float *fineness,
                   Densities *densities);
