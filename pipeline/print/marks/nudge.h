/* Polishing for marks that are not plain dots: they move a little, so that their drawing matches the picture.
 * Long marks overlap by chance however evenly their points lie, and that shows as blotches of colour.
 *
 * fsot_polish knows only discs, and is the better at them: on `camera` with 30,000, its fine error is 0.93
 * and this one's 1.56. */
#pragma once

#include "pipeline/print/marks/brush.h"

/* Changes the points' coordinates. Their densities have their picture. */
bool nudge_marks(Context *context, const MarkStyle *mark_style, const Picture *shape, const Layout *layout,
                 const fsot_options *options, Points *points);
