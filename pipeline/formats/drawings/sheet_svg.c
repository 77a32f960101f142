/* Writes a sheet as SVG, with a layer for each ink. */
#include "pipeline/formats/drawings/sheet_files.h"
#include "pipeline/formats/drawings/trace_text.h"
#include "pipeline/libraries/cairo/sheet_cairo.h"
#include "pipeline/system/libc.h"

#include <math.h>
#include <string.h>

void svg_begin(FILE *file, double width, double height, double units_a_mm) {
    fprintf(file,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
            "xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" "
            "width=\"%.9gmm\" height=\"%.9gmm\" viewBox=\"0 0 %.9g %.9g\">\n",
            width, height, width * units_a_mm, height * units_a_mm);
}

void svg_put_paper(FILE *file, Colour paper) {
    fprintf(file, "<rect id=\"paper\" width=\"100%%\" height=\"100%%\" fill=\"#%06x\"/>\n",
            colour_to_hex(paper));
}

/* Each dot is a stroke one unit long: some programs drop strokes of no length. */
static char *print_dots(char *to, MarkRun run) {
    to = print_decimal(stpcpy(to, "<path stroke-width=\""), 2 * run.marks->radius * SVG_UNITS_A_MM, 1);
    to = stpcpy(to, "\" d=\"");
    for (size_t i = 0; i < run.count; i++) {
        *to++ = 'M';
        to = print_integer(to, (long long)floor(run.marks[i].x * SVG_UNITS_A_MM));
        *to++ = ' ';
        to = stpcpy(print_integer(to, llrint(run.marks[i].y * SVG_UNITS_A_MM)), "h1");
    }
    return stpcpy(to, "\"/>\n");
}

static char *print_circles(char *to, MarkRun run) {
    for (size_t i = 0; i < run.count; i++) {
        to = print_integer(stpcpy(to, "<circle cx=\""), llrint(run.marks[i].x * SVG_UNITS_A_MM));
        to = print_integer(stpcpy(to, "\" cy=\""), llrint(run.marks[i].y * SVG_UNITS_A_MM));
        to = print_decimal(stpcpy(to, "\" r=\""), run.marks[i].radius * SVG_UNITS_A_MM, 1);
        to = stpcpy(to, "\"/>\n");
    }
    return to;
}

static void put_trace_paint(FILE *file, unsigned colour) {
    fprintf(file, " fill=\"#%06x\" stroke=\"#%06x\" stroke-linecap=\"round\" stroke-linejoin=\"round\"",
            colour, colour);
}

/* Among dots they are contours, in a group of their own. */
static void put_traces(Context *context, FILE *file, const InkTraces *traces) {
    const Parts parts = svg_trace_parts(traces);
    const bool is_group = parts.count && sheet_has_dots(traces->sheet);
    if (is_group) {
        fputs("<g id=\"contours\"", file);
        put_trace_paint(file, colour_to_hex(traces->sheet->palette.inks[traces->ink].colour));
        fputs(">\n", file);
    }
    parts_write(context, file, &parts);
    if (is_group)
        fputs("</g>\n", file);
}

static void put_paint(FILE *file, const Sheet *sheet, unsigned colour) {
    if (!sheet_has_dots(sheet))
        put_trace_paint(file, colour);
    else if (sheet->is_editable)
        fprintf(file, " fill=\"#%06x\"", colour);
    else
        fprintf(file, " fill=\"none\" stroke=\"#%06x\" stroke-linecap=\"round\"", colour);
}

static void put_inks(Context *context, FILE *file, const Sheet *sheet) {
    for (int i = 0; i < sheet->palette.count; i++) {
        const Ink *ink = &sheet->palette.inks[i];
        fprintf(file, "<g id=\"ink-%d\" inkscape:groupmode=\"layer\" inkscape:label=\"", i + 1);
        put_xml(file, ink->name);
        fputc('"', file);
        if (sheet->renderer == RENDERER_DIRECT)
            put_paint(file, sheet, colour_to_hex(ink->colour));
        fprintf(file, "%s%s>\n", ink->opaque ? "" : " style=\"mix-blend-mode:multiply\"",
                sheet->clip.width > 0 ? " clip-path=\"url(#bleed)\"" : "");
        const InkText text = {sheet, i, sheet->is_editable ? print_circles : print_dots};
        const InkTraces traces = {sheet, i};
        const Parts dots = sheet_ink_parts(&text);
        if (sheet->renderer == RENDERER_CAIRO) {
            const Parts all = cairo_svg_parts(&traces);
            parts_write(context, file, &all);
        } else {
            parts_write(context, file, &dots);
            put_traces(context, file, &traces);
        }
        fputs("</g>\n", file);
    }
}

static void put_guides(FILE *file, const Sheet *sheet) {
    const double unit = SVG_UNITS_A_MM;
    fprintf(file, "<path id=\"marks\" fill=\"none\" stroke=\"#%06x\" stroke-width=\"%g\" d=\"",
            colour_to_hex(sheet_guide_colour(sheet)), GUIDE_WIDTH * unit);
    for (size_t i = 0; i < sheet->guide_count; i++) {
        const Segment *guide = &sheet->guides[i];
        fprintf(file, "M%.0f %.0fL%.0f %.0f", guide->from[0] * unit, guide->from[1] * unit,
                guide->to[0] * unit, guide->to[1] * unit);
    }
    fputs("\"/>\n", file);
}

static void put_label(FILE *file, const Sheet *sheet) {
    const double unit = SVG_UNITS_A_MM;
    fprintf(file,
            "<text transform=\"translate(%.0f %.0f) scale(%g %g)\" fill=\"#%06x\" font-family=\"sans-serif\" "
            "font-size=\"%g\">",
            sheet->label_at[0] * unit, sheet->label_at[1] * unit,
            (sheet->label_is_mirrored ? -unit : unit) / 10, unit / 10,
            colour_to_hex(sheet_guide_colour(sheet)), 10 * LABEL_SIZE);
    put_xml(file, sheet->label);
    fputs("</text>\n", file);
}

bool sheet_write_svg(Context *context, FILE *file, const void *subject) {
    const Sheet *sheet = subject;
    const double unit = SVG_UNITS_A_MM;
    const Rectangle *clip = &sheet->clip;
    svg_begin(file, sheet->placement.width, sheet->placement.height, unit);
    if (clip->width > 0)
        fprintf(file,
                "<clipPath id=\"bleed\"><rect x=\"%.0f\" y=\"%.0f\" width=\"%.0f\" "
                "height=\"%.0f\"/></clipPath>\n",
                clip->x * unit, clip->y * unit, clip->width * unit, clip->height * unit);

    if (sheet->renderer == RENDERER_DIRECT)
        svg_put_motif(file, sheet);
    if (!sheet->is_transparent)
        svg_put_paper(file, sheet->palette.paper);
    put_inks(context, file, sheet);
    if (sheet->guide_count)
        put_guides(file, sheet);
    if (sheet->label)
        put_label(file, sheet);
    fputs("</svg>\n", file);
    return true;
}
