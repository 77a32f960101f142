#include "pipeline/print/marks/brush.h"

#include "kernels/core/random.h"
#include "pipeline/print/marks/contour_marks.h"
#include "pipeline/print/marks/joining.h"
#include "pipeline/print/marks/motif.h"

bool brush_open(Pool *pool, const MarkStyle *mark_style, const Picture *shape, double diameter,
                Brush *brush) {
    *brush = (Brush){*mark_style, .reach = 0.5};
    if (mark_style->form == FORM_DOTS || form_joins_points(mark_style->form))
        return true;
    if (!motif_make(pool, mark_style, shape, diameter, &brush->motif))
        return false;
    brush->reach = brush->motif.reach;
    return true;
}

bool brush_find_turning(Pool *pool, const Brush *brush, const Points *points, const Style *style,
                        uint64_t seed, MarkTurning *turning) {
    const Alignment usual = brush->mark_style.form == FORM_DASHES ? ALIGN_PICTURE : ALIGN_PAGE;
    *turning =
        (MarkTurning){brush->mark_style.align ? (Alignment)brush->mark_style.align : usual, .seed = seed};
    if (!points->count || turning->align != ALIGN_PICTURE || brush->stored)
        return true;

    const double size = 4 * mark_of(points, 0, style).radius * brush->reach;
    return grain_find(pool, points, style->placement.picture, size, &turning->grain);
}

Mark brush_pose(const Brush *brush, const MarkTurning *turning, Mark dot, size_t index) {
    double turn = brush->mark_style.turn * M_PI / 180;
    if (brush->stored) {
        turn = brush->stored->turns ? brush->stored->turns[index] * M_PI / 180 : 0;
    } else if (turning->align == ALIGN_PICTURE) {
        turn += grain_at(&turning->grain, dot.x, dot.y);
    } else if (turning->align == ALIGN_RANDOM) {
        FsotRandom random = fsot_random_stream(turning->seed, index);
        turn += fsot_random_between(&random, -M_PI, M_PI);
    }
    return (Mark){dot.x, dot.y, dot.radius * 2 * brush->motif.reach, 1, (float)turn};
}

typedef struct {
    const Brush *brush;
    MarkTurning turning;
} Stamping;

static Mark stamp(const void *user, Mark dot, size_t index) {
    const Stamping *stamping = user;
    return brush_pose(stamping->brush, &stamping->turning, dot, index);
}

static bool trace_strokes(Tracer *tracer, const Vec2 *spots, const uint32_t *ids, size_t count) {
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && ids[end] == ids[end - 1] + 1)
            end++;
        if (end - first > 1 && !tracer_add(tracer, spots + first, end - first, false))
            return false;
    }
    return true;
}

static bool join_ink(Tracer *tracer, Pool *scratch, const Brush *brush, const Points *points,
                     const Style *style, int ink) {
    size_t count;
    const Vec2 *spots = spots_of_ink(scratch, points, style, ink, &count);
    uint32_t *ids = pool_take(scratch, count + 1, sizeof *ids);
    if (!spots || !ids)
        return false;

    /* Stored points have their pen's width, which may differ from ink to ink. */
    tracer->width = (float)(stroke_width(points, style) * mark_style_width(&brush->mark_style, ink));
    size_t own = 0;
    for (size_t i = 0; i < points->count; i++) {
        if (points->groups[i] == ink && !own && brush->stored)
            tracer->width = 2 * mark_of(points, i, style).radius;
        if (points->groups[i] == ink)
            ids[own++] = point_id(points, i);
    }
    if (brush->mark_style.form == FORM_STROKES)
        return trace_strokes(tracer, spots, ids, count);
    if (brush->mark_style.form == FORM_LINE)
        return trace_line(tracer, scratch, spots, count, brush->mark_style.smooth);

    const Classes *classes = points->origin.classes;
    const Sites sites = {spots, ids, count, classes && classes->inks ? &classes->inks->inks[ink] : NULL,
                         brush->stored ? &brush->stored->left_out : &(CellEdges){0}};
    return trace_outlines(tracer, scratch, &sites, &brush->mark_style);
}

static bool draw_marks(Pool *pool, const Brush *brush, const Points *points, const Style *style,
                       uint64_t seed, Sheet *sheet) {
    Pool scratch = {.context = pool->context};
    bool drawn = true;
    if (form_joins_points(brush->mark_style.form)) {
        Tracer tracer = {pool, .sheet = sheet};
        for (int ink = 0; drawn && ink < sheet->palette.count; ink++) {
            drawn = style->hidden[ink] || join_ink(&tracer, &scratch, brush, points, style, ink);
            tracer_end_ink(&tracer, ink);
            pool_free(&scratch);
        }
        return drawn && cell_edges_sort(pool->context, &sheet->left_out);
    }

    if (brush->mark_style.form == FORM_DOTS)
        return sheet_fill(pool, sheet, points, style);

    Stamping stamping = {.brush = brush};
    sheet->traces = motif_copy(pool, &brush->motif);
    sheet->has_motif = true;
    drawn = sheet->traces && brush_find_turning(&scratch, brush, points, style, seed, &stamping.turning) &&
            sheet_fill_with(pool, sheet, points, style, stamp, &stamping);
    pool_free(&scratch);
    return drawn;
}

bool brush_draw(Pool *pool, const Brush *brush, const Points *points, const Style *style, uint64_t seed,
                Sheet *sheet) {
    const Densities *inks = points->origin.classes ? points->origin.classes->inks : NULL;
    if (!draw_marks(pool, brush, points, style, seed, sheet))
        return false;
    if (!inks || style->hidden[inks->contour_ink])
        return true;

    const MarkStyle *marks = &brush->mark_style;
    const double pen = form_joins_points(marks->form) ? stroke_width(points, style) : marks->pen;
    return sheet_add_contours(pool, sheet, inks, inks->contour_ink,
                              (Trace){.width = (float)(pen * mark_style_width(marks, inks->contour_ink))});
}
