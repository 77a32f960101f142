#include "pipeline/formats/tables/points_csv.h"
#include "pipeline/print/marks/brush.h"
#include "stages/render/pens/plotting.h"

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

typedef struct {
    PlotKeys plot;
    double pen, time;
    int mark;
    Manner manner;
} Plotter;

static const Parameter parameters[] = {
    PLOT_KEYS(Plotter, "svg,png", "200"),
    KEY(Plotter, pen, LENGTH, "0.5mm", "Width of the pen's line", RANGE(0.02, 20), USUAL(0.1, 0.5, 3)),
    KEY(Plotter, mark, CHOICE, "tap",
        "What is made at each point. Unless its size or count is given, it is 1, 2, 3, 1, 3 or 7 pens wide",
        .choices = mark_names),
    MARK_KEYS(Plotter),
    KEY(Plotter, time, TIME, "none",
        "The most that plotting may take, as in 1h or 45min: dots grow until it fits", RANGE(1, 1e8),
        USUAL(300, 3600, 36000)),
    {0}};

typedef struct {
    Plotting plotting;
    Hand hand;
    const Points *points; /* as they are drawn; NULL until then */
    Sheet *sheet;
} PlotterState;

static int mark_in_use(const Plotter *plotter) {
    return plotter->manner.shape ? SHAPE : plotter->mark;
}

static Manner manner_of(const Plotter *plotter) {
    Manner manner = plotter->manner;
    manner.form = marks[mark_in_use(plotter)].form;
    manner.pen = plot_keys_widths(&plotter->plot, plotter->pen, &manner);
    return manner;
}

static void request(const void *arguments, Request *upstream, Request *own) {
    const Plotter *plotter = arguments;
    const Manner manner = manner_of(plotter);
    (void)own;
    *upstream = (Request){.layout = layout_complete(plotter->plot.layout, NULL),
                          .pen = manner.pen * marks[mark_in_use(plotter)].pens_wide,
                          .manner = manner};
    if (!isnan(plotter->time) && manner.form == FORM_DOTS)
        upstream->deadline = (Deadline){plotter->time, manner.pen, plot_keys_pace(&plotter->plot)};
}

/* The size that the pen really makes; NAN if it can make each mark as the tone asks. */
static double drawn_diameter(Context *context, const Manner *manner, DotStroke stroke, double wanted) {
    const double pen = manner->pen;
    const bool is_filled = manner->form == FORM_SQUARES || manner->form == FORM_SHAPES;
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
    state->points = hand_keep_gap(call->scratch, &state->hand, bounded, style);
    return state->points &&
           hand_draw(pool, &state->hand, state->points, style, call->solver.seed, state->sheet);
}

static bool prepare(Call *call) {
    const Plotter *plotter = call->arguments;
    const Points *points = call->in.points;
    PlotterState *state = call->state;
    Plotting *plotting = &state->plotting;
    const Manner manner = manner_of(plotter);
    if (!plotting_begin(call, &plotter->plot, points->palette, &state->hand.manner, plotting))
        return false;
    if (!isnan(plotter->time) && manner.form != FORM_DOTS)
        return misuse(
            call->context,
            "a time is met by sizing round dots; for other marks, use a wider pen or a smaller page");

    const double wanted = points->count ? natural_diameter(points, &plotting->style) : manner.pen;
    plotting->plot.dot_stroke = marks[mark_in_use(plotter)].stroke;
    if (!isnan(plotter->time) && plotter->mark != SPIRAL && wanted > 1.05 * manner.pen)
        plotting->plot.dot_stroke = stroke_that_fills(wanted, manner.pen);
    plotting->style.sizing.diameter =
        drawn_diameter(call->context, &manner, plotting->plot.dot_stroke, wanted);

    const double diameter = isnan(plotting->style.sizing.diameter) ? wanted : plotting->style.sizing.diameter;
    if (!hand_open(call->scratch, &manner, diameter, &state->hand) ||
        !plotting_claim(call, plotting, points, manner.pen, &manner))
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
    sheet_summarise(call->context, state->sheet, state->points, call->is_sketch,
                    call->view ? call->view->figures : NULL);
    sheet_warn_of_cut_marks(call->context, state->sheet);

    const double seconds = plotting_estimate(call, plotting, state->sheet);
    if (isnan(seconds))
        return false;
    if (seconds > 1.01 * plotter->time)
        warn(call->context,
             "the plot takes longer than the time given; leave the number and the size of the dots unset");

    if (call->view) {
        view_of_sheet(call->view, state->sheet);
        call->view->plotting_seconds = seconds;
        return true;
    }
    return plotting_write(call, plotting, state->sheet) &&
           (!has_format(plotter->plot.formats, PLOT_CSV) ||
            (hand_store_marks(call->scratch, &state->hand, state->points, state->sheet, call->solver.seed,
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
