/* A plot's SVG: true millimetres, strokes only, and a numbered top-level layer for each pen or refill. */
#include "pipeline/formats/drawings/sheet_files.h"
#include "pipeline/formats/drawings/trace_text.h"
#include "pipeline/formats/plots/plot_files.h"
#include "pipeline/libraries/cairo/sheet_cairo.h"
#include "pipeline/system/libc.h"

#include <math.h>
#include <string.h>

typedef struct {
    Context *context;
    FILE *file;
    const Plot *plot;
    const Pen *pen;
    int layer;      /* the number of the open one */
    size_t corners; /* in the open path */

    bool uses_cairo;
    CairoPen cairo;
} SvgPlotter;

static void end_path(SvgPlotter *plotter) {
    if (plotter->corners)
        fputs_unlocked("\"/>\n", plotter->file);
    plotter->corners = 0;
}

static void put_move(void *user, Vec2 to, Move move) {
    SvgPlotter *plotter = user;
    char place[64], *end = print_decimal(place, to.x, 3);
    *end++ = ' ';
    *print_decimal(end, to.y, 3) = 0;

    if (move != MOVE_TRAVEL) {
        fputc_unlocked(plotter->corners++ == 1 ? 'L' : ' ', plotter->file);
        fputs_unlocked(place, plotter->file);
    }
    if (move == MOVE_TRAVEL || plotter->corners > MOST_CORNERS_A_PATH) {
        end_path(plotter);
        fprintf(plotter->file, "<path d=\"M%s", place);
        plotter->corners = 1;
    }
}

/* Cairo's numbers are about twice as long as ours. */
static void move_with_cairo(void *user, Vec2 to, Move move) {
    enum { MOST_CORNERS = MOST_CORNERS_A_PATH / 2 };
    SvgPlotter *plotter = user;
    if (move != MOVE_TRAVEL)
        cairo_pen_move(&plotter->cairo, to, false);
    if (move != MOVE_TRAVEL && ++plotter->corners < MOST_CORNERS)
        return;

    cairo_pen_move(&plotter->cairo, to, true);
    plotter->corners = 0;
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

static void put_mark(SvgPlotter *plotter, size_t place) {
    FILE *file = plotter->file;
    if (pen_mark(plotter->plot, plotter->pen, place).trace) {
        pen_make_mark(plotter->plot, plotter->pen, place, &(Follower){put_move, .user = plotter});
        end_path(plotter);
        return;
    }

    const DotPath path = pen_dot_path(plotter->plot, plotter->pen, place);
    if (path.radius == 0)
        fprintf(file, "<path d=\"M%.3f %.3fh%g\"/>\n", path.centre.x - TAP_LENGTH / 2, path.centre.y,
                TAP_LENGTH);
    else if (!path.halves)
        fprintf(file, "<circle cx=\"%.3f\" cy=\"%.3f\" r=\"%.3f\"/>\n", path.centre.x, path.centre.y,
                path.radius);
    else
        put_spiral(file, &path);
}

/* AxiDraw pauses before a layer whose name starts with "!". vpype would merge two of one number. */
static void begin_layer(SvgPlotter *plotter, bool pauses) {
    FILE *file = plotter->file;
    const Ink *ink = &plotter->plot->sheet->palette.inks[plotter->pen->ink];
    plotter->layer++;
    fprintf(file, "<g id=\"layer%d\" inkscape:groupmode=\"layer\" inkscape:label=\"%s%d ", plotter->layer,
            pauses ? "!" : "", plotter->layer);
    put_xml(file, ink->name);
    if (plotter->uses_cairo) {
        fprintf(file, "\" transform=\"scale(%g)\"", 1 / SVG_UNITS_A_MM);
        plotter->cairo = (CairoPen){plotter->context, file, &plotter->plot->sheet->placement, ink->colour,
                                    .width = plotter->pen->width};
    } else {
        fprintf(file,
                "\" fill=\"none\" stroke=\"#%06x\" stroke-width=\"%g\" stroke-linecap=\"round\" "
                "stroke-linejoin=\"round\"",
                colour_to_hex(ink->colour), plotter->pen->width);
    }
    fputs(ink->opaque ? ">\n" : " style=\"mix-blend-mode:multiply\">\n", file);
}

static void end_layer(SvgPlotter *plotter) {
    if (plotter->uses_cairo)
        cairo_pen_flush(&plotter->cairo);
    else
        end_path(plotter);
    fputs("</g>\n", plotter->file);
}

static void pause_to_refill(void *plotter) {
    end_layer(plotter);
    begin_layer(plotter, true);
}

bool plot_write_svg(Context *context, FILE *file, const void *plot_file) {
    const PlotFile *part = plot_file;
    const Plot *plot = part->plot;
    const bool has_refills = refills_are_asked(part->refills);
    SvgPlotter plotter = {context, file, plot, .layer = part->first_pen,
                          .uses_cairo = plot->sheet->renderer == RENDERER_CAIRO};
    const Follower follower = {plotter.uses_cairo ? move_with_cairo : put_move, &plotter, pause_to_refill};
    svg_begin(file, plot->sheet->placement.width, plot->sheet->placement.height, 1);

    for (int pen = part->first_pen; pen < part->end_pen; pen++) {
        plotter.pen = &plot->pens[pen];
        begin_layer(&plotter, has_refills && pen > part->first_pen);
        /* A refill may break any stroke, so then curves are written as a machine follows them. */
        if (has_refills || plotter.uses_cairo)
            pen_make_marks(context, plot, plotter.pen, part->refills, &follower);
        else
            for (size_t place = 0; place < plotter.pen->count && context_continues(context); place++)
                put_mark(&plotter, place);
        end_layer(&plotter);
    }
    fputs("</svg>\n", file);
    return true;
}
