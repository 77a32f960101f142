#include "pipeline/draw/points_csv.h"
#include "pipeline/draw/sheet_files.h"
#include "pipeline/engine/stage.h"
#include "stages/export/tour.h"

#include <math.h>

enum { PNG, SVG, CSV };
static const char *const formats[] = {[PNG] = "png", [SVG] = "svg", [CSV] = "csv", NULL};

enum { TAP, CIRCLE, SPIRAL };
static const char *const marks[] = {[TAP] = "tap", [CIRCLE] = "circle", [SPIRAL] = "spiral", NULL};
static const int pens_wide[] = {[TAP] = 1, [CIRCLE] = 2, [SPIRAL] = 3};

/* In mm. Plotting programs drop empty strokes, and vpype's reloop takes any of 0.05 or less for a closed one.
 */
#define TAP_LENGTH 0.06

/* What the plotting time assumes. */
#define DRAWING_MM_A_SECOND 25.0
#define TRAVEL_MM_A_SECOND 75.0
#define SECONDS_A_LIFT 0.25

typedef struct {
    Layout layout;
    unsigned formats;
    double pen, dpi;
    int mark;
    const char *suffix;
} Plotter;

static const Parameter parameters[] = {
    KEY(Plotter, formats, FORMATS, "svg,png", "svg is the plot; png shows it with every dot filled",
        .choices = formats),
    LAYOUT_KEYS(Plotter),
    KEY(Plotter, pen, LENGTH, "0.5mm", "Width of the pen's line", RANGE(0.02, 20), USUAL(0.1, 0.5, 3)),
    KEY(Plotter, mark, CHOICE, "tap",
        "How a dot is made. Unless its size or count is given, it is 1, 2 or 3 pens wide", .choices = marks),
    KEY(Plotter, dpi, NUMBER, "200", "Resolution of the PNG", RANGE(1, 10000), USUAL(50, 300, 1200),
        .unit = "dpi"),
    SUFFIX_KEY(Plotter, "none"),
    {0}};

typedef struct {
    Style style;
    Sheet sheet;
    Sheet ordered; /* the same, with each pen's marks in the order that it makes them */
} Plot;

static void request(const void *arguments, Request *upstream, Request *own) {
    const Plotter *plotter = arguments;
    (void)own;
    *upstream = (Request){.layout = layout_complete(plotter->layout, NULL),
                          .pen = plotter->pen * pens_wide[plotter->mark]};
}

static int spiral_halves(double radius, double pen) {
    return (int)ceil(radius / (0.45 * pen));
}

/* Half circles that step outwards by less than the pen's width, then a full turn at the rim. It ends at the
 * side that `heading`, a unit vector, points to. */
static void put_spiral(FILE *file, Mark dot, double radius, double pen, const double *heading) {
    int halves = spiral_halves(radius, pen);
    double at = 0;
    fprintf(file, "<path d=\"M%.3f %.3f", dot.x, dot.y);
    for (int half = 1; half <= halves + 2; half++) {
        double to = radius * fmin(1, (double)half / halves) * ((halves - half) % 2 ? -1 : 1);
        /* A radius a little short is widened by every reader to an exact half circle. */
        double arc = 0.49 * fabs(to - at);
        fprintf(file, "A%.3f %.3f 0 0 1 %.3f %.3f", arc, arc, dot.x + to * heading[0],
                dot.y + to * heading[1]);
        at = to;
    }
    fputs("\"/>\n", file);
}

/* Of the pen's path round a dot; 0 for a tap. */
static double path_radius(const Plotter *plotter, Mark dot) {
    const double radius = dot.radius - plotter->pen / 2;
    return plotter->mark == TAP || radius < TAP_LENGTH ? 0 : radius;
}

static void put_mark(FILE *file, const Plotter *plotter, Mark dot, Mark next) {
    const double radius = path_radius(plotter, dot);
    if (radius == 0) {
        fprintf(file, "<path d=\"M%.3f %.3fh%g\"/>\n", dot.x - TAP_LENGTH / 2, dot.y, TAP_LENGTH);
    } else if (plotter->mark == CIRCLE) {
        fprintf(file, "<circle cx=\"%.3f\" cy=\"%.3f\" r=\"%.3f\"/>\n", dot.x, dot.y, radius);
    } else {
        double angle = atan2f(next.y - dot.y, next.x - dot.x);
        put_spiral(file, dot, radius, plotter->pen, (double[]){cos(angle), sin(angle)});
    }
}

