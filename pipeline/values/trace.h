/* Traces: what a mark is, if not a round dot. */
#pragma once

#include "kernels/maths/elementary.h"
#include "kernels/space/vector.h"
#include "pipeline/values/style.h"

#include <math.h>

typedef struct {
    const Vec2 *corners; /* from the mark's place */
    size_t count;
    bool is_closed;
} Contour;

/* Contours that are stroked with round ends, or else filled where they overlap an odd number of times. */
typedef struct {
    const Contour *contours;
    uint32_t count;
    float width;   /* of the stroke; 0 to fill */
    float reach;   /* of its ink from its place. A mark of that radius has it at its own size */
    uint32_t tile; /* a tile's own colour, with the bit IS_TILE; 0 for the ink's. A tile is filled as well as
                      stroked */
} Trace;

enum { IS_TILE = 1 << 24 };

/* Takes a trace's corners to the page. */
typedef struct {
    double x, y;
    double xx, xy, yx, yy;
    double scale;
} Posing;

static inline Posing posing_of(Mark mark, const Trace *trace, bool is_mirrored) {
    const double scale = mark.radius / trace->reach, handedness = is_mirrored ? -1 : 1;
    const double cosine = scale * fsot_cosf(mark.turn), sine = scale * fsot_sinf(mark.turn);
    return (Posing){mark.x, mark.y, handedness * cosine, -handedness * sine, sine, cosine, scale};
}

static inline Vec2 posed_corner(const Posing *posing, Vec2 corner) {
    return (Vec2){(float)(posing->x + posing->xx * corner.x + posing->xy * corner.y),
                  (float)(posing->y + posing->yx * corner.x + posing->yy * corner.y)};
}

/* How many corners a pen passes: a closed contour ends on its first again. */
static inline size_t contour_stops(const Contour *contour) {
    return contour->count + contour->is_closed;
}
