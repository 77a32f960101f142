/* Reads the file of a mark style that has one. */
#pragma once

#include "pipeline/print/marks/brush.h"

bool shape_load(Pool *pool, const MarkStyle *mark_style, Picture *shape);
/* shape_load, and then brush_open. */
bool brush_load(Pool *pool, const MarkStyle *mark_style, double diameter, Brush *brush);
