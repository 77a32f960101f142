/* A lit set, from one direction, as a picture. */
#pragma once

#include "pipeline/values/raster.h"
#include "stages/render/solid/light.h"

typedef struct {
    Set set;
    Daylight daylight;
    Sight sight;
    Colour background;
    double left, top, scale; /* the page's corner along the sight, and the set's units in one of the page's */
} Shot;

/* A Painter. */
void shot_paint(Context *context, const Bitmap *band, const void *shot);
