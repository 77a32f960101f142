/* Where each small block of one frame has gone in the next, found from coarse to fine. Lengths are in pixels.
 */
#pragma once

#include "pipeline/motion/plane.h"

enum { BLOCK = 8, BLOCK_STRIDE = 4, MOST_LEVELS = 10 };

/* A picture's lightness, from 0 to 1, at ever half the size. */
typedef struct {
    int count;
    Plane levels[MOST_LEVELS];
} Pyramid;

/* The plane becomes the first level. */
bool pyramid_build(Pool *pool, Plane lightness, Pyramid *pyramid);

/* How firmly a block's edges hold it in each direction: the means of its slopes' products. */
typedef struct {
    float xx, xy, yy;
} StructureTensor;

typedef struct {
    int left, top;
    Vec2 shift;
    float cost;     /* the mean square of what differs, apart from brightness */
    float variance; /* the same against a flat block */
    StructureTensor tensor;
} Match;

typedef struct {
    int columns, rows;
    Match *list;
} Matches;

/* There are none if the frames are smaller than a block. */
bool match_blocks(Pool *pool, const Pyramid *before, const Pyramid *after, Matches *matches);
/* The share of the detail that was not found again: near 0 within a shot, and high at a cut. */
double unexplained_share(const Matches *matches);
/* What a match would cost with another shift. */
float match_cost(Plane before, Plane after, const Match *match, Vec2 shift);
/* Improves its shift, looking only at pixels as far as `weights` says. False if too few count. */
bool match_within(Plane before, Plane after, Plane weights, Match *match);

static inline Vec2 match_centre(const Match *match) {
    return (Vec2){(float)match->left + (BLOCK - 1) / 2.0F, (float)match->top + (BLOCK - 1) / 2.0F};
}
