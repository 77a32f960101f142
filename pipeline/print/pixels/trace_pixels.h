/* Draws traces into a stencil of bits, in which overlaps count once. */
#pragma once

#include "pipeline/values/affine.h"
#include "pipeline/values/sheet.h"

/* A pixel is a word: a byte for each of four rows, and in that a bit for each of eight columns. */
enum { STENCIL_ROWS = 4, STENCIL_COLUMNS = 8, STENCIL_SAMPLES = STENCIL_ROWS * STENCIL_COLUMNS };
enum { STENCIL_MIDDLE = STENCIL_ROWS / 2 * STENCIL_COLUMNS + STENCIL_COLUMNS / 2 };
/* Of one filled trace, all contours together. */
enum { MOST_FILLED_CORNERS = 2000 };

typedef struct {
    uint32_t *pixels;
    int columns, rows;
    Affine to_pixels; /* it only scales and moves */
} Stencil;

/* Adds those of an ink's marks that have a trace, but for tiles. */
void stencil_draw(const Context *context, const Stencil *stencil, const Sheet *sheet, int ink);
/* The share of a part of the page that an ink's traces cover, from half a million samples. */
double traces_coverage(const Context *context, const Sheet *sheet, int ink, Rectangle part);
