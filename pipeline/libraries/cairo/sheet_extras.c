/* What the direct renderer leaves to Cairo: tiles and lettering. */
#include "pipeline/libraries/cairo/shared.h"
#include "pipeline/libraries/cairo/sheet_cairo.h"

void sheet_draw_tiles(Context *context, Canvas *cairo, const void *subject) {
    const Sheet *sheet = subject;
    double left, top, right, bottom, pixel = 1, unused = 0;
    cairo_clip_extents(cairo, &left, &top, &right, &bottom);
    cairo_device_to_user_distance(cairo, &pixel, &unused);
    cairo_set_line_width(cairo, pixel);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_BEVEL);

    for (size_t i = 0; i < sheet->first[sheet->palette.count] && context_continues(context); i++) {
        const Mark mark = sheet->marks[i];
        const Trace *trace = mark_trace(sheet, mark);
        const double reach = mark.radius + pixel;
        if (!trace || !trace->tile || mark.y + reach < top || mark.y - reach > bottom ||
            mark.x + reach < left || mark.x - reach > right)
            continue;

        for (size_t c = 0; c < trace->contours->count; c++)
            cairo_line_to(cairo, mark.x + trace->contours->corners[c].x,
                          mark.y + trace->contours->corners[c].y);
        cairo_close_path(cairo);
        set_colour(cairo, colour_from_hex(trace->tile & ~IS_TILE), 1);
        if (trace->width > 0)
            cairo_stroke_preserve(cairo);
        cairo_fill(cairo);
    }
}

void sheet_draw_label(Context *context, Canvas *cairo, const void *subject) {
    const Sheet *sheet = subject;
    (void)context;
    set_colour(cairo, sheet_guide_colour(sheet), 1);
    set_font(cairo, LABEL_SIZE);
    cairo_move_to(cairo, sheet->label_at[0], sheet->label_at[1]);
    cairo_scale(cairo, sheet->label_is_mirrored ? -1 : 1, 1);
    cairo_show_text(cairo, sheet->label);
}

double letter_put_pdf_path(Context *context, FILE *file, const char *letter, double size) {
    static const char operators[] = {[CAIRO_PATH_MOVE_TO] = 'm',
                                     [CAIRO_PATH_LINE_TO] = 'l',
                                     [CAIRO_PATH_CURVE_TO] = 'c',
                                     [CAIRO_PATH_CLOSE_PATH] = 'h'};
    cairo_surface_t *surface = cairo_recording_surface_create(CAIRO_CONTENT_ALPHA, NULL);
    cairo_t *cairo = cairo_create(surface);
    cairo_text_extents_t extents;
    set_font(cairo, size);
    cairo_text_extents(cairo, letter, &extents);
    cairo_text_path(cairo, letter);
    cairo_path_t *path = cairo_copy_path(cairo);
    if (path->status == CAIRO_STATUS_NO_MEMORY)
        no_memory(context);

    fprintf(file, "%.0f 0 d0\n", extents.x_advance);
    for (int at = 0; at < path->num_data; at += path->data[at].header.length) {
        const cairo_path_data_t *step = &path->data[at];
        for (int i = 1; i < step->header.length; i++)
            fprintf(file, "%.0f %.0f ", step[i].point.x, -step[i].point.y);
        fprintf(file, "%c\n", operators[step->header.type]);
    }
    fputs(path->num_data ? "f" : "", file);

    cairo_path_destroy(path);
    cairo_destroy(cairo);
    cairo_surface_destroy(surface);
    return extents.x_advance;
}
