#include "pipeline/libraries/delaunay.h"
#include "pipeline/print/marks/contour_marks.h"
#include "pipeline/print/marks/joining.h"
#include "stages/render/pens/strokes.h"
#include <math.h>

#define HATCHING_PEN 0.3
/* Outlines show no detail finer than a cell. Triangles have more edge to a point, so theirs are larger. */
#define VORONOI_PEN 0.25
#define DELAUNAY_PEN 0.2

enum { VORONOI, DELAUNAY };
static const char *const diagrams[] = {[VORONOI] = "voronoi", [DELAUNAY] = "delaunay", NULL};
enum { OUTLINES, MOSAIC, HATCHED };
static const char *const looks[] = {
    [OUTLINES] = "outlines", [MOSAIC] = "mosaic", [HATCHED] = "hatched", NULL};

enum { EDGES_AUTO, EDGES_ALL, EDGES_NEEDED };
static const char *const edge_choices[] = {
    [EDGES_AUTO] = "auto", [EDGES_ALL] = "all", [EDGES_NEEDED] = "needed", NULL};

typedef struct {
    PlotKeys plot;
    int diagram, look, edges;
    double pen, joint;
} CellKeys;

static const Parameter parameters[] = {
    PLOT_KEYS(CellKeys, "png,svg,pdf", "300"),
    KEY(CellKeys, diagram, CHOICE, "voronoi", "A cell around each point, or triangles between the points",
        .choices = diagrams),
    KEY(CellKeys, look, CHOICE, "outlines",
        "mosaic fills each cell with the picture's colour, and hatched with strokes of the inks. Machines "
        "and presses get a mosaic hatched",
        .choices = looks),
    KEY(CellKeys, edges, CHOICE, "auto",
        "Which outlines are drawn. needed leaves out those that fan out over lighter parts. auto: all with "
        "one "
        "ink, else needed",
        .choices = edge_choices),
    KEY(CellKeys, pen, LENGTH, "auto",
        "Width of the strokes; auto: what gives the tone with so many points, or 0.25mm for Voronoi "
        "outlines, 0.2mm for Delaunay's and 0.3mm for hatching",
        RANGE(0.02, 20), USUAL(0.1, 0.3, 3)),
    KEY(CellKeys, joint, LENGTH, "0", "Bare paper between filled cells", RANGE(0, 50), USUAL(0, 0, 2)),
    {0}};

typedef struct {
    Stroking stroking;
    Tessellation tiling;
} CellState;

static MarkStyle mark_style_of(const CellKeys *cells) {
    const Form outlines = cells->diagram == VORONOI ? FORM_VORONOI : FORM_DELAUNAY;
    return (MarkStyle){.form = cells->look == OUTLINES ? outlines : FORM_TILES};
}

static void request(const void *arguments, Request *upstream, Request *own) {
    const CellKeys *cells = arguments;
    (void)own;
    const double for_outlines = cells->diagram == VORONOI ? VORONOI_PEN : DELAUNAY_PEN;
    strokes_request(upstream, &cells->plot, mark_style_of(cells), cells->pen,
                    cells->look == OUTLINES ? for_outlines : HATCHING_PEN);
}

static bool lay_tiles(Call *call) {
    const CellKeys *cells = call->arguments;
    CellState *state = call->state;
    const Style *style = &state->stroking.plotting.style;
    if (state->tiling.firsts)
        return true;

    size_t count;
    const Vec2 *spots = spots_of_ink(call->scratch, call->in.points, style, EVERY_INK, &count);
    return spots && tiling_make(call->scratch, spots, count, style->placement.picture,
                                cells->diagram == DELAUNAY, cells->joint, &state->tiling);
}

static bool draw_hatched(Call *call) {
    const CellState *state = call->state;
    const Densities *inks = call->in.densities;
    Tracer tracer = {value_pool(call->out.sheet), .sheet = call->out.sheet};
    bool drawn = lay_tiles(call);
    for (int ink = 0; drawn && ink < inks->palette.count; ink++) {
        tracer.width = (float)(state->stroking.plotting.style.sizing.diameter *
                               mark_style_width(&state->stroking.brush.mark_style, ink));
        drawn = trace_hatching(&tracer, &state->tiling, &inks->inks[ink], (double)ink / inks->palette.count);
        tracer_end_ink(&tracer, ink);
    }

    const double pen = state->stroking.plotting.style.sizing.diameter *
                       mark_style_width(&state->stroking.brush.mark_style, inks->contour_ink);
    return drawn && sheet_add_contours(tracer.pool, tracer.sheet, inks, inks->contour_ink,
                                       (Trace){.width = (float)pen});
}

/* NULL on failure. */
static const Sheet *draw_mosaic(Call *call) {
    const CellState *state = call->state;
    Pool *pool = call->view ? value_pool(call->view) : call->scratch;
    Sheet *sheet = pool_take(pool, 1, sizeof *sheet);
    if (!sheet || !lay_tiles(call))
        return NULL;

    sheet_begin(sheet, &state->stroking.plotting.style, false);
    sheet->palette.count = 1;
    sheet->palette.inks[0] = (Ink){.name = "mosaic", .opaque = true};
    Tracer tracer = {pool, .sheet = sheet};
    const bool drawn = trace_tiles(&tracer, &state->tiling, call->in.picture);
    tracer_end_ink(&tracer, 0);
    const Densities *inks = call->in.densities;
    const Trace contour = {.tile = IS_TILE | colour_to_hex(inks->palette.inks[inks->contour_ink].colour)};
    return drawn && sheet_add_contours(pool, sheet, inks, 0, contour) ? sheet : NULL;
}

static bool prepare(Call *call) {
    const CellKeys *cells = call->arguments;
    const Points *points = call->in.points;
    const bool is_filled = cells->look != OUTLINES;
    Stroking *stroking = call->state;
    if (points->count > MOST_CELLS)
        return misuse(call->context, "%zu points are over the limit of %d cells", points->count, MOST_CELLS);
    if (is_filled && (!call->in.picture || !call->in.densities))
        return misuse(call->context,
                      "to fill cells it needs a picture and its inks; put load and separate before it");

    stroking->draw = is_filled ? draw_hatched : strokes_draw;
    stroking->plotting.draws_own_svg = cells->look == MOSAIC;
    const double pen = is_filled && isnan(cells->pen) ? HATCHING_PEN : cells->pen;
    MarkStyle mark_style = mark_style_of(cells);
    mark_style.drops_surplus =
        cells->edges == EDGES_AUTO ? points->palette->count > 1 : cells->edges == EDGES_NEEDED;
    return strokes_prepare(call, &cells->plot, is_filled ? &call->in.densities->palette : points->palette,
                           mark_style, pen);
}

static bool run(Call *call) {
    const CellKeys *cells = call->arguments;
    if (cells->look != MOSAIC)
        return strokes_finish(call, NULL);
    const Sheet *mosaic = draw_mosaic(call);
    return mosaic && strokes_finish(call, mosaic);
}

const Stage cells_stage = {
    .name = "cells",
    .heading = "Cells and page",
    .about = "Draw the points' Voronoi cells or Delaunay triangles: as outlines, as a mosaic, or hatched",
    .parameters = parameters,
    .argument_size = sizeof(CellKeys),
    .state_size = sizeof(CellState),
    .needs = POINTS,
    .may_use = PICTURE | DENSITIES,
    .gives = SHEET,
    .traits = SHOWING | SKETCHING,
    .request = request,
    .prepare = prepare,
    .run = run,
};
