/* Outlines of the part of a grid that is above a level. */
#pragma once

#include "pipeline/values/trace.h"

typedef struct {
    const float *values; /* those along its border are below every level */
    int columns, rows;
    Vec2 origin; /* of the first value */
    double step;
} Heights;

typedef struct {
    Contour *list;
    uint32_t count;
} Contours;

/* Adds closed contours, with no more corners than it takes to keep within `tolerance`. */
bool contours_find(Pool *pool, const Heights *heights, float level, double tolerance, Contours *contours);
/* Copies the corners. */
bool contours_add(Pool *pool, Contours *contours, const Vec2 *corners, size_t count, bool is_closed);
double distance_to_segment(Vec2 at, Vec2 from, Vec2 to);