/* The lightest pen goes first, so that it never runs through darker wet ink. */
static int next_pen(const Sheet *sheet, bool *done) {
    int lightest = -1;
    for (int ink = 0; ink < sheet->palette.count; ink++)
        if (!done[ink] && sheet_ink_marks(sheet, ink) &&
            (lightest < 0 || colour_luminance(sheet->palette.inks[ink].colour) >
                                 colour_luminance(sheet->palette.inks[lightest].colour)))
            lightest = ink;
    if (lightest >= 0)
        done[lightest] = true;
    return lightest;
}

static void put_layer(Context *context, FILE *file, const Plotter *plotter, const Sheet *sheet, int index,
                      int layer) {
    const Ink *ink = &sheet->palette.inks[index];
    fprintf(file, "<g id=\"layer%d\" inkscape:groupmode=\"layer\" inkscape:label=\"%d ", layer, layer);
    put_xml(file, ink->name);
    fprintf(file, "\" fill=\"none\" stroke=\"#%06x\" stroke-width=\"%g\" stroke-linecap=\"round\"%s>\n",
            colour_to_hex(ink->colour), plotter->pen,
            ink->opaque ? "" : " style=\"mix-blend-mode:multiply\"");

    const Mark *last = sheet->marks + sheet->first[index + 1] - 1;
    for (const Mark *mark = sheet->marks + sheet->first[index]; mark <= last && context_continues(context);
         mark++)
        put_mark(file, plotter, *mark, mark == last ? *mark : mark[1]);
    fputs("</g>\n", file);
}

static bool write_plot(Context *context, FILE *file, const void *subject) {
    const Call *call = subject;
    const Sheet *sheet = &((const Plot *)call->state)->ordered;
    svg_begin(file, sheet->placement.width, sheet->placement.height, 1);

    bool done[MAX_GROUPS] = {false};
    int layer = 1;
    for (int ink = next_pen(sheet, done); ink >= 0; ink = next_pen(sheet, done))
        put_layer(context, file, call->arguments, sheet, ink, layer++);
    fputs("</svg>\n", file);
    return true;
}

/* Adds up the mm that a pen goes on the paper, and above it. */
static void measure_pen(const Plotter *plotter, const Mark *marks, size_t count, double *drawn,
                        double *travel) {
    for (size_t i = 0; i < count; i++) {
        const double radius = path_radius(plotter, marks[i]);
        const bool is_spiral = radius > 0 && plotter->mark == SPIRAL;
        const double turns = is_spiral ? 1 + spiral_halves(radius, plotter->pen) / 4.0 : 1;
        *drawn += radius > 0 ? 2 * M_PI * radius * turns : TAP_LENGTH;

        const double gap =
            i + 1 < count ? hypotf(marks[i + 1].x - marks[i].x, marks[i + 1].y - marks[i].y) : 0;
        *travel += is_spiral && gap > 0 ? fabs(gap - radius) : gap;
    }
}

static bool order_pens(Call *call, double *seconds) {
    Plot *plot = call->state;
    Sheet *sheet = &plot->ordered;
    *sheet = plot->sheet;
    sheet->marks = pool_copy(call->scratch, sheet->marks, sheet->first[MAX_GROUPS], sizeof(Mark));

    bool done[MAX_GROUPS] = {false};
    int layer = 1;
    for (int ink = next_pen(sheet, done); sheet->marks && ink >= 0; ink = next_pen(sheet, done)) {
        Mark *marks = sheet->marks + sheet->first[ink];
        const size_t count = sheet_ink_marks(sheet, ink);
        if (!tour_order(call->context, marks, count))
            return false;

        double drawn = 0, travel = 0;
        measure_pen(call->arguments, marks, count, &drawn, &travel);
        *seconds +=
            drawn / DRAWING_MM_A_SECOND + travel / TRAVEL_MM_A_SECOND + (double)count * SECONDS_A_LIFT;
        summarise(call->context, "pen %d, %s: %.2f m of travel", layer++, sheet->palette.inks[ink].name,
                  travel / 1000);
    }

    const long minutes = lround(ceil(*seconds / 60));
    summarise(call->context,
              "plotting takes about %ld h %02ld min, at %g mm/s drawing, %g mm/s travelling and %g s a lift",
              minutes / 60, minutes % 60, DRAWING_MM_A_SECOND, TRAVEL_MM_A_SECOND, SECONDS_A_LIFT);
    return sheet->marks;
}

