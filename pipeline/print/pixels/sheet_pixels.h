/* A sheet in pixels, and what its inks come to. */
#pragma once

#include "pipeline/values/view.h"

/* Sizes a raster of the sheet, and so checks that there can be one. An outline will do. */
bool sheet_raster(Context *context, const Sheet *sheet, double dpi, Raster *raster);
/* Sets the painter of a raster that has its size. */
void sheet_paint_raster(const Sheet *sheet, Raster *raster);
/* The same for a plate of one bit a pixel. */
void sheet_paint_bits(const Sheet *plate, Raster *raster);

/* The sheet must last as long as the view. It leaves its figures as they are.
 */
void view_of_sheet(View *view, const Sheet *sheet);
/* A View's `look` for a Sheet. */
bool sheet_look(Pool *scratch, const void *sheet, const Viewport *viewport, Raster *raster);

/* The page, and each ink's dots, diameter and coverage. `kept` receives the figures, unless it is NULL.
 * `is_rough` saves some tens of milliseconds an ink, by taking its dots to be spread evenly. */
void sheet_summarise(Context *context, const Sheet *sheet, const Points *points, bool is_rough,
                     InkFigures *kept);
