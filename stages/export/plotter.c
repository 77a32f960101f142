#include "pipeline/stage.h"
#include "stages/export/tour.h"

#include <math.h>

enum { PNG = 1, SVG = 2, CSV = 4 };
enum { TAP, CIRCLE, SPIRAL };

/* In mm: the length of a tap. Plotting programs drop strokes of no length. */
#define TAP_LENGTH 0.01

typedef struct {
    Layout layout;
    unsigned formats;
    double pen, dpi;
    int mark;
} Plotter;

static const Parameter parameters[] = {
    KEY(Plotter, formats, FORMATS, "svg,png", "svg is the plot; png shows it with every dot filled",
        .choices = "png|svg|csv"),
    LAYOUT_KEYS,
    KEY(Plotter, pen, LENGTH, "0.5mm", "Width of the pen's line", RANGE(0.02, 20)),
    KEY(Plotter, mark, CHOICE, "tap",
        "How a dot is made. Unless its size or count is given, it is 1, 2 or 3 pens wide",
        .choices = "tap|circle|spiral"),
    KEY(Plotter, dpi, NUMBER, "200", "Resolution of the PNG", RANGE(1, 10000)),
    {0}};

static bool plan(Job *job, const void *arguments, Error *error) {
    const Plotter *plotter = arguments;
    job->plan.pen_diameter = plotter->pen * (plotter->mark + 1);
    return job_plan_layout(job, &plotter->layout, plotter->formats & PNG ? plotter->dpi : 0, error);
}

/* Half circles that step outwards by less than the pen's width, then a full turn at the rim. It ends at the
 * side that `heading`, a unit vector, points to. */
static void put_spiral(FILE *file, Dot dot, double radius, double pen, const double *heading) {
    int halves = (int)ceil(radius / (0.45 * pen));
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

/* Returns the pen's travel on to the next dot. */
static double put_mark(FILE *file, const Plotter *plotter, Dot dot, Dot next) {
    double radius = dot.radius - plotter->pen / 2, gap = hypotf(next.x - dot.x, next.y - dot.y);
    if (plotter->mark == TAP || radius < TAP_LENGTH) {
        fprintf(file, "<path d=\"M%.3f %.3fh%g\"/>\n", dot.x - TAP_LENGTH / 2, dot.y, TAP_LENGTH);
    } else if (plotter->mark == CIRCLE) {
        fprintf(file, "<circle cx=\"%.3f\" cy=\"%.3f\" r=\"%.3f\"/>\n", dot.x, dot.y, radius);
    } else {
        double angle = atan2f(next.y - dot.y, next.x - dot.x);
        put_spiral(file, dot, radius, plotter->pen, (double[]){cos(angle), sin(angle)});
        return gap > 0 ? fabs(gap - radius) : 0;
    }
    return gap;
}

/* The lightest pen goes first, so that it never runs through darker wet ink. */
static int next_pen(const Sheet *sheet, bool *done) {
    int lightest = -1;
    for (int ink = 0; ink < sheet->palette.count; ink++)
        if (!done[ink] && sheet->first[ink + 1] > sheet->first[ink] &&
            (lightest < 0 || colour_luminance(sheet->palette.inks[ink].colour) >
                                 colour_luminance(sheet->palette.inks[lightest].colour)))
            lightest = ink;
    if (lightest >= 0)
        done[lightest] = true;
    return lightest;
}

static bool write_plot(Job *job, const Plotter *plotter, const Sheet *sheet, Error *error) {
    Output output;
    if (!output_open(&output, &job->folder, ".svg", error))
        return false;
    svg_begin(output.file, sheet->placement.width, sheet->placement.height, 1);
    bool done[MAX_GROUPS] = {false};
    for (int layer = 1, index; (index = next_pen(sheet, done)) >= 0; layer++) {
        const Ink *ink = &sheet->palette.inks[index];
        size_t count = sheet->first[index + 1] - sheet->first[index];
        Dot *dots = sheet->dots + sheet->first[index];
        tour_order(dots, count);
        fprintf(output.file, "<g id=\"layer%d\" inkscape:groupmode=\"layer\" inkscape:label=\"%d ", layer,
                layer);
        put_xml(output.file, ink->name);
        fprintf(output.file,
                "\" fill=\"none\" stroke=\"#%06x\" stroke-width=\"%g\" stroke-linecap=\"round\"%s>\n",
                colour_to_hex(ink->colour), plotter->pen,
                ink->opaque ? "" : " style=\"mix-blend-mode:multiply\"");
        double travel = 0;
        for (size_t i = 0; i < count; i++)
            travel += put_mark(output.file, plotter, dots[i], dots[i + 1 < count ? i + 1 : i]);
        fprintf(job->summary, "pen %d, %s: %.2f m of travel\n", layer, ink->name, travel / 1000);
        fputs("</g>\n", output.file);
    }
    fputs("</svg>\n", output.file);
    return output_close(&output, true, error);
}

/* The size that the pen really makes; NAN if that is the size the tone asks for. */
static double drawn_diameter(const Plotter *plotter, double wanted) {
    double drawn = plotter->mark == TAP ? plotter->pen : fmax(wanted, plotter->pen);
    if (fabs(drawn / wanted - 1) > 0.05)
        warning("true tone needs dots of %.2fmm, but this pen and mark make %.2fmm; leave the number of "
                "points to follow from the pen",
                wanted, drawn);
    if (plotter->mark == CIRCLE && wanted > 2.1 * plotter->pen)
        warning("circles of %.2fmm stay hollow with this pen; spirals would fill them", wanted);
    return drawn == wanted ? NAN : drawn;
}

static bool run(Job *job, const void *arguments, Error *error) {
    const Plotter *plotter = arguments;
    Sheet sheet = {.palette = job->palette};
    if (!layout_place(&plotter->layout, job->points.aspect, &sheet.placement, error))
        return false;
    Sizing sizing = {NAN, NAN, NAN};
    if (job->points.count)
        sizing.diameter = drawn_diameter(plotter, sqrt(job->points.dot_area * sheet.placement.picture.width *
                                                       sheet.placement.picture.height * 4 / M_PI));
    sheet_fill(&sheet, &job->points, &sizing, NULL);
    job_summarise_sheet(job, &sheet);
    bool written = (!(plotter->formats & PNG) ||
                    sheet_write(&sheet, SHEET_PNG, plotter->dpi, &job->folder, "", error)) &&
                   (!(plotter->formats & SVG) || write_plot(job, plotter, &sheet, error)) &&
                   (!(plotter->formats & CSV) ||
                    csv_write(&job->points, &sheet.palette, &sheet.placement, &sizing, &job->folder, error));
    sheet_free(&sheet);
    return written;
}

const Stage plotter_stage = {
    "plotter",
    "Write an SVG for a pen plotter: a numbered layer a pen, in an order that keeps travel short",
    parameters,
    sizeof(Plotter),
    .needs = POINTS,
    .plan = plan,
    .run = run};
