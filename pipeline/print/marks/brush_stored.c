/* Takes a brush's marks to a points file, and back. */
#include "kernels/maths/elementary.h"
#include "pipeline/print/marks/brush.h"
#include "pipeline/print/marks/motif.h"
#include "pipeline/print/pixels/trace_pixels.h"
#include "pipeline/system/libc.h"

#include <string.h>

/* A pen that fills a shape needs more corners than its outline has. */
enum { MOST_STORED_CORNERS = 100000, BYTES_A_CORNER = 48 };
/* In diameters. */
#define MOST_STORED_REACH 100

/* NULL on failure. */
static const char *print_outline(Pool *pool, const Trace *motif) {
    size_t corners = 0;
    for (const Contour *contour = motif->contours; contour < motif->contours + motif->count; contour++)
        corners += contour->count;
    char *text = pool_take(pool, corners + 1, BYTES_A_CORNER), *to = text;

    for (const Contour *contour = motif->contours; text && contour < motif->contours + motif->count;
         contour++) {
        for (size_t i = 0; i < contour->count; i++) {
            to = print_decimal(stpcpy(to, i ? "L" : "M"), contour->corners[i].x, 4);
            to = print_decimal(stpcpy(to, " "), contour->corners[i].y, 4);
        }
        to = stpcpy(to, contour->is_closed ? "Z" : "");
    }
    return text;
}

/* One contour, from its M to the next. Returns where it ends; NULL if it is no contour, or memory runs out.
 */
static const char *read_contour(Pool *pool, const char *text, Vec2 *corners, size_t *room,
                                Contours *contours) {
    size_t count = 0;
    while (*text == (count ? 'L' : 'M')) {
        char *between, *end;
        const double x = strtod(text + 1, &between), y = strtod(between, &end);
        if (end == between || count == *room || !(fsot_hypot(x, y) < MOST_STORED_REACH))
            return NULL;
        corners[count++] = (Vec2){(float)x, (float)y};
        text = end;
    }

    const bool is_closed = *text == 'Z';
    *room -= count;
    return count && contours_add(pool, contours, corners, count, is_closed) ? text + is_closed : NULL;
}

static bool read_motif(Pool *pool, const StoredMarks *stored, Trace *motif) {
    size_t room = stored->stroke > 0 ? MOST_STORED_CORNERS : MOST_FILLED_CORNERS;
    Vec2 *corners = pool_take(pool, room, sizeof *corners);
    Contours contours = {0};
    const char *rest = corners ? stored->outline : NULL;
    while (rest && *rest)
        rest = read_contour(pool, rest, corners, &room, &contours);

    *motif = motif_of(&contours, (float)stored->stroke);
    return (rest && motif->reach > 0) || fail(pool->context,
                                              "the points are of the mark '%s', but their mark_outline is "
                                              "missing or damaged; choose a mark with --mark",
                                              form_names[stored->form]);
}

bool brush_open_stored(Pool *pool, const StoredMarks *stored, const MarkStyle *mark_style, Brush *brush) {
    *brush = (Brush){{stored->form, .smooth = stored->smooth}, .stored = stored, .reach = 0.5};
    if (stored->form == FORM_TILES)
        return misuse(pool->context, "the points are of a mosaic or of hatched cells, which cannot be drawn "
                                     "again without their picture; "
                                     "run the recipe cells, or draw them as dots with --mark dot");
    if (mark_style->gap > 0)
        return misuse(pool->context,
                      "the points are of the mark '%s'; to keep a gap, choose a mark with --mark",
                      form_names[stored->form]);
    if (form_joins_points(stored->form))
        return true;

    if (!read_motif(pool, stored, &brush->motif))
        return false;
    brush->reach = brush->motif.reach;
    return true;
}

bool brush_store_marks(Pool *pool, const Brush *brush, const Points *points, const Sheet *sheet,
                       uint64_t seed, Style *style) {
    const Form form = brush->mark_style.form;
    if (form == FORM_DOTS)
        return true;
    StoredMarks *marks = pool_copy(
        pool, &(StoredMarks){form, brush->mark_style.smooth, .left_out = sheet->left_out}, 1, sizeof *marks);
    style->marks = marks;
    if (!marks || form_joins_points(form))
        return marks;

    MarkTurning turning;
    marks->stroke = brush->motif.width;
    marks->outline = print_outline(pool, &brush->motif);
    marks->turns = pool_take(pool, points->count + 1, sizeof *marks->turns);
    if (!marks->outline || !marks->turns || !brush_find_turning(pool, brush, points, style, seed, &turning))
        return false;
    for (size_t i = 0; i < points->count && context_continues(pool->context); i++)
        marks->turns[i] = (float)remainder(
            brush_pose(brush, &turning, mark_of(points, i, style), i).turn * 180 / M_PI, 360);
    return true;
}
