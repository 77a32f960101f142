/* Where a frame differs from what the dots show, on a grid of about one cell to a dot. */
#pragma once

#include "pipeline/values/densities.h"

typedef struct {
    Context *context;
    int width, height, ink_count;
    size_t cells;
    /* For each ink, in points a cell: what the dots were last settled to, and what the new frame wants.
     * Comparing with the first, not with the previous frame, lets slow drifts add up and noise cancel. */
    float *shown, *wanted;
    float *changed;  /* 1 in the cells that take the new frame, else 0 */
    float *stirred;  /* above 0 where dots may move */
    float *fullness; /* of one ink: the dots that are there over those that `shown` has, smoothed */
    float *spare[2]; /* for working in */
} Change;

bool change_begin(Pool *pool, Change *change, size_t cells, double aspect, int ink_count);
size_t change_cell(const Change *change, double u, double v);
/* Fills in `wanted`, `changed` and `stirred` for a frame with `counts` points of each ink. */
bool change_find(Change *change, const Densities *densities, const size_t *counts);
/* Takes a frame as shown, whatever was before. */
bool change_show(const Change *change, const Densities *densities, const size_t *counts);
/* Sets `fullness` from an ink's dots. */
bool change_count_dots(const Change *change, int ink, const float *points, size_t count);
/* The share of an ink's dots in a cell that must go; negative, the share of the wanted ones that is missing.
 */
float change_surplus(const Change *change, int ink, size_t cell);
/* Lets the dots around a point move. */
void change_stir(Change *change, const float *point);
/* Records that the changed cells now show the frame, and softens the edge of the stirred ones. */
bool change_accept(Change *change);
