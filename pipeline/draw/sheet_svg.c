/* Writes a sheet as SVG. Cairo's own SVG surface cannot serve: it has no layers, and it turns a page with
 * multiplied inks into a bitmap. */
#include "pipeline/draw/sheet.h"

#include <math.h>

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
static void put_dots(FILE *file, const Sheet *sheet, int ink) {
    for (size_t i = sheet->first[ink]; i < sheet->first[ink + 1];) {
        fprintf(file, "<path stroke-width=\"%.1f\" d=\"", 2 * sheet->dots[i].radius * SVG_UNITS_A_MM);
        for (size_t end = run_end(sheet, ink, i, 500); i < end; i++) {
            char text[64] = "M",
                 *at = print_integer(text + 1, (long long)floor(sheet->dots[i].x * SVG_UNITS_A_MM));
            *at++ = ' ';
            at = print_integer(at, llrint(sheet->dots[i].y * SVG_UNITS_A_MM));
            *at++ = 'h';
            *at++ = '1';
            fwrite(text, 1, at - text, file);
        }
        fputs("\"/>\n", file);
    }
}

void svg_put_inks(FILE *file, const Sheet *sheet, bool as_layers) {
    for (int i = 0; i < sheet->palette.count; i++) {
        const Ink *ink = &sheet->palette.inks[i];
        fputs("<g", file);
        if (as_layers) {
            fprintf(file, " id=\"ink-%d\" inkscape:groupmode=\"layer\" inkscape:label=\"", i + 1);
            put_xml(file, ink->name);
            fputc('"', file);
        }
        fprintf(file, " fill=\"none\" stroke=\"#%06x\" stroke-linecap=\"round\"%s%s>\n",
                colour_to_hex(ink->colour), ink->opaque ? "" : " style=\"mix-blend-mode:multiply\"",
                sheet->clip.width > 0 ? " clip-path=\"url(#bleed)\"" : "");
        put_dots(file, sheet, i);
        fputs("</g>\n", file);
    }
}

void sheet_write_svg(FILE *file, const Sheet *sheet) {
    const double unit = SVG_UNITS_A_MM;
    const Rectangle *clip = &sheet->clip;
    svg_begin(file, sheet->placement.width, sheet->placement.height, unit);
    if (clip->width > 0)
        fprintf(file,
                "<clipPath id=\"bleed\"><rect x=\"%.0f\" y=\"%.0f\" width=\"%.0f\" "
                "height=\"%.0f\"/></clipPath>\n",
                clip->x * unit, clip->y * unit, clip->width * unit, clip->height * unit);
    svg_put_paper(file, sheet->palette.paper);
    svg_put_inks(file, sheet, true);
    if (sheet->mark_count)
        fprintf(file, "<path id=\"marks\" fill=\"none\" stroke=\"#000\" stroke-width=\"%g\" d=\"",
                MARK_WIDTH * unit);
    for (size_t i = 0; i < sheet->mark_count; i++) {
        const Segment *mark = &sheet->marks[i];
        fprintf(file, "M%.0f %.0fL%.0f %.0f%s", mark->from[0] * unit, mark->from[1] * unit,
                mark->to[0] * unit, mark->to[1] * unit, i + 1 == sheet->mark_count ? "\"/>\n" : "");
    }
    if (sheet->label) {
        fprintf(
            file,
            "<text transform=\"translate(%.0f %.0f) scale(%g)\" font-family=\"sans-serif\" font-size=\"%g\">",
            sheet->label_at[0] * unit, sheet->label_at[1] * unit, unit / 10, 10 * LABEL_SIZE);
        put_xml(file, sheet->label);
        fputs("</text>\n", file);
    }
    fputs("</svg>\n", file);
}
