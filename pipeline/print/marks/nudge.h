/* Polishing for marks that are not plain dots: they move a little, so that their drawing matches the picture.
 * Long marks overlap by chance however evenly their points lie, and that shows as blotches of colour. */
#pragma once

#include "pipeline/print/marks/brush.h"

/* Changes the points' coordinates. Their densities have their picture. */
bool nudge_marks(Context *context, const MarkStyle *mark_style, const Layout *layout,
                 const fsot_options *options, Points *points);
