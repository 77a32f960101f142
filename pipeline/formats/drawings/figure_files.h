/* A figure of charts and panels, as files and as a view. */
#pragma once

#include "pipeline/libraries/cairo/chart.h"
#include "pipeline/values/view.h"

typedef struct {
    Drawing draw;
    const void *subject;  /* it must last as long as the view */
    double width, height; /* mm */
} ChartPage;

/* Writes a file for each DrawingFormat whose bit is set, and fills in the view unless it is NULL. */
bool figure_write(Context *context, const Folder *folder, unsigned formats, View *view, ChartPage figure);
