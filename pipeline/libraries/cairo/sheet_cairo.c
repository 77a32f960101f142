#include "pipeline/libraries/cairo/sheet_cairo.h"

#include "pipeline/libraries/cairo/shared.h"

#include <cairo-svg.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Viewers slow down on longer strokes. With round ends, the breaks do not show. */
enum { MOST_CORNERS_A_STROKE = 200 };

/* How far a curve may stray, in pixels or points. Cairo's usual 0.1 would cut a small dot down to a polygon.
 */
#define CURVE_TOLERANCE 0.004

static void draw_contour(cairo_t *cairo, const Contour *contour, bool may_break) {
    for (size_t i = 0; i < contour->count; i++) {
        const Vec2 corner = contour->corners[i];
        if (i)
            cairo_line_to(cairo, corner.x, corner.y);
        if (i && may_break && i % MOST_CORNERS_A_STROKE == 0)
            cairo_stroke(cairo);
        if (!i || !cairo_has_current_point(cairo))
            cairo_move_to(cairo, corner.x, corner.y);
    }

    if (contour->is_closed && may_break && contour->count > MOST_CORNERS_A_STROKE)
        cairo_line_to(cairo, contour->corners->x, contour->corners->y);
    else if (contour->is_closed)
        cairo_close_path(cairo);
}

static void draw_trace(cairo_t *cairo, Mark mark, const Trace *trace) {
    const double scale = mark.radius / trace->reach;
    const bool is_filled = trace->width == 0 || trace->tile;
    if (!(scale > 0))
        return;

    cairo_save(cairo);
    cairo_translate(cairo, mark.x, mark.y);
    cairo_rotate(cairo, mark.turn);
    cairo_scale(cairo, scale, scale);
    cairo_set_line_width(cairo, trace->width);
    if (trace->tile)
        set_colour(cairo, colour_from_hex(trace->tile & ~IS_TILE), 1);

    /* Tiles that meet must overlap by a pixel, or the paper shows between them. */
    double pixel = 1, unused = 0;
    cairo_device_to_user_distance(cairo, &pixel, &unused);
    if (trace->tile && cairo_surface_get_type(cairo_get_target(cairo)) == CAIRO_SURFACE_TYPE_IMAGE)
        cairo_set_line_width(cairo, fmax(trace->width, pixel));

    for (size_t c = 0; c < trace->count; c++)
        draw_contour(cairo, &trace->contours[c], !is_filled);
    if (is_filled)
        cairo_fill_preserve(cairo);
    if (trace->width > 0)
        cairo_stroke_preserve(cairo);
    cairo_new_path(cairo);
    cairo_restore(cairo);
}

/* SVG viewers cut a small filled circle down to a polygon, which loses ink. PDF viewers draw a stroke of no
 * length wrongly. */
static void draw_dot(cairo_t *cairo, Mark mark) {
    if (cairo_surface_get_type(cairo_get_target(cairo)) == CAIRO_SURFACE_TYPE_SVG) {
        cairo_set_line_width(cairo, 2 * mark.radius);
        cairo_move_to(cairo, mark.x, mark.y);
        cairo_rel_line_to(cairo, 1.0 / SVG_UNITS_A_MM, 0);
        cairo_stroke(cairo);
    } else {
        cairo_arc(cairo, mark.x, mark.y, mark.radius, 0, 2 * M_PI);
        cairo_fill(cairo);
    }
}

/* Those that show within the clip. */
static void draw_marks(const Context *context, cairo_t *cairo, const Sheet *sheet, int ink, size_t first,
                       size_t end) {
    double left, top, right, bottom;
    cairo_clip_extents(cairo, &left, &top, &right, &bottom);
    set_colour(cairo, sheet->palette.inks[ink].colour, 1);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);

    for (size_t i = first; i < end && context_continues(context); i++) {
        const Mark mark = sheet->marks[i];
        const double reach = 1.5 * mark.radius;
        if (mark.x + reach < left || mark.x - reach > right || mark.y + reach < top ||
            mark.y - reach > bottom)
            continue;

        if (mark.trace)
            draw_trace(cairo, mark, mark_trace(sheet, mark));
        else
            draw_dot(cairo, mark);
    }
}

