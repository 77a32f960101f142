#include "pipeline/formats/pictures/shape_file.h"
#include "pipeline/formats/tables/points_csv.h"
#include "pipeline/print/marks/brush.h"
#include "pipeline/print/pixels/sheet_pixels.h"
#include "stages/render/pens/plotting.h"
#include <math.h>

enum { TAP, CIRCLE, SPIRAL, DASH, SQUARE, SHAPE };
static const char *const mark_names[] = {[TAP] = "tap",
                                         [CIRCLE] = "circle",
                                         [SPIRAL] = "spiral",
                                         [DASH] = "dash",
                                         [SQUARE] = "square",
                                         [SHAPE] = "shape",
                                         NULL};
static const struct {
    Form form;
    DotStroke stroke;
    int pens_wide;
} marks[] = {[TAP] = {FORM_DOTS, DOT_BY_TAP, 1},       [CIRCLE] = {FORM_DOTS, DOT_BY_CIRCLE, 2},
             [SPIRAL] = {FORM_DOTS, DOT_BY_SPIRAL, 3}, [DASH] = {FORM_DASHES, DOT_BY_TAP, 1},
             [SQUARE] = {FORM_SQUARES, DOT_BY_TAP, 3}, [SHAPE] = {FORM_SHAPES, DOT_BY_TAP, 7}};

enum { LIGHTEN, ENLARGE };
static const char *const ways_to_fit[] = {[LIGHTEN] = "lighten", [ENLARGE] = "enlarge", NULL};

typedef struct {
    PlotKeys plot;
    double pen;
    int mark, fit_time;
    MarkStyle mark_style;
} Plotter;

static const Parameter parameters[] = {
    PLOT_KEYS(Plotter, "svg,png", "200"),
    KEY(Plotter, pen, LENGTH, "0.5mm", "Width of the pen's line", RANGE(0.02, 20), USUAL(0.1, 0.5, 3)),
    KEY(Plotter, mark, CHOICE, "tap",
        "What is made at each point. Unless its size or count is given, it is 1, 2, 3, 1, 3 or 7 pens wide",
        .choices = mark_names),
    MARK_KEYS(Plotter),
    TIME_KEY(Plotter),
    KEY(Plotter, fit_time, CHOICE, "lighten",
        "lighten keeps the marks, and spends them on the subject and its edges. enlarge keeps the tone, with "
        "larger round dots",
        .choices = ways_to_fit),
    {0}};

typedef struct {
    Plotting plotting;
    Brush brush;
    const Points *points; /* as they are drawn; NULL until then */
    Sheet *sheet;
} PlotterState;

static int mark_in_use(const Plotter *plotter) {
    return plotter->mark_style.shape ? SHAPE : plotter->mark;
}

static MarkStyle mark_style_of(const Plotter *plotter) {
    MarkStyle mark_style = plotter->mark_style;
    mark_style.form = marks[mark_in_use(plotter)].form;
    mark_style.pen = plot_keys_widths(&plotter->plot, plotter->pen, &mark_style);
    if (plotter->mark == CIRCLE)
        mark_style.widest = marks[CIRCLE].pens_wide * mark_style.pen;
    if (plotter->mark == SPIRAL)
        mark_style.widest = INFINITY;
    return mark_style;
}

static void request(const void *arguments, Request *upstream, Request *own) {
    const Plotter *plotter = arguments;
    const MarkStyle mark_style = mark_style_of(plotter);
    (void)own;
    request_page(upstream, plotter->plot.layout);
    upstream->usual_diameter = mark_style.pen * marks[mark_in_use(plotter)].pens_wide;
    upstream->marks = mark_rule(upstream->pool, mark_style);
    if (isnan(plotter->plot.time))
        return;

    const Deadline deadline = {plotter->plot.time, mark_style.pen,
                               plot_keys_pace(upstream->pool->context, &plotter->plot),
                               marks[mark_in_use(plotter)].stroke};
    if (plotter->fit_time == LIGHTEN)
        upstream->deadline = deadline;
    else if (mark_style.form == FORM_DOTS)
        upstream->size_rule = deadline_rule(upstream->pool, deadline);
}

/* The size that the pen really makes; NAN if it can make each mark as the tone asks. */
static double drawn_diameter(Context *context, const MarkStyle *mark_style, DotStroke stroke, double wanted) {
    const double pen = mark_style->pen;
    const bool is_filled = mark_style->form == FORM_SQUARES || mark_style->form == FORM_SHAPES;
    const bool is_pen_wide = (stroke == DOT_BY_TAP && !is_filled) || wanted < pen;
    if (is_pen_wide && fabs(pen / wanted - 1) > 0.05)
        warn(context,
             "true tone needs dots of %.2fmm, but this pen and mark make %.2fmm; leave the number of "
             "points to follow from the pen",
             wanted, pen);
    if (stroke == DOT_BY_CIRCLE && wanted > 2.1 * pen)
        warn(context, "circles of %.2fmm stay hollow with this pen; spirals would fill them", wanted);
    return is_pen_wide ? pen : is_filled ? wanted : NAN;
}

