#include "pipeline/print/marks/contour_marks.h"

#include "pipeline/print/marks/joining.h"

#include <string.h>

static Vec2 on_page(const Rectangle *picture, Vec2 at) {
    return (Vec2){(float)(picture->x + at.x * picture->width), (float)(picture->y + at.y * picture->width)};
}

/* An outline runs up one side and back down the other. */
static bool trace_contour(Tracer *tracer, Pool *scratch, const Rectangle *picture, const Polyline *line) {
    Vec2 *corners = pool_take(scratch, line->count, 2 * sizeof *corners);
    if (!corners)
        return false;
    if (tracer->width > 0) {
        for (size_t i = 0; i < line->count; i++)
            corners[i] = on_page(picture, line->corners[i]);
        return tracer_add(tracer, corners, line->count - polyline_is_closed(line), polyline_is_closed(line));
    }

    for (size_t i = 0; i < line->count; i++) {
        const Vec2 heading = polyline_heading(line, i);
        corners[i] = on_page(picture, beside(line->corners[i], heading, line->widths[i] / 2));
        corners[2 * line->count - 1 - i] =
            on_page(picture, beside(line->corners[i], heading, -line->widths[i] / 2));
    }
    return tracer_add(tracer, corners, 2 * line->count, true);
}

static bool merge(Pool *pool, Sheet *sheet, int ink, const Sheet *own, size_t added) {
    const size_t count = sheet->first[MAX_GROUPS], before = sheet->first[ink + 1];
    const size_t traces = sheet->joins_points ? count : sheet->has_motif;
    Mark *marks = pool_take(pool, count + added, sizeof *marks);
    Trace *all_traces = pool_take(pool, traces + added, sizeof *all_traces);
    if (!marks || !all_traces)
        return false;

    for (size_t i = 0; i < count; i++)
        marks[i < before ? i : i + added] = sheet->marks[i];
    for (size_t i = 0; i < traces; i++)
        all_traces[i] = sheet->traces[i];
    for (size_t i = 0; i < added; i++) {
        marks[before + i] = own->marks[i];
        marks[before + i].trace += (uint32_t)traces;
        all_traces[traces + i] = own->traces[i];
    }
    for (int later = ink + 1; later <= MAX_GROUPS; later++)
        sheet->first[later] += added;
    pool_drop(pool, sheet->marks);
    sheet->marks = marks;
    sheet->traces = all_traces;
    sheet->first_contour = (uint32_t)traces + 1;
    return true;
}

bool sheet_add_contours(Pool *pool, Sheet *sheet, const Densities *inks, int ink, Trace model) {
    if (!inks->contours.count)
        return true;

    Pool scratch = {.context = pool->context};
    Tracer tracer = {pool, pool_take(&scratch, 1, sizeof(Sheet)), .width = model.width, .tile = model.tile};
    bool is_traced = tracer.sheet;
    for (size_t i = 0; is_traced && i < inks->contours.count; i++)
        is_traced = trace_contour(&tracer, &scratch, &sheet->placement.picture, &inks->contours.list[i]);
    is_traced = is_traced && merge(pool, sheet, ink, tracer.sheet, tracer.count);
    pool_free(&scratch);
    return is_traced;
}
