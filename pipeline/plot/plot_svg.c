/* A plot's SVG: true millimetres, strokes only, and a numbered top-level layer for each pen. */
#include "pipeline/draw/sheet_files.h"
#include "pipeline/draw/trace_text.h"
#include "pipeline/plot/plot_files.h"

#include <string.h>

typedef struct {
    FILE *file;
    size_t corners; /* in the open path */
} PathWriter;

static void put_move(void *user, Spot to, bool is_drawing) {
    PathWriter *writer = user;
    char place[64], *end = print_decimal(place, to.x, 3);
    *end++ = ' ';
    *print_decimal(end, to.y, 3) = 0;

    if (is_drawing) {
        fputc_unlocked(writer->corners++ == 1 ? 'L' : ' ', writer->file);
        fputs_unlocked(place, writer->file);
    }
    if (!is_drawing || writer->corners > MOST_CORNERS_A_PATH) {
        fprintf(writer->file, "%s<path d=\"M%s", writer->corners ? "\"/>\n" : "", place);
        writer->corners = 1;
    }
}

static void put_spiral(FILE *file, const DotPath *path) {
    fprintf(file, "<path d=\"M%.3f %.3f", path->centre.x, path->centre.y);
    for (int half = 1; half <= path->halves + 2; half++) {
        /* A radius a little short is widened by every reader to an exact half circle. */
        const double to = spiral_reach(path, half), arc = 0.49 * fabs(to - spiral_reach(path, half - 1));
        fprintf(file, "A%.3f %.3f 0 0 1 %.3f %.3f", arc, arc, path->centre.x + to * path->heading.x,
                path->centre.y + to * path->heading.y);
    }
    fputs("\"/>\n", file);
}

static void put_mark(FILE *file, const Plot *plot, const Pen *pen, size_t place) {
    if (pen_mark(plot, pen, place).trace) {
        pen_make_mark(plot, pen, place, &(Follower){put_move, &(PathWriter){.file = file}});
        fputs("\"/>\n", file);
        return;
    }

    const DotPath path = pen_dot_path(plot, pen, place);
    if (path.radius == 0)
        fprintf(file, "<path d=\"M%.3f %.3fh%g\"/>\n", path.centre.x - TAP_LENGTH / 2, path.centre.y,
                TAP_LENGTH);
    else if (!path.halves)
        fprintf(file, "<circle cx=\"%.3f\" cy=\"%.3f\" r=\"%.3f\"/>\n", path.centre.x, path.centre.y,
                path.radius);
    else
        put_spiral(file, &path);
}

static void put_layer(const Context *context, FILE *file, const Plot *plot, int index) {
    const Pen *pen = &plot->pens[index];
    const Ink *ink = &plot->sheet->palette.inks[pen->ink];
    fprintf(file, "<g id=\"layer%d\" inkscape:groupmode=\"layer\" inkscape:label=\"%d ", index + 1,
            index + 1);
    put_xml(file, ink->name);
    fprintf(file,
            "\" fill=\"none\" stroke=\"#%06x\" stroke-width=\"%g\" stroke-linecap=\"round\" "
            "stroke-linejoin=\"round\"%s>\n",
            colour_to_hex(ink->colour), pen->width, ink->opaque ? "" : " style=\"mix-blend-mode:multiply\"");

    for (size_t place = 0; place < pen->count && context_continues(context); place++)
        put_mark(file, plot, pen, place);
    fputs("</g>\n", file);
}

bool plot_write_svg(Context *context, FILE *file, const void *plot_file) {
    const PlotFile *part = plot_file;
    const Placement *page = &part->plot->sheet->placement;
    svg_begin(file, page->width, page->height, 1);
    for (int pen = part->first_pen; pen < part->end_pen; pen++)
        put_layer(context, file, part->plot, pen);
    fputs("</svg>\n", file);
    return true;
}
