/* A motif is drawn and its outline traced, so that strokes which overlap have one edge. */
#include "pipeline/print/marks/motif.h"
#include "pipeline/print/pixels/trace_pixels.h"
#include <math.h>

enum { SIDE = 128, BORDER = 2, LEAST_PLACES = 12 };

static bool find_outline(Pool *pool, const Trace *motif, Contours *outline) {
    const double step = 2.0 * motif->reach / (SIDE - 2 * BORDER);
    Stencil stencil = {pool_take(pool, (size_t)SIDE * SIDE, sizeof(uint32_t)), SIDE, .rows = SIDE};
    float *cover = pool_take(pool, (size_t)SIDE * SIDE, sizeof *cover);
    Sheet *sheet = pool_take(pool, 1, sizeof *sheet);
    if (!stencil.pixels || !cover || !sheet)
        return false;

    Trace trace = *motif;
    Mark mark = {.radius = motif->reach, .trace = 1};
    *sheet = (Sheet){.marks = &mark, .first = {0, 1}, .traces = &trace};
    stencil.to_pixels = (Affine){1 / step, 0, 0, 1 / step, SIDE / 2.0, SIDE / 2.0};
    stencil_draw(pool->context, &stencil, sheet, 0);
    for (int i = 0; i < SIDE * SIDE; i++)
        cover[i] = (float)__builtin_popcount(stencil.pixels[i]) / STENCIL_SAMPLES;

    const float corner = (float)((0.5 - SIDE / 2.0) * step);
    return contours_find(pool, &(Heights){cover, SIDE, SIDE, {corner, corner}, step}, 0.49F, step / 4,
                         outline);
}

/* The first is half a step along. Returns the length of the whole outline. */
static double mark_off(const Contours *outline, double step, EdgeSamples *edge) {
    double passed = 0;
    edge->count = 0;
    for (const Contour *contour = outline->list; contour < outline->list + outline->count; contour++)
        for (size_t i = 0; i < contour->count; i++) {
            const Vec2 from = contour->corners[i ? i - 1 : contour->count - 1], to = contour->corners[i];
            const double length = vec2_distance(from, to);
            for (; edge->count < MOST_EDGE_SAMPLES && (edge->count + 0.5) * step < passed + length;
                 edge->count++) {
                edge->places[edge->count] =
                    vec2_between(from, to, ((edge->count + 0.5) * step - passed) / length);
                edge->normals[edge->count] =
                    (Vec2){(float)((to.y - from.y) / length), (float)((from.x - to.x) / length)};
            }
            passed += length;
        }
    return passed;
}

bool motif_sample_edge(Pool *pool, const Trace *motif, double step, EdgeSamples *edge) {
    Contours outline = {0};
    if (!find_outline(pool, motif, &outline))
        return false;

    /* An even number, so that the two sides of a symmetric mark balance. */
    const double length = mark_off(&outline, INFINITY, edge);
    const double count = fmax(LEAST_PLACES, fmin(MOST_EDGE_SAMPLES, 2 * ceil(length / step / 2)));
    mark_off(&outline, length / count, edge);
    return true;
}
