/* Adds a picture's contours to a sheet that has its other marks. */
#pragma once

#include "pipeline/values/sheet.h"

/* They come after the other marks of `ink`. Each takes the width and the tile of `model`, so with no width
 * they are filled outlines, which taper. */
bool sheet_add_contours(Pool *pool, Sheet *sheet, const Densities *inks, int ink, Trace model);
