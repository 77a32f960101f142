/* Puts pens, and each one's marks, in an order that keeps travel short. */
#include "pipeline/print/pens/plot.h"
#include "pipeline/print/tour/tour.h"

#include <string.h>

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

/* Small marks, of which there are `count`, are toured by their places. */
static bool order_by_tour(Pool *scratch, const Sheet *sheet, size_t count, Pen *pen) {
    const Mark *marks = sheet_marks_of(sheet, pen->ink);
    Vec2 *spots = pool_take(scratch, count, sizeof *spots);
    for (size_t i = 0; spots && i < count; i++)
        spots[i] = (Vec2){marks[i].x, marks[i].y};
    const uint32_t *tour = spots ? tour_through(scratch, spots, count, TOUR_TO_TRAVEL) : NULL;
    if (!tour)
        return false;
    memcpy(pen->order, tour, count * sizeof *tour);

    Vec2 at = {0, 0};
    for (size_t i = 0; sheet->has_motif && i < count; i++) {
        const Mark mark = marks[pen->order[i]];
        const Vec2 next = spots[pen->order[i + 1 < count ? i + 1 : i]],
                   ends[] = {end_of(sheet, mark, false), end_of(sheet, mark, true)};
        pen->is_reversed[i] = vec2_distance(at, ends[1]) + vec2_distance(ends[0], next) <
                              vec2_distance(at, ends[0]) + vec2_distance(ends[1], next);
        at = ends[!pen->is_reversed[i]];
    }
    return true;
}

/* Each stroke, from the mark `first` on, leads to the nearest end of another. */
static bool order_by_ends(Pool *scratch, const Sheet *sheet, size_t first, Pen *pen) {
    const Mark *marks = sheet_marks_of(sheet, pen->ink);
    const size_t count = pen->count - first;
    Vec2 *ends = pool_take(scratch, count, 2 * sizeof *ends);
    for (size_t i = 0; ends && i < 2 * count; i++)
        ends[i] = end_of(sheet, marks[first + i / 2], i % 2);
    Neighbours tree;
    if (!ends || !neighbours_build(scratch, &tree, ends, 2 * count))
        return false;

    Vec2 at = first ? end_of(sheet, marks[pen->order[first - 1]], true) : (Vec2){0, 0};
    for (size_t i = first; i < pen->count && context_continues(scratch->context); i++) {
        Found nearest;
        neighbours_find(&tree, at, 1, &nearest);
        neighbours_take(&tree, nearest.index);
        neighbours_take(&tree, nearest.index ^ 1);
        pen->order[i] = (uint32_t)first + nearest.index / 2;
        pen->is_reversed[i] = nearest.index % 2;
        at = ends[nearest.index ^ 1];
    }
    return context_continues(scratch->context);
}

bool plot_order(Pool *pool, Plot *plot) {
    const Sheet *sheet = plot->sheet;
    bool is_ordered = true;
    for (Pen *pen = plot->pens; is_ordered && pen < plot->pens + plot->pen_count; pen++) {
        Pool scratch = {.context = pool->context};
        const size_t small = sheet->joins_points ? 0 : sheet_ink_points(sheet, pen->ink);
        pen->count = sheet_ink_marks(sheet, pen->ink);
        pen->order = pool_take(pool, pen->count + 1, sizeof *pen->order);
        pen->is_reversed = pool_take(pool, pen->count + 1, sizeof(bool));
        is_ordered = pen->order && pen->is_reversed &&
                     (!small || order_by_tour(&scratch, sheet, small, pen)) &&
                     (small == pen->count || order_by_ends(&scratch, sheet, small, pen));
        pool_free(&scratch);
    }
    return is_ordered;
}