static bool show(Call *call, double seconds) {
    const Sheet *sheet = &((const Plot *)call->state)->sheet;
    Pool *pool = value_pool(call->view);
    Sheet *kept = pool_copy(pool, sheet, 1, sizeof *kept);
    Mark *marks = pool_copy(pool, sheet->marks, sheet->first[MAX_GROUPS], sizeof *marks);
    if (!kept || !marks)
        return false;

    kept->marks = marks;
    view_of_sheet(call->view, kept);
    call->view->plotting_seconds = seconds;
    return true;
}

/* The size that the pen really makes; NAN if it can make each dot as the tone asks. */
static double drawn_diameter(Context *context, const Plotter *plotter, double wanted) {
    bool is_pen_wide = plotter->mark == TAP || wanted < plotter->pen;
    if (is_pen_wide && fabs(plotter->pen / wanted - 1) > 0.05)
        warn(context,
             "true tone needs dots of %.2fmm, but this pen and mark make %.2fmm; leave the number of "
             "points to follow from the pen",
             wanted, plotter->pen);
    if (plotter->mark == CIRCLE && wanted > 2.1 * plotter->pen)
        warn(context, "circles of %.2fmm stay hollow with this pen; spirals would fill them", wanted);
    return is_pen_wide ? plotter->pen : NAN;
}

static bool prepare(Call *call) {
    const Plotter *plotter = call->arguments;
    const Points *points = call->in.points;
    Context *context = call->context;
    Plot *plot = call->state;
    Layout layout = layout_complete(plotter->layout, &points->look.layout);
    if (!style_begin(context, &plot->style, points->palette, &layout, points->aspect))
        return false;
    if (points->count)
        plot->style.sizing.diameter =
            drawn_diameter(context, plotter, natural_diameter(points, &plot->style));

    sheet_begin(&plot->sheet, &plot->style, false);
    if (has_format(plotter->formats, PNG) && !sheet_raster(context, &plot->sheet, plotter->dpi, &(Raster){0}))
        return false;
    return call_claim_formats(call, plotter->formats, formats);
}

static bool run(Call *call) {
    const Plotter *plotter = call->arguments;
    Context *context = call->context;
    Plot *plot = call->state;
    if (!sheet_fill(call->scratch, &plot->sheet, call->in.points, &plot->style))
        return false;
    sheet_summarise(context, &plot->sheet, call->in.points, call->is_sketch,
                    call->view ? call->view->figures : NULL);
    sheet_warn_of_cut_marks(context, &plot->sheet);

    double seconds = 0;
    const bool needs_order = has_format(plotter->formats, SVG) || (call->view && !call->is_sketch);
    if (needs_order && !order_pens(call, &seconds))
        return false;
    if (call->view)
        return show(call, seconds);

    if (has_format(plotter->formats, PNG) &&
        !sheet_write(context, &plot->sheet, DRAW_PNG, plotter->dpi, call->folder, ""))
        return false;
    if (has_format(plotter->formats, SVG) && !output_write(context, call->folder, ".svg", write_plot, call))
        return false;
    if (!has_format(plotter->formats, CSV))
        return true;

    /* A pen does not bring dots round the edges of a torus, so neither should a drawing of its CSV. */
    Points plotted = *call->in.points;
    if (plotted.domain == FSOT_TOROIDAL)
        plotted.domain = FSOT_BOUNDED;
    return csv_write(context, call->folder, &plotted, &plot->style);
}

const Stage plotter_stage = {
    .name = "plotter",
    .heading = "Pen and page",
    .about = "Write an SVG for a pen plotter: a numbered layer a pen, in an order that keeps travel short",
    .parameters = parameters,
    .argument_size = sizeof(Plotter),
    .state_size = sizeof(Plot),
    .needs = POINTS,
    .traits = SHOWING | SKETCHING,
    .request = request,
    .prepare = prepare,
    .run = run,
};
