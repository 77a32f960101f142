/* The edges of cells or triangles, joined into as few strokes as can draw each once. */
#include "pipeline/libraries/delaunay.h"
#include "pipeline/print/marks/joining.h"
#include "pipeline/print/marks/surplus.h"
#include "pipeline/values/map.h"

#define NO_EDGE UINT32_MAX

/* Each edge has two ends, numbered 2 x its own and one more. */
typedef struct {
    uint32_t node, next; /* the next end at the same node */
} EdgeEnd;

typedef struct {
    Rectangle picture;
    const Sites *sites;
    Tracer *tracer;
    Vec2 *nodes;
    uint32_t *first_ends, *degrees; /* of each node; a degree counts the edges that are not yet drawn */
    size_t node_count;
    EdgeEnd *ends;
    CellEdge *sides; /* of each edge */
    bool *is_drawn;
    size_t edge_count;
} EdgeGraph;

static uint32_t add_node(EdgeGraph *graph, Vec2 at) {
    graph->nodes[graph->node_count] = at;
    graph->first_ends[graph->node_count] = NO_EDGE;
    return (uint32_t)graph->node_count++;
}

static bool is_over_blank_paper(const EdgeGraph *graph, Vec2 from, Vec2 to) {
    enum { SAMPLES = 7 };
    const Rectangle *picture = &graph->picture;
    int blank = 0;
    for (int i = 0; graph->sites->density && i < SAMPLES; i++) {
        const Vec2 at = vec2_between(from, to, (i + 0.5) / SAMPLES);
        blank += grid_at(graph->sites->density, (at.x - picture->x) / picture->width,
                         (at.y - picture->y) / picture->height) == 0;
    }
    return blank > 2 * SAMPLES / 3;
}

static void leave_out(const EdgeGraph *graph, CellEdge sides) {
    cell_edges_add(graph->tracer->pool, &graph->tracer->sheet->left_out, sides.ids[0], sides.ids[1]);
}

static void add_edge(EdgeGraph *graph, uint32_t a, uint32_t b, CellEdge sides) {
    if (is_over_blank_paper(graph, graph->nodes[a], graph->nodes[b]) ||
        cell_edges_include(graph->sites->left_out, sides.ids[0], sides.ids[1])) {
        leave_out(graph, sides);
        return;
    }

    graph->sides[graph->edge_count] = sides;
    const uint32_t nodes[] = {a, b};
    for (uint32_t i = 0; i < 2; i++) {
        const uint32_t end = 2 * (uint32_t)graph->edge_count + i;
        graph->ends[end] = (EdgeEnd){nodes[i], graph->first_ends[nodes[i]]};
        graph->first_ends[nodes[i]] = end;
        graph->degrees[nodes[i]]++;
    }
    graph->edge_count++;
}

/* Between the centres of two triangles. Where the border cuts it, it ends at a node of its own. */
static void add_voronoi_edge(EdgeGraph *graph, const Delaunay *delaunay, uint32_t a, uint32_t b,
                             CellEdge sides) {
    const double *from = delaunay->triangles[a].centre, *to = delaunay->triangles[b].centre;
    double shares[2];
    if (!rectangle_clip_segment(&graph->picture, from, to, shares))
        return;

    uint32_t nodes[] = {a, b};
    for (int i = 0; i < 2; i++)
        if (shares[i] != i)
            nodes[i] = add_node(graph, (Vec2){(float)(from[0] + shares[i] * (to[0] - from[0])),
                                              (float)(from[1] + shares[i] * (to[1] - from[1]))});
    add_edge(graph, nodes[0], nodes[1], sides);
}

/* Along the hull lie slivers, whose long edges would run together into a smear. Their circles' centres are
 * far outside the picture. */
static bool is_sound(const EdgeGraph *graph, const Triangle *triangle, const Vec2 *spots, size_t count) {
    const Rectangle *picture = &graph->picture;
    double longest = 0;
    for (int c = 0; c < 3; c++) {
        if (triangle->corners[c] >= count || triangle->corners[(c + 1) % 3] >= count)
            return false;
        longest =
            fmax(longest, vec2_distance(spots[triangle->corners[c]], spots[triangle->corners[(c + 1) % 3]]));
    }

    const double outside =
        fmax(fabs(triangle->centre[0] - picture->x - picture->width / 2) - picture->width / 2,
             fabs(triangle->centre[1] - picture->y - picture->height / 2) - picture->height / 2);
    return outside < longest / 2;
}

static void add_edges(EdgeGraph *graph, const Delaunay *delaunay, bool is_delaunay) {
    const Vec2 *spots = graph->sites->spots;
    const size_t count = graph->sites->count;
    for (size_t i = 0; i < (is_delaunay ? count : delaunay->count); i++)
        add_node(graph, is_delaunay ? spots[i]
                                    : (Vec2){(float)delaunay->triangles[i].centre[0],
                                             (float)delaunay->triangles[i].centre[1]});

    for (uint32_t t = 0; t < delaunay->count; t++)
        for (int c = 0; c < 3; c++) {
            const Triangle *triangle = &delaunay->triangles[t];
            const uint32_t a = triangle->corners[(c + 1) % 3], b = triangle->corners[(c + 2) % 3];
            if (triangle->beyond[c] < t || a >= count || b >= count)
                continue;
            const CellEdge sides = {{graph->sites->ids[a], graph->sites->ids[b]}};
            if (!is_delaunay)
                add_voronoi_edge(graph, delaunay, t, triangle->beyond[c], sides);
            else if (is_sound(graph, triangle, spots, count) ||
                     is_sound(graph, &delaunay->triangles[triangle->beyond[c]], spots, count))
                add_edge(graph, a, b, sides);
        }
}