void sheet_draw_with_cairo(Context *context, Canvas *cairo, const void *subject) {
    const Sheet *sheet = subject;
    cairo_save(cairo);
    cairo_set_tolerance(cairo, CURVE_TOLERANCE);
    if (!sheet->is_transparent) {
        set_colour(cairo, sheet->palette.paper, 1);
        cairo_paint(cairo);
    }

    /* An ink is one flat shape, so it is gathered in a group before it multiplies. */
    for (int ink = 0; ink < sheet->palette.count && context_continues(context); ink++) {
        const Ink *own = &sheet->palette.inks[ink];
        const bool multiplies = !own->opaque && colour_to_hex(own->colour) && sheet_ink_marks(sheet, ink);
        if (multiplies)
            cairo_push_group(cairo);
        draw_marks(context, cairo, sheet, ink, sheet->first[ink], sheet->first[ink + 1]);
        if (!multiplies)
            continue;

        cairo_pop_group_to_source(cairo);
        cairo_set_operator(cairo, CAIRO_OPERATOR_MULTIPLY);
        cairo_paint(cairo);
        cairo_set_operator(cairo, CAIRO_OPERATOR_OVER);
    }
    cairo_restore(cairo);
}

static cairo_status_t keep_text(void *text, const unsigned char *bytes, unsigned size) {
    return buffer_append(text, (const char *)bytes, size) ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_NO_MEMORY;
}

/* Cairo's time for an SVG grows with the square of its marks. */
enum { MARKS_A_PART = 100 };

/* Returns a canvas in mm, whose SVG goes to `text`. */
static cairo_t *begin_paths(const Placement *page, Buffer *text) {
    cairo_surface_t *surface = cairo_svg_surface_create_for_stream(
        keep_text, text, page->width * SVG_UNITS_A_MM, page->height * SVG_UNITS_A_MM);
    cairo_t *cairo = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_scale(cairo, SVG_UNITS_A_MM, SVG_UNITS_A_MM);

    /* It writes no curves, but flattens each round end to find its bounds. */
    cairo_set_tolerance(cairo, SVG_UNITS_A_MM);
    return cairo;
}

/* Adds the paths to `to`, and frees the rest. */
static void end_paths(cairo_t *cairo, Buffer *text, Buffer *to) {
    cairo_surface_t *surface = cairo_get_target(cairo);
    cairo_surface_finish(surface);
    const bool is_whole =
        !cairo_status(cairo) && !cairo_surface_status(surface) && buffer_append(text, "", 1);
    cairo_destroy(cairo);
    if (!is_whole)
        no_memory(to->context);

    for (const char *path = is_whole ? strstr(text->bytes, "<path") : NULL; path;
         path = strstr(path, "<path")) {
        const size_t length = strcspn(path, ">") + 1;
        buffer_append(to, path, length);
        buffer_append(to, "\n", 1);
        path += length - 1;
    }
    free(text->bytes);
}

static void make_svg_part(const void *subject, size_t index, Buffer *part) {
    const InkTraces *marks = subject;
    const Sheet *sheet = marks->sheet;
    const size_t first = sheet->first[marks->ink] + index * MARKS_A_PART, end = sheet->first[marks->ink + 1];

    Buffer text = {.context = part->context};
    cairo_t *cairo = begin_paths(&sheet->placement, &text);
    draw_marks(part->context, cairo, sheet, marks->ink, first,
               first + MARKS_A_PART < end ? first + MARKS_A_PART : end);
    end_paths(cairo, &text, part);
}

Parts cairo_svg_parts(const InkTraces *marks) {
    return (Parts){(sheet_ink_marks(marks->sheet, marks->ink) + MARKS_A_PART - 1) / MARKS_A_PART,
                   make_svg_part, marks};
}

void cairo_pen_flush(CairoPen *pen) {
    if (!pen->canvas)
        return;

    Buffer paths = {.context = pen->context};
    cairo_stroke(pen->canvas);
    end_paths(pen->canvas, &pen->text, &paths);
    if (paths.size)
        fwrite(paths.bytes, 1, paths.size, pen->file);
    free(paths.bytes);
    pen->canvas = NULL;
    pen->strokes = 0;
}

void cairo_pen_move(CairoPen *pen, Vec2 to, bool is_lifted) {
    if (is_lifted && ++pen->strokes == MARKS_A_PART)
        cairo_pen_flush(pen);
    if (!pen->canvas) {
        pen->text = (Buffer){.context = pen->context};
        pen->canvas = begin_paths(pen->page, &pen->text);
        set_colour(pen->canvas, pen->colour, 1);
        cairo_set_line_width(pen->canvas, pen->width);
        cairo_set_line_cap(pen->canvas, CAIRO_LINE_CAP_ROUND);
        cairo_set_line_join(pen->canvas, CAIRO_LINE_JOIN_ROUND);
    }

    if (is_lifted)
        cairo_stroke(pen->canvas);
    (is_lifted ? cairo_move_to : cairo_line_to)(pen->canvas, to.x, to.y);
}