/* A pen does not bring dots round the edges of a torus, so neither should a drawing of its CSV. */
static bool draw(Call *call) {
    PlotterState *state = call->state;
    Pool *pool = call->view ? value_pool(call->view) : call->scratch;
    Points *bounded = pool_copy(call->scratch, call->in.points, 1, sizeof *bounded);
    state->sheet = pool_take(pool, 1, sizeof(Sheet));
    if (!bounded || !state->sheet)
        return false;
    if (bounded->domain == FSOT_TOROIDAL)
        bounded->domain = FSOT_BOUNDED;

    Style *style = &state->plotting.style;
    sheet_begin(state->sheet, style, false);
    state->points = brush_keep_gap(call->scratch, &state->brush, bounded, style);
    return state->points &&
           brush_draw(pool, &state->brush, state->points, style, call->solver.seed, state->sheet);
}

static bool prepare(Call *call) {
    const Plotter *plotter = call->arguments;
    const Points *points = call->in.points;
    PlotterState *state = call->state;
    Plotting *plotting = &state->plotting;
    const MarkStyle mark_style = mark_style_of(plotter);
    if (!plotting_begin(call, &plotter->plot, points->palette, &state->brush.mark_style, plotting))
        return false;
    const bool enlarges = !isnan(plotter->plot.time) && plotter->fit_time == ENLARGE;
    if (enlarges && mark_style.form != FORM_DOTS)
        return misuse(call->context, "only round dots can be enlarged to fit a time; use --fit-time lighten");

    const double wanted = points->count ? natural_diameter(points, &plotting->style) : mark_style.pen;
    plotting->plot.dot_stroke = marks[mark_in_use(plotter)].stroke;
    if (enlarges && plotter->mark != SPIRAL && wanted > 1.05 * mark_style.pen)
        plotting->plot.dot_stroke = stroke_that_fills(wanted, mark_style.pen);
    plotting->style.sizing.diameter =
        drawn_diameter(call->context, &mark_style, plotting->plot.dot_stroke, wanted);

    const double diameter = isnan(plotting->style.sizing.diameter) ? wanted : plotting->style.sizing.diameter;
    if (!brush_load(call->scratch, &mark_style, diameter, &state->brush) ||
        !plotting_plan_files(call, plotting, points, mark_style.pen, &mark_style))
        return false;

    return plotting_surely_fits(plotting) ||
           (call_finish_inputs(call) && draw(call) && plotting_order(call, plotting, state->sheet));
}

static bool run(Call *call) {
    const Plotter *plotter = call->arguments;
    PlotterState *state = call->state;
    Plotting *plotting = &state->plotting;
    if (!state->points && !draw(call))
        return false;
    sheet_summarise(call->context, state->sheet, state->points, !call->effort.refines,
                    call->view ? call->view->figures : NULL);
    sheet_warn_of_cut_marks(call->context, state->sheet);

    const double seconds = plotting_estimate(call, plotting, state->sheet);
    if (isnan(seconds))
        return false;
    if (call->view) {
        view_of_sheet(call->view, state->sheet);
        plotting_show(call, seconds);
        if (plotting->plot.dot_stroke != marks[mark_in_use(plotter)].stroke)
            call->view->mark = mark_names[plotting->plot.dot_stroke == DOT_BY_SPIRAL ? SPIRAL : CIRCLE];
        return true;
    }
    return plotting_write(call, plotting, state->sheet) &&
           (!has_format(plotter->plot.formats, PLOT_CSV) ||
            (brush_store_marks(call->scratch, &state->brush, state->points, state->sheet, call->solver.seed,
                               &plotting->style) &&
             csv_write(call->context, call->folder, state->points, &plotting->style)));
}

const Stage plotter_stage = {
    .name = "plotter",
    .heading = "Pen and page",
    .about = "Write dots or marks for a pen plotter, a layer a pen, in an order that keeps travel short",
    .parameters = parameters,
    .argument_size = sizeof(Plotter),
    .state_size = sizeof(PlotterState),
    .needs = POINTS,
    .traits = SEEDED | SHOWING | SKETCHING,
    .request = request,
    .prepare = prepare,
    .run = run,
};
