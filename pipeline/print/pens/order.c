/* Puts pens, and each one's marks, in an order that keeps travel short. */
#include "pipeline/print/pens/plot.h"
#include "pipeline/print/tour/tour.h"

void plot_choose_pens(Plot *plot, const Palette *palette, const double *widths) {
    plot->pen_count = 0;
    for (int ink = 0; ink < palette->count; ink++) {
        if (widths[ink] == 0)
            continue;
        const double lightness = colour_luminance(palette->inks[ink].colour);
        int place = plot->pen_count++;
        for (; place && colour_luminance(palette->inks[plot->pens[place - 1].ink].colour) < lightness;
             place--)
            plot->pens[place] = plot->pens[place - 1];
        plot->pens[place] = (Pen){ink, .width = widths[ink]};
    }
}

static Vec2 end_of(const Sheet *sheet, Mark mark, bool is_last) {
    const Trace *trace = mark_trace(sheet, mark);
    if (!trace)
        return (Vec2){mark.x, mark.y};

    const Contour *contour = &trace->contours[is_last ? trace->count - 1 : 0];
    const Posing posing = posing_of(mark, trace, false);
    return posed_corner(&posing, contour->corners[is_last && !contour->is_closed ? contour->count - 1 : 0]);
}

/* Small marks are toured by their places. */
static bool order_by_tour(Pool *pool, Pool *scratch, const Sheet *sheet, Pen *pen) {
    const Mark *marks = sheet_marks_of(sheet, pen->ink);
    Vec2 *spots = pool_take(scratch, pen->count, sizeof *spots);
    for (size_t i = 0; spots && i < pen->count; i++)
        spots[i] = (Vec2){marks[i].x, marks[i].y};
    pen->order = spots ? tour_through(pool, spots, pen->count, TOUR_TO_TRAVEL) : NULL;

    Vec2 at = {0, 0};
    for (size_t i = 0; pen->order && sheet->has_motif && i < pen->count; i++) {
        const Mark mark = marks[pen->order[i]];
        const Vec2 next = spots[pen->order[i + 1 < pen->count ? i + 1 : i]],
                   ends[] = {end_of(sheet, mark, false), end_of(sheet, mark, true)};
        pen->is_reversed[i] = vec2_distance(at, ends[1]) + vec2_distance(ends[0], next) <
                              vec2_distance(at, ends[0]) + vec2_distance(ends[1], next);
        at = ends[!pen->is_reversed[i]];
    }
    return pen->order;
}

/* Each stroke leads to the nearest end of another. */
static bool order_by_ends(Pool *pool, Pool *scratch, const Sheet *sheet, Pen *pen) {
    const Mark *marks = sheet_marks_of(sheet, pen->ink);
    Vec2 *ends = pool_take(scratch, pen->count, 2 * sizeof *ends);
    pen->order = pool_take(pool, pen->count, sizeof *pen->order);
    for (size_t i = 0; ends && i < 2 * pen->count; i++)
        ends[i] = end_of(sheet, marks[i / 2], i % 2);
    Neighbours tree;
    if (!ends || !pen->order || !neighbours_build(scratch, &tree, ends, 2 * pen->count))
        return false;

    Vec2 at = {0, 0};
    for (size_t i = 0; i < pen->count && context_continues(pool->context); i++) {
        Found nearest;
        neighbours_find(&tree, at, 1, &nearest);
        neighbours_take(&tree, nearest.index);
        neighbours_take(&tree, nearest.index ^ 1);
        pen->order[i] = nearest.index / 2;
        pen->is_reversed[i] = nearest.index % 2;
        at = ends[nearest.index ^ 1];
    }
    return context_continues(pool->context);
}

bool plot_order(Pool *pool, Plot *plot) {
    const Sheet *sheet = plot->sheet;
    bool is_ordered = true;
    for (Pen *pen = plot->pens; is_ordered && pen < plot->pens + plot->pen_count; pen++) {
        Pool scratch = {.context = pool->context};
        pen->count = sheet_ink_marks(sheet, pen->ink);
        pen->is_reversed = pool_take(pool, pen->count + 1, sizeof(bool));
        is_ordered = pen->is_reversed &&
                     (!pen->count ||
                      (sheet->joins_points ? order_by_ends : order_by_tour)(pool, &scratch, sheet, pen));
        pool_free(&scratch);
    }
    return is_ordered;
}
