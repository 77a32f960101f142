/* The corners of lines that lie side by side, on a grid that finds those near a place. */
#pragma once

#include "pipeline/values/polylines.h"

#include <stdint.h>

enum { BARRIER_LINE = 0 };

typedef struct {
    Vec2 at, heading;
    float
        spacing; /* that it wants from its neighbours. A barrier has the distance at which they should run */
    float run;   /* along its line */
    uint32_t line; /* from 1, or BARRIER_LINE */
    uint32_t next; /* in its cell; 0 for none */
} LanePoint;

typedef struct {
    Pool *pool;
    int columns, rows;
    float cells_a_unit;
    uint32_t *heads;
    LanePoint *points; /* from 1 */
    uint32_t count;    /* with that first, unused one */
} Lanes;

/* The cells from the first up to the end, across and down. */
typedef struct {
    int left, right, top, bottom;
} LaneWindow;

bool lanes_begin(Pool *pool, Vec2 size, float cell, Lanes *lanes);
bool lanes_add(Lanes *lanes, LanePoint point);
/* Takes out the latest, until `count` is as given. */
void lanes_go_back(Lanes *lanes, uint32_t count);
LaneWindow lanes_about(const Lanes *lanes, Vec2 at, float reach);
