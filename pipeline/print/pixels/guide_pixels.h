/* Crop and registration marks, in pixels. */
#pragma once

#include "pipeline/values/raster.h"
#include "pipeline/values/sheet.h"

/* Over a band whose paper is opaque. */
void guides_draw(const Bitmap *band, const Sheet *sheet);
