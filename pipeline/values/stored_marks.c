#include "pipeline/values/stored_marks.h"

#include "pipeline/base/sort.h"

const char *const form_names[] = {[FORM_DOTS] = "dot",          [FORM_DASHES] = "dash",
                                  [FORM_SQUARES] = "square",    [FORM_SHAPES] = "shape",
                                  [FORM_LINE] = "line",         [FORM_VORONOI] = "voronoi",
                                  [FORM_DELAUNAY] = "delaunay", [FORM_TILES] = "filled-cell",
                                  [FORM_STROKES] = "stroke",    NULL};

static CellEdge edge_between(uint32_t a, uint32_t b) {
    return a < b ? (CellEdge){{a, b}} : (CellEdge){{b, a}};
}

static int compare_edges(const void *left, const void *right) {
    const uint32_t *a = ((const CellEdge *)left)->ids, *b = ((const CellEdge *)right)->ids;
    const int end = a[0] == b[0];
    return (a[end] > b[end]) - (a[end] < b[end]);
}

bool cell_edges_add(Pool *pool, CellEdges *edges, uint32_t a, uint32_t b) {
    edges->list = pool_grow(pool, edges->list, edges->count, sizeof(CellEdge));
    edges->count = edges->list ? edges->count + 1 : 0;
    if (edges->list)
        edges->list[edges->count - 1] = edge_between(a, b);
    return edges->list;
}

bool cell_edges_sort(Context *context, const CellEdges *edges) {
    return sort_items(context, edges->list, edges->count, sizeof(CellEdge), compare_edges);
}

size_t cell_edges_search(const CellEdges *edges, uint32_t low, uint32_t high) {
    size_t first = 0, end = edges->count;
    while (first < end) {
        const size_t middle = first + (end - first) / 2;
        if (compare_edges(&edges->list[middle], &(CellEdge){{low, high}}) < 0)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

bool cell_edges_include(const CellEdges *edges, uint32_t a, uint32_t b) {
    const CellEdge edge = edge_between(a, b);
    const size_t index = cell_edges_search(edges, edge.ids[0], edge.ids[1]);
    return index < edges->count && !compare_edges(&edges->list[index], &edge);
}
