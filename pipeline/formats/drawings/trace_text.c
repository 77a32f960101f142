#include "pipeline/formats/drawings/trace_text.h"
#include "pipeline/system/libc.h"

#include <string.h>

enum { TRACES_A_PART = 2000, BYTES_A_CORNER = 48, BYTES_A_TRACE = 400 };

/* Room for a trace's text. NULL when memory runs out. */
static char *room_for(Buffer *part, const Trace *trace) {
    size_t corners = 0;
    for (size_t c = 0; c < trace->count; c++)
        corners += trace->contours[c].count + 2;
    return buffer_room(part, BYTES_A_TRACE + corners * BYTES_A_CORNER);
}

static Parts parts_of(const InkTraces *traces, void (*make)(const void *, size_t, Buffer *)) {
    const size_t count =
        sheet_ink_marks(traces->sheet, traces->ink) - sheet_ink_dots(traces->sheet, traces->ink);
    return (Parts){(count + TRACES_A_PART - 1) / TRACES_A_PART, make, traces};
}

static void print_marks(const InkTraces *traces, size_t index, Buffer *part,
                        char *(*print)(char *to, const Sheet *sheet, Mark mark)) {
    const Sheet *sheet = traces->sheet;
    const size_t first =
        sheet->first[traces->ink] + sheet_ink_dots(sheet, traces->ink) + index * TRACES_A_PART;
    for (size_t i = first; i < first + TRACES_A_PART && i < sheet->first[traces->ink + 1]; i++) {
        char *to = room_for(part, mark_trace(sheet, sheet->marks[i]));
        if (!to)
            return;
        part->size += print(to, sheet, sheet->marks[i]) - to;
    }
}

static char *print_matrix(char *to, const Posing *posing, double units_a_mm) {
    const double values[] = {
        posing->xx, posing->yx, posing->xy, posing->yy, posing->x * units_a_mm, posing->y * units_a_mm};
    for (int i = 0; i < 6; i++) {
        to = print_decimal(to, values[i], i < 4 ? 4 : units_a_mm > 1 ? 0 : 3);
        *to++ = ' ';
    }
    return to;
}

static char *print_svg_opening(char *to, const Trace *trace, double scale) {
    const unsigned colour = trace->tile & ~IS_TILE;
    if (trace->tile)
        return to + snprintf(to, BYTES_A_TRACE,
                             "<path fill=\"#%06x\" stroke=\"#%06x\" stroke-width=\"%g\" d=\"", colour, colour,
                             round(trace->width * SVG_UNITS_A_MM));
    if (trace->width > 0)
        return stpcpy(print_decimal(stpcpy(to, "<path fill=\"none\" stroke-width=\""),
                                    trace->width * scale * SVG_UNITS_A_MM, 1),
                      "\" d=\"");
    return stpcpy(to, "<path stroke=\"none\" fill-rule=\"evenodd\" d=\"");
}

static char *print_svg_corner(char *to, char command, Vec2 at) {
    *to++ = command;
    to = print_integer(to, llrint(at.x * SVG_UNITS_A_MM));
    *to++ = ' ';
    return print_integer(to, llrint(at.y * SVG_UNITS_A_MM));
}

static char *print_svg_path(char *to, const Trace *trace, const Posing *posing) {
    to = print_svg_opening(to, trace, posing->scale);
    for (const Contour *contour = trace->contours; contour < trace->contours + trace->count; contour++) {
        for (size_t i = 0; i < contour->count; i++) {
            const Vec2 at = posed_corner(posing, contour->corners[i]);
            to = print_svg_corner(to, i ? ' ' : 'M', at);
            if (i && i % MOST_CORNERS_A_PATH == 0)
                to = print_svg_corner(print_svg_opening(stpcpy(to, "\"/>\n"), trace, posing->scale), 'M', at);
        }
        to = stpcpy(to, contour->is_closed ? "Z" : "");
    }
    return stpcpy(to, "\"/>\n");
}