static bool drop_surplus(Pool *scratch, const EdgeGraph *graph, size_t point_count, double width,
                         bool is_delaunay) {
    Vec2(*edges)[2] = pool_take(scratch, graph->edge_count, sizeof *edges);
    if (!edges)
        return false;
    for (size_t end = 0; end < 2 * graph->edge_count; end++)
        edges[end / 2][end % 2] = graph->nodes[graph->ends[end].node];

    /* A little more than a hexagonal lattice has: 3.22 and 1.86. */
    const Netting netting = {
        graph->picture, graph->sites->density,   point_count,      is_delaunay ? 3.3 : 1.9,
        width,          (const Vec2(*)[2])edges, graph->edge_count};
    if (!find_surplus(scratch, &netting, graph->is_drawn))
        return false;
    for (size_t end = 0; end < 2 * graph->edge_count; end++)
        graph->degrees[graph->ends[end].node] -= graph->is_drawn[end / 2];
    for (size_t edge = 0; edge < graph->edge_count; edge++)
        if (graph->is_drawn[edge])
            leave_out(graph, graph->sides[edge]);
    return true;
}

/* The end at this node of the undrawn edge that bends least after coming from `before`; or NO_EDGE. */
static uint32_t straightest_way(const EdgeGraph *graph, uint32_t node, Vec2 before) {
    const Vec2 at = graph->nodes[node];
    uint32_t best = NO_EDGE;
    double most = -INFINITY;
    for (uint32_t end = graph->first_ends[node]; end != NO_EDGE; end = graph->ends[end].next) {
        if (graph->is_drawn[end / 2])
            continue;
        const Vec2 next = graph->nodes[graph->ends[end ^ 1].node];
        const double ahead = ((next.x - at.x) * (at.x - before.x) + (next.y - at.y) * (at.y - before.y)) /
                             (vec2_distance(at, next) + 1e-9);
        if (ahead > most) {
            most = ahead;
            best = end;
        }
    }
    return best;
}

static bool draw_trail(Tracer *tracer, const EdgeGraph *graph, uint32_t node, Vec2 *corners) {
    size_t count = 0;
    corners[count++] = graph->nodes[node];
    while (graph->degrees[node]) {
        const uint32_t end = straightest_way(graph, node, corners[count > 1 ? count - 2 : 0]);
        graph->is_drawn[end / 2] = true;
        graph->degrees[node]--;
        node = graph->ends[end ^ 1].node;
        graph->degrees[node]--;
        corners[count++] = graph->nodes[node];
    }
    return tracer_add(tracer, corners, count, false);
}

bool trace_outlines(Tracer *tracer, Pool *scratch, const Sites *sites, const MarkStyle *mark_style) {
    const size_t count = sites->count;
    const bool is_delaunay = mark_style->form == FORM_DELAUNAY;
    Delaunay delaunay;
    if (!delaunay_make(scratch, sites->spots, count, tracer->sheet->placement.picture, &delaunay))
        return false;

    const size_t most_edges = 3 * count + 1, most_nodes = delaunay.count + count + 2 * most_edges;
    EdgeGraph graph = {tracer->sheet->placement.picture,
                       sites,
                       tracer,
                       .sides = pool_take(scratch, most_edges, sizeof(CellEdge)),
                       .nodes = pool_take(scratch, most_nodes, sizeof(Vec2)),
                       .first_ends = pool_take(scratch, most_nodes, sizeof(uint32_t)),
                       .degrees = pool_take(scratch, most_nodes, sizeof(uint32_t)),
                       .ends = pool_take(scratch, most_edges, 2 * sizeof(EdgeEnd)),
                       .is_drawn = pool_take(scratch, most_edges, sizeof(bool))};
    Vec2 *corners = pool_take(scratch, most_edges + 1, sizeof *corners);
    if (!context_continues(scratch->context))
        return false;
    add_edges(&graph, &delaunay, is_delaunay);
    if (mark_style->drops_surplus && sites->density && graph.edge_count &&
        !drop_surplus(scratch, &graph, count, tracer->width, is_delaunay))
        return false;

    /* A stroke must end at each node where an odd number of edges meet, so those start first. */
    for (int any_will_do = 0; any_will_do < 2; any_will_do++)
        for (uint32_t node = 0; node < graph.node_count; node++)
            if ((any_will_do ? graph.degrees[node] : graph.degrees[node] % 2) &&
                !draw_trail(tracer, &graph, node, corners))
                return false;
    return true;
}
