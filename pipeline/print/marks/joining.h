/* Drawings that join points up: a line, the outlines of cells, and tiles. */
#pragma once

#include "pipeline/values/picture.h"
#include "pipeline/values/sheet.h"

/* Adds marks to a sheet, ink by ink, each with a trace of its own. */
typedef struct {
    Pool *pool;
    Sheet *sheet;
    size_t count;
    float width;   /* of what is added */
    uint32_t tile; /* the same */
} Tracer;

/* The corners are on the page. */
bool tracer_add(Tracer *tracer, const Vec2 *corners, size_t count, bool is_closed);
void tracer_end_ink(Tracer *tracer, int ink);

enum { EVERY_INK = -1 };
/* On the page, rounded as files round them. NULL on failure. */
Vec2 *spots_of_ink(Pool *pool, const Points *points, const Style *style, int ink, size_t *count);
/* The style's diameter if it has one, or else that which gives the tone. */
double stroke_width(const Points *points, const Style *style);

/* `smooth` is the share of each edge that is given to rounding its corners. */
bool trace_line(Tracer *tracer, Pool *scratch, const Vec2 *spots, size_t count, double smooth);
/* One ink's points, and what thins their outlines. */
typedef struct {
    const Vec2 *spots;
    const uint32_t *ids;
    size_t count;
    const fsot_density *density; /* edges over ground where it is zero are left out; or NULL */
    const CellEdges *left_out;   /* and so are these */
} Sites;

/* Each edge once, within the picture. Those that are left out are added to the sheet's list. */
bool trace_outlines(Tracer *tracer, Pool *scratch, const Sites *sites, const MarkStyle *mark_style);

/* Convex polygons that cover the picture. */
typedef struct {
    size_t count;
    size_t *firsts; /* of each one's corners, and the end */
    Vec2 *corners;
    Rectangle picture;
    double joint;
} Tessellation;

/* Voronoi cells; or Delaunay triangles, with more points along the border. `joint` is left between them. */
bool tiling_make(Pool *pool, const Vec2 *spots, size_t count, Rectangle picture, bool is_delaunay,
                 double joint, Tessellation *tiling);
/* Fills each with the picture's mean colour there. The sheet has one ink. */
bool trace_tiles(Tracer *tracer, const Tessellation *tiling, const Picture *picture);
/* Fills each with parallel strokes that cover the mean of `coverage` there. `turn` is in half turns. */
bool trace_hatching(Tracer *tracer, const Tessellation *tiling, const fsot_density *coverage, double turn);