/* A dash is shorter as a path of its own. */
static bool uses_motif(const Sheet *sheet) {
    return sheet->has_motif && sheet->traces->contours->count > 4 && !sheet->is_editable;
}

void svg_put_motif(FILE *file, const Sheet *sheet) {
    if (!uses_motif(sheet))
        return;

    const Trace *motif = sheet->traces;
    fputs("<defs><path id=\"mark\" stroke=\"none\" fill-rule=\"evenodd\" d=\"", file);
    for (const Contour *contour = motif->contours; contour < motif->contours + motif->count; contour++) {
        for (size_t i = 0; i < contour->count; i++)
            fprintf(file, "%c%.1f %.1f", i ? ' ' : 'M', contour->corners[i].x * SVG_UNITS_A_MM,
                    contour->corners[i].y * SVG_UNITS_A_MM);
        fputc('Z', file);
    }
    fputs("\"/></defs>\n", file);
}

static char *print_svg_mark(char *to, const Sheet *sheet, Mark mark) {
    const Trace *trace = mark_trace(sheet, mark);
    const Posing posing = posing_of(mark, trace, sheet->is_mirrored);
    if (!uses_motif(sheet) || mark_is_contour(sheet, mark))
        return print_svg_path(to, trace, &posing);
    to = print_matrix(stpcpy(to, "<use xlink:href=\"#mark\" transform=\"matrix("), &posing, SVG_UNITS_A_MM);
    return stpcpy(to - 1, ")\"/>\n");
}

static void make_svg_part(const void *traces, size_t index, Buffer *part) {
    print_marks(traces, index, part, print_svg_mark);
}

Parts svg_trace_parts(const InkTraces *traces) {
    return parts_of(traces, make_svg_part);
}

static char *print_pdf_corner(char *to, Vec2 at, const char *command) {
    to = print_decimal(to, at.x, 3);
    *to++ = ' ';
    return stpcpy(print_decimal(to, at.y, 3), command);
}

/* A motif's corners are the same text every time, which compresses to next to nothing. */
static char *print_pdf_mark(char *to, const Sheet *sheet, Mark mark) {
    /* Viewers slow down on longer strokes. With round ends, the breaks do not show. */
    enum { LONGEST_STROKE = 200 };
    const Trace *trace = mark_trace(sheet, mark);
    const Posing posing = posing_of(mark, trace, sheet->is_mirrored);
    to = stpcpy(print_matrix(stpcpy(to, "q "), &posing, 1), "cm 1 J 1 j ");
    to = stpcpy(print_decimal(to, trace->width, 4), " w ");
    for (int is_stroke = 0; trace->tile && is_stroke < 2; is_stroke++) {
        const Colour colour = colour_from_hex(trace->tile & ~IS_TILE);
        for (int c = 0; c < 3; c++)
            to = stpcpy(print_decimal(to, colour.rgb[c], 3), " ");
        to = stpcpy(to, is_stroke ? "RG " : "rg ");
    }

    for (const Contour *contour = trace->contours; contour < trace->contours + trace->count; contour++)
        for (size_t i = 0; i < contour_stops(contour); i++) {
            const Vec2 at = contour->corners[i % contour->count];
            to = print_pdf_corner(to, at, i ? " l " : " m ");
            if (trace->width > 0 && !trace->tile && i && i % LONGEST_STROKE == 0)
                to = print_pdf_corner(stpcpy(to, "S\n"), at, " m ");
        }
    return stpcpy(to, trace->width == 0 ? "f* Q\n" : trace->tile ? "B Q\n" : "S Q\n");
}

static void make_pdf_part(const void *traces, size_t index, Buffer *part) {
    print_marks(traces, index, part, print_pdf_mark);
}

Parts pdf_trace_parts(const InkTraces *traces) {
    return parts_of(traces, make_pdf_part);
}
