#include "stages/render/pens/strokes.h"

#include "pipeline/formats/drawings/sheet_files.h"
#include "pipeline/formats/pictures/shape_file.h"
#include "pipeline/formats/tables/points_csv.h"
#include "pipeline/print/marks/joining.h"
#include <math.h>

void strokes_request(Request *upstream, const PlotKeys *keys, MarkStyle mark_style, double pen,
                     double usual) {
    pen = plot_keys_widths(keys, pen, &mark_style);
    request_page(upstream, keys->layout);
    upstream->usual_diameter = isnan(pen) ? usual : pen;
    upstream->marks = mark_rule(upstream->pool, mark_style);
    if (keys->time > 0)
        upstream->deadline =
            (Deadline){.seconds = keys->time, .pace = plot_keys_pace(upstream->pool->context, keys)};
}

static bool draw_once(Call *call) {
    Stroking *stroking = call->state;
    const bool was_drawn = stroking->is_drawn;
    stroking->is_drawn = true;
    return was_drawn || stroking->draw(call);
}

bool strokes_prepare(Call *call, const PlotKeys *keys, const Palette *palette, MarkStyle mark_style,
                     double pen) {
    const Points *points = call->in.points;
    Stroking *stroking = call->state;
    Plotting *plotting = &stroking->plotting;
    pen = plot_keys_widths(keys, pen, &mark_style);
    if (!brush_load(call->scratch, &mark_style, 1, &stroking->brush) ||
        !plotting_begin(call, keys, palette, &stroking->brush.mark_style, plotting))
        return false;

    Style *style = &plotting->style;
    const bool has_tone = points->count && points->origin.classes && points->origin.classes->inks;
    if (has_tone && fabs(pen / natural_diameter(points, style) - 1) > 0.05)
        warn(call->context,
             "true tone needs a pen of %.2fmm for so many points, not %.2fmm; give only one of the two",
             natural_diameter(points, style), pen);
    style->sizing.diameter =
        isnan(pen) ? fmax(0.001, round(1000 * natural_diameter(points, style)) / 1000) : pen;

    sheet_begin(call->out.sheet, style, false);
    if (!plotting_plan_files(call, plotting, mark_style.form == FORM_TILES ? NULL : points,
                             style->sizing.diameter, &mark_style))
        return false;
    return plotting_surely_fits(plotting) ||
           (call_finish_inputs(call) && draw_once(call) && plotting_order(call, plotting, call->out.sheet));
}

bool strokes_draw(Call *call) {
    const Stroking *stroking = call->state;
    const double started = fsot_seconds();
    if (!brush_draw(value_pool(call->out.sheet), &stroking->brush, call->in.points, &stroking->plotting.style,
                    0, call->out.sheet))
        return false;
    summarise(call->context, "joined %zu points in %.3f s", call->in.points->count, fsot_seconds() - started);
    return true;
}

bool strokes_finish(Call *call, const Sheet *shown) {
    Stroking *stroking = call->state;
    Plotting *plotting = &stroking->plotting;
    const Sheet *sheet = call->out.sheet;
    if (!draw_once(call))
        return false;

    const bool is_plotted =
        !shown || plotting->setups[LANGUAGE_GCODE].machine || plotting->setups[LANGUAGE_HPGL].machine;
    sheet_summarise(call->context, shown && (call->view || !is_plotted) ? shown : sheet, call->in.points,
                    false, call->view ? call->view->figures : NULL);
    const double seconds = is_plotted ? plotting_estimate(call, plotting, sheet) : 0;
    if (isnan(seconds))
        return false;

    if (call->view) {
        view_of_sheet(call->view, shown ? shown : sheet);
        plotting_show(call, seconds);
        return shown || pool_hold(value_pool(call->view), sheet);
    }
    return plotting_write(call, plotting, shown ? shown : sheet) &&
           (!has_format(plotting->keys->formats, PLOT_CSV) ||
            (brush_store_marks(call->scratch, &stroking->brush, call->in.points, sheet, 0,
                               &plotting->style) &&
             csv_write(call->context, call->folder, call->in.points, &plotting->style)));
}
