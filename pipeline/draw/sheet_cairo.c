/* Draws a sheet with Cairo. */
#include "pipeline/draw/sheet_files.h"

#include "pipeline/draw/document.h"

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
    cairo_set_line_width(cairo, GUIDE_WIDTH);
    for (size_t i = 0; i < sheet->guide_count; i++) {
        cairo_move_to(cairo, sheet->guides[i].from[0], sheet->guides[i].from[1]);
        cairo_line_to(cairo, sheet->guides[i].to[0], sheet->guides[i].to[1]);
    }

    cairo_stroke(cairo);
    if (sheet->is_plate) {
        cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
        cairo_set_font_size(cairo, LABEL_SIZE);
        cairo_move_to(cairo, sheet->label_at[0], sheet->label_at[1]);
        cairo_show_text(cairo, sheet->label);
    }
}

/* A dot is a stroke of no length with round caps: a third of the bytes of a filled circle. */
static void stroke_ink(const Context *context, cairo_t *cairo, const Sheet *sheet, int ink) {
    set_colour(cairo, sheet->palette.inks[ink].colour, 1);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    for (MarkRun run = {0}; sheet_next_run(context, sheet, ink, &run);) {
        cairo_set_line_width(cairo, 2 * run.marks->radius);
        for (size_t i = 0; i < run.count; i++) {
            cairo_move_to(cairo, run.marks[i].x, run.marks[i].y);
            cairo_rel_line_to(cairo, 0, 0);
        }
        cairo_stroke(cairo);
    }
}

void sheet_draw_vectors(const Context *context, cairo_t *cairo, const Sheet *sheet) {
    begin_inks(cairo, sheet);
    for (int ink = 0; ink < sheet->palette.count; ink++) {
        const Ink *own = &sheet->palette.inks[ink];
        /* Where multiplying would change nothing, the file does without transparency. */
        bool covers = own->opaque || !colour_to_hex(own->colour) ||
                      (!ink && colour_to_hex(sheet->palette.paper) == 0xffffff);
        if (covers || !sheet_ink_marks(sheet, ink)) {
            stroke_ink(context, cairo, sheet, ink);
            continue;
        }
        cairo_push_group(cairo);
        stroke_ink(context, cairo, sheet, ink);
        cairo_pop_group_to_source(cairo);
        cairo_set_operator(cairo, CAIRO_OPERATOR_MULTIPLY);
        cairo_paint(cairo);
        cairo_set_operator(cairo, CAIRO_OPERATOR_OVER);
    }
    end_inks(cairo, sheet);
}

/* The ink's marks within the clip, as a mask. */
static cairo_pattern_t *shape_of_ink(const Context *context, cairo_t *cairo, const Sheet *sheet, int ink) {
    double left, top, right, bottom;
    cairo_clip_extents(cairo, &left, &top, &right, &bottom);
    cairo_push_group_with_content(cairo, CAIRO_CONTENT_ALPHA);
    cairo_set_source_rgb(cairo, 0, 0, 0);
    cairo_set_operator(cairo, CAIRO_OPERATOR_OVER);

    for (MarkRun run = {0}; sheet_next_run(context, sheet, ink, &run);)
        for (size_t i = 0; i < run.count; i++) {
            Mark mark = run.marks[i];
            if (mark.y + mark.radius < top || mark.y - mark.radius > bottom || !context_continues(context))
                continue;
            cairo_arc(cairo, mark.x, mark.y, mark.radius, 0, 2 * M_PI);
            cairo_fill(cairo);
        }
    return cairo_pop_group(cairo);
}

static void draw_pixels(const Context *context, cairo_t *cairo, const void *subject) {
    const Sheet *sheet = subject;
    begin_inks(cairo, sheet);
    /* Cairo's polygons lie inside the circle; at its default tolerance small dots lose 3% of their ink. */
    cairo_set_tolerance(cairo, 0.02);

    for (int i = 0; i < sheet->palette.count && context_continues(context); i++) {
        const Ink *ink = &sheet->palette.inks[i];
        if (!sheet_ink_marks(sheet, i))
            continue;
        cairo_pattern_t *shape = shape_of_ink(context, cairo, sheet, i);
        set_colour(cairo, ink->colour, 1);
        cairo_set_operator(cairo, ink->opaque ? CAIRO_OPERATOR_OVER : CAIRO_OPERATOR_MULTIPLY);
        cairo_mask(cairo, shape);
        cairo_pattern_destroy(shape);
    }
    end_inks(cairo, sheet);
}

bool sheet_raster(Context *context, const Sheet *sheet, double dpi, Raster *raster) {
    if (!raster_measure(context, raster, sheet->placement.width, sheet->placement.height, dpi))
        return false;
    raster->grey = sheet->is_plate;
    raster->paint = draw_pixels;
    raster->subject = sheet;
    return true;
}

static bool write_pdf(Context *context, FILE *file, const void *subject) {
    const Sheet *sheet = subject;
    Document *pdf = document_open(context, file, DRAW_PDF, sheet->placement.width, sheet->placement.height);
    if (!pdf)
        return false;
    sheet_draw_vectors(context, document_cairo(pdf), sheet);
    return document_close(pdf);
}

bool sheet_write(Context *context, const Sheet *sheet, DrawingFormat format, double dpi, const Folder *folder,
                 const char *stem) {
    char suffix[128];
    snprintf(suffix, sizeof suffix, "%s.%s", stem, drawing_formats[format]);
    if (format != DRAW_PNG)
        return output_write(context, folder, suffix, format == DRAW_SVG ? sheet_write_svg : write_pdf, sheet);

    Raster raster;
    return sheet_raster(context, sheet, dpi, &raster) &&
           output_write(context, folder, suffix, raster_write_png, &raster);
}
