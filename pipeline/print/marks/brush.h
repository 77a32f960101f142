/* A hand: a manner, made ready to draw points with. */
#pragma once

#include "pipeline/print/marks/grain.h"
#include "pipeline/values/sheet.h"

typedef struct {
    Manner manner;
    Trace motif;               /* what a point of diameter 1 gets, if that is not a dot */
    const StoredMarks *stored; /* that it draws again; or NULL */
    double reach;              /* of a mark's ink from its point, in diameters */
} Hand;

/* `diameter` is about that of the points, in mm. It matters only to a pen that fills them. */
bool hand_open(Pool *pool, const Manner *manner, double diameter, Hand *hand);
/* For the marks that a points file had. Of `manner`, only the gap counts. */
bool hand_open_stored(Pool *pool, const StoredMarks *stored, const Manner *manner, Hand *hand);
/* Gives the style what a points file needs to draw the sheet again. */
bool hand_store_marks(Pool *pool, const Hand *hand, const Points *points, const Sheet *sheet, uint64_t seed,
                      Style *style);
/* Fills a sheet that is begun. Tiles are not drawn this way. `seed` turns marks at random. */
bool hand_draw(Pool *pool, const Hand *hand, const Points *points, const Style *style, uint64_t seed,
               Sheet *sheet);

/* What turns the marks of some points. */
typedef struct {
    Alignment align;
    Grain grain;
    uint64_t seed;
} Turning;

bool hand_find_turning(Pool *pool, const Hand *hand, const Points *points, const Style *style, uint64_t seed,
                       Turning *turning);
/* The motif in place of the dot of the point with this index. */
Mark hand_pose(const Hand *hand, const Turning *turning, Mark dot, size_t index);

/* The points moved, and some left out, so that their marks keep the manner's gap. It may change the style.
 * They are the same points if there is no gap. NULL on failure. */
const Points *hand_keep_gap(Pool *pool, const Hand *hand, const Points *points, Style *style);
/* The share of the paper that touching circles can be made to cover. */
#define DENSEST_PACKING 0.7

/* How many points it takes to cover a share of the paper, as the load of dots of their diameter. */
enum { YIELD_STEPS = 256 };
typedef struct {
    float loads[YIELD_STEPS + 2]; /* by the root of the share */
    double most;                  /* that should be asked of one ink */
    double mark_area;             /* of one mark, over a dot's */
} Yield;

/* Draws an even patch of points at several sizes, and measures it. */
bool hand_measure_yield(Context *context, const Hand *hand, Yield *yield);
float yield_load(const Yield *yield, double coverage);
