/* Draws a sheet with Cairo. Each ink is one flat shape: it multiplies with other inks, never with itself. */
#include "pipeline/draw/canvas.h"
#include "pipeline/draw/sheet.h"

#include <math.h>

static void begin_inks(cairo_t *cairo, const Sheet *sheet) {
    set_colour(cairo, sheet->palette.paper, 1);
    cairo_paint(cairo);
    cairo_save(cairo);
    if (sheet->clip.width > 0) {
        cairo_rectangle(cairo, sheet->clip.x, sheet->clip.y, sheet->clip.width, sheet->clip.height);
        cairo_clip(cairo);
    }
}

static void end_inks(cairo_t *cairo, const Sheet *sheet) {
    cairo_restore(cairo);
    cairo_set_source_rgb(cairo, 0, 0, 0);
    cairo_set_line_width(cairo, MARK_WIDTH);
    for (size_t i = 0; i < sheet->mark_count; i++) {
        cairo_move_to(cairo, sheet->marks[i].from[0], sheet->marks[i].from[1]);
        cairo_line_to(cairo, sheet->marks[i].to[0], sheet->marks[i].to[1]);
    }
    cairo_stroke(cairo);
    if (sheet->label) {
        cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
        cairo_set_font_size(cairo, LABEL_SIZE);
        cairo_move_to(cairo, sheet->label_at[0], sheet->label_at[1]);
        cairo_show_text(cairo, sheet->label);
    }
}

/* A dot is a stroke of no length with round caps: a third of the bytes of a filled circle. */
static void stroke_ink(cairo_t *cairo, const Sheet *sheet, int ink) {
    set_colour(cairo, sheet->palette.inks[ink].colour, 1);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    for (size_t i = sheet->first[ink]; i < sheet->first[ink + 1];) {
        cairo_set_line_width(cairo, 2 * sheet->dots[i].radius);
        for (size_t end = run_end(sheet, ink, i, 500); i < end; i++) {
            cairo_move_to(cairo, sheet->dots[i].x, sheet->dots[i].y);
            cairo_rel_line_to(cairo, 0, 0);
        }
        cairo_stroke(cairo);
    }
}

void sheet_draw_vectors(cairo_t *cairo, const Sheet *sheet) {
    begin_inks(cairo, sheet);
    for (int ink = 0; ink < sheet->palette.count; ink++) {
        const Ink *own = &sheet->palette.inks[ink];
        /* Where multiplying would change nothing, the file does without transparency. */
        bool covers = own->opaque || !colour_to_hex(own->colour) ||
                      (!ink && colour_to_hex(sheet->palette.paper) == 0xffffff);
        if (covers || sheet->first[ink] == sheet->first[ink + 1]) {
            stroke_ink(cairo, sheet, ink);
            continue;
        }
        cairo_push_group(cairo);
        stroke_ink(cairo, sheet, ink);
        cairo_pop_group_to_source(cairo);
        cairo_set_operator(cairo, CAIRO_OPERATOR_MULTIPLY);
        cairo_paint(cairo);
        cairo_set_operator(cairo, CAIRO_OPERATOR_OVER);
    }
    end_inks(cairo, sheet);
}

void sheet_draw_pixels(cairo_t *cairo, const void *subject) {
    const Sheet *sheet = subject;
    begin_inks(cairo, sheet);
    double left, top, right, bottom;
    cairo_clip_extents(cairo, &left, &top, &right, &bottom);
    /* Cairo's polygons lie inside the circle; at its default tolerance small dots lose 3% of their ink. */
    cairo_set_tolerance(cairo, 0.02);
    for (int ink = 0; ink < sheet->palette.count; ink++) {
        if (sheet->first[ink] == sheet->first[ink + 1])
            continue;
        cairo_push_group_with_content(cairo, CAIRO_CONTENT_ALPHA);
        cairo_set_source_rgb(cairo, 0, 0, 0);
        cairo_set_operator(cairo, CAIRO_OPERATOR_OVER);
        for (size_t i = sheet->first[ink]; i < sheet->first[ink + 1]; i++) {
            Dot dot = sheet->dots[i];
            if (dot.y + dot.radius < top || dot.y - dot.radius > bottom)
                continue;
            cairo_arc(cairo, dot.x, dot.y, dot.radius, 0, 2 * M_PI);
            cairo_fill(cairo);
        }
        cairo_pattern_t *shape = cairo_pop_group(cairo);
        set_colour(cairo, sheet->palette.inks[ink].colour, 1);
        cairo_set_operator(cairo,
                           sheet->palette.inks[ink].opaque ? CAIRO_OPERATOR_OVER : CAIRO_OPERATOR_MULTIPLY);
        cairo_mask(cairo, shape);
        cairo_pattern_destroy(shape);
    }
    end_inks(cairo, sheet);
}

static bool write_png(const Sheet *sheet, double dpi, const Folder *folder, const char *suffix,
                      Error *error) {
    Raster raster;
    if (!raster_measure(&raster, sheet->placement.width, sheet->placement.height, dpi, error))
        return false;
    raster.grey = sheet->label;
    raster.paint = sheet_draw_pixels;
    raster.subject = sheet;
    return raster_write_png(&raster, folder, suffix, error);
}

bool sheet_write(const Sheet *sheet, SheetFormat format, double dpi, const Folder *folder, const char *stem,
                 Error *error) {
    static const char *const extensions[] = {"png", "svg", "pdf"};
    char suffix[128];
    snprintf(suffix, sizeof suffix, "%s.%s", stem, extensions[format]);
    if (format == SHEET_PNG)
        return write_png(sheet, dpi, folder, suffix, error);
    Output output;
    if (!output_open(&output, folder, suffix, error))
        return false;
    if (format == SHEET_SVG) {
        sheet_write_svg(output.file, sheet);
        return output_close(&output, true, error);
    }
    cairo_t *cairo = pdf_begin(output.file, sheet->placement.width, sheet->placement.height);
    sheet_draw_vectors(cairo, sheet);
    return output_close(&output, document_end(cairo, error), error);
}
