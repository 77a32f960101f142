/* What a points file says of its marks, so that they can be drawn again. */
#pragma once

#include "pipeline/values/mark_style.h"

#include <stdint.h>

/* The edge between the cells of two points, by their ids, the lower first. */
typedef struct {
    uint32_t ids[2];
} CellEdge;

typedef struct {
    CellEdge *list; /* in order, once it is whole */
    size_t count;
} CellEdges;

/* By Form. */
extern const char *const form_names[];

/* All zero is round dots. */
typedef struct {
    Form form;
    double smooth; /* of a line */
    CellEdges left_out;

    /* The one mark that every point gets, for a diameter of 1. */
    const char *outline; /* as an SVG path of M, L and Z; or NULL */
    double stroke;       /* its width; 0 if it is filled */
    float *turns;        /* for each point, in degrees clockwise; or NULL */
} StoredMarks;

bool cell_edges_add(Pool *pool, CellEdges *edges, uint32_t a, uint32_t b);
bool cell_edges_sort(Context *context, const CellEdges *edges);
/* The index of the first that does not come before the edge from `low` to `high`. */
size_t cell_edges_search(const CellEdges *edges, uint32_t low, uint32_t high);
bool cell_edges_include(const CellEdges *edges, uint32_t a, uint32_t b);
