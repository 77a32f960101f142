/* A brush: a mark style, made ready to draw points with. */
#pragma once

#include "pipeline/print/marks/grain.h"
#include "pipeline/values/picture.h"
#include "pipeline/values/sheet.h"

typedef struct {
    MarkStyle mark_style;
    Trace motif;               /* what a point of diameter 1 gets, if that is not a dot */
    const StoredMarks *stored; /* that it draws again; or NULL */
    double reach;              /* of a mark's ink from its point, in diameters */
} Brush;

/* `diameter` is about that of the points, in mm. It matters only to a pen that fills them. `shape` is the
 * style's file, if it has one. */
bool brush_open(Pool *pool, const MarkStyle *mark_style, const Picture *shape, double diameter, Brush *brush);
/* For the marks that a points file had. Of `mark style`, only the gap counts. */
bool brush_open_stored(Pool *pool, const StoredMarks *stored, const MarkStyle *mark_style, Brush *brush);
/* Gives the style what a points file needs to draw the sheet again. */
bool brush_store_marks(Pool *pool, const Brush *brush, const Points *points, const Sheet *sheet,
                       uint64_t seed, Style *style);
/* Fills a sheet that is begun. Tiles are not drawn this way. `seed` turns marks at random. */
bool brush_draw(Pool *pool, const Brush *brush, const Points *points, const Style *style, uint64_t seed,
                Sheet *sheet);

/* What turns the marks of some points. */
typedef struct {
    Alignment align;
    Grain grain;
    uint64_t seed;
} MarkTurning;

bool brush_find_turning(Pool *pool, const Brush *brush, const Points *points, const Style *style,
                        uint64_t seed, MarkTurning *turning);
/* The motif in place of the dot of the point with this index. */
Mark brush_pose(const Brush *brush, const MarkTurning *turning, Mark dot, size_t index);

/* The points moved, and some left out, so that their marks keep the mark style's gap. It may change the
 * style. They are the same points if there is no gap. NULL on failure. */
const Points *brush_keep_gap(Pool *pool, const Brush *brush, const Points *points, Style *style);
/* The share of the paper that touching circles can be made to cover. */
#define DENSEST_PACKING 0.7

/* How many points it takes to cover a share of the paper, as the load of dots of their diameter. */
enum { RESPONSE_STEPS = 256 };
typedef struct {
    float loads[RESPONSE_STEPS + 2]; /* by the root of the share */
    double most;                     /* that should be asked of one ink */
    double mark_area;                /* of one mark, over a dot's */
} ToneResponse;

/* Draws an even patch of points at several sizes, and measures it. */
bool brush_measure_response(Context *context, const Brush *brush, ToneResponse *response);
float response_load(const ToneResponse *response, double coverage);
