#include "stages/render/pens/plotting.h"

#include "pipeline/formats/drawings/sheet_files.h"
#include <inttypes.h>
#include <math.h>
#include <string.h>

const char *const plot_formats[] = {
    DRAWING_FORMATS, [PLOT_CSV] = "csv", [PLOT_GCODE] = "gcode", [PLOT_HPGL] = "hpgl", NULL};
const Parameter pen_width_fields[] = {
    {.name = "width", .type = LENGTH, .help = "Of the pen's line", RANGE(0.02, 20), USUAL(0.1, 0.5, 3)}, {0}};

static const char *const usual_machines[] = {[LANGUAGE_GCODE] = "grbl-servo", [LANGUAGE_HPGL] = "hp7475a"};
static const int pen_formats[] = {DRAW_SVG, PLOT_GCODE, PLOT_HPGL};

double plot_keys_widths(const PlotKeys *keys, double pen, MarkStyle *mark_style) {
    const double *widths = keys->pens.items;
    for (size_t ink = 0; ink < keys->pens.count; ink++) {
        mark_style->widths[ink] = widths[ink] / widths[0];
        mark_style->has_widths |= widths[ink] != widths[0];
    }
    return keys->pens.count ? widths[0] : pen;
}

static bool speaks(const PlotKeys *keys, Language language) {
    return has_format(keys->formats, PLOT_GCODE + (int)language);
}

static const char *name_of_timed(const PlotKeys *keys) {
    return keys->machine ? keys->machine
                         : usual_machines[speaks(keys, LANGUAGE_HPGL) && !speaks(keys, LANGUAGE_GCODE)];
}

Pace plot_keys_pace(Context *context, const PlotKeys *keys) {
    Pool pool = {.context = &(Context){0}};
    Machine machine;
    const Pace pace = machine_read(&pool, name_of_timed(keys), &machine) ? machine.pace : (Pace){1, 1, 0, 0};
    if (pool.context->shortage)
        context_lacks(context, pool.context->shortage);
    pool_free(&pool);
    return pace;
}

/* A machine that is named serves its own language. */
static bool read_machines(Call *call, Plotting *plotting) {
    const PlotKeys *keys = plotting->keys;
    Machine timed;
    if (!machine_read(call->scratch, name_of_timed(keys), &timed))
        return false;
    const Language own = timed.language, other = own == LANGUAGE_GCODE ? LANGUAGE_HPGL : LANGUAGE_GCODE;
    plotting->machines[own] = timed;
    plotting->timed = &plotting->machines[own];
    if (speaks(keys, other) && !speaks(keys, own))
        return misuse(call->context, "the machine %s reads %s, not %s", timed.name,
                      plot_formats[PLOT_GCODE + own], plot_formats[PLOT_GCODE + other]);
    if (speaks(keys, other) &&
        !machine_read(call->scratch, usual_machines[other], &plotting->machines[other]))
        return false;

    const Placement *page = &plotting->style.placement;
    for (Language language = 0; language < LANGUAGE_COUNT; language++)
        if (speaks(keys, language))
            plotting->setups[language] = (Setup){&plotting->machines[language], .page = *page};
    return true;
}

bool plotting_begin(Call *call, const PlotKeys *keys, const Palette *palette, const MarkStyle *mark_style,
                    Plotting *plotting) {
    const Points *points = call->in.points;
    const Layout layout = layout_complete(keys->layout, &points->look.layout);
    plotting->keys = keys;
    if (!style_begin(call->context, &plotting->style, palette, &layout, points->aspect))
        return false;
    plotting->style.mark_style = mark_style;
    plotting->style.renderer = keys->renderer;
    if (keys->pens.count > 1 && keys->pens.count != (size_t)palette->count)
        return node_fail(call->context, keys->pens.place, "there are %d inks, but %zu pens' widths",
                         palette->count, keys->pens.count);

    const Placement *page = &plotting->style.placement;
    return (!has_format(keys->formats, DRAW_PNG) ||
            raster_measure(call->context, &(Raster){0}, page->width, page->height, keys->dpi)) &&
           read_machines(call, plotting);
}

static bool check_machine(Context *context, const Plotting *plotting, const Machine *machine) {
    const PlotKeys *keys = plotting->keys;
    const int pens = keys->file_per_pen ? 1 : plotting->plot.pen_count;
    if (machine->pens && pens > machine->pens)
        return misuse(context,
                      "the machine %s takes %" PRId64
                      " pen%s, and the plot has %d; file_per_pen writes a file for each",
                      machine->name, machine->pens, machine->pens > 1 ? "s" : "", pens);
    if (pens > 1 && !machine->pen_change)
        return misuse(context,
                      "the machine %s has no lines for pen_change; file_per_pen writes a file for each pen",
                      machine->name);
    if (refills_are_asked(keys->refills) && !machine->pause)
        return misuse(context, "the machine %s has no lines for a pause, so it cannot stop to be refilled",
                      machine->name);
    return true;
}

static bool is_written_by_pen(const Plotting *plotting, int format) {
    return has_format(plotting->keys->formats, format) && !(format == DRAW_SVG && plotting->draws_own_svg);
}

static int count_files(const Plotting *plotting) {
    return plotting->keys->file_per_pen ? plotting->plot.pen_count : 1;
}

static const char *suffix_of(Pool *pool, const Plotting *plotting, int format, int pen) {
    if (!plotting->keys->file_per_pen)
        return pool_print(pool, ".%s", plot_formats[format]);

    char name[INK_NAME_SIZE];
    plain_name(plotting->style.palette.inks[plotting->plot.pens[pen].ink].name, name, sizeof name);
    return pool_print(pool, "-pen-%d%s%s.%s", pen + 1, *name ? "-" : "", name, plot_formats[format]);
}

bool plotting_plan_files(Call *call, Plotting *plotting, const Points *points, double pen,
                         const MarkStyle *mark_style) {
    const Palette *palette = &plotting->style.palette;
    double widths[MAX_GROUPS] = {0};
    for (size_t i = 0; i < (points ? points->count : (size_t)palette->count); i++) {
        const int ink = points ? points->groups[i] : (int)i;
        widths[ink] = pen * mark_style_width(mark_style, ink);
    }
    const Classes *classes = call->in.points->origin.classes;
    if (classes && classes->inks && classes->inks->contours.count)
        widths[classes->inks->contour_ink] = pen * mark_style_width(mark_style, classes->inks->contour_ink);
    plot_choose_pens(&plotting->plot, palette, widths);

    for (const Setup *setup = plotting->setups; setup < plotting->setups + LANGUAGE_COUNT; setup++)
        if (setup->machine && !check_machine(call->context, plotting, setup->machine))
            return false;

    unsigned others = plotting->keys->formats;
    for (size_t f = 0; f < COUNT_OF(pen_formats); f++) {
        if (!is_written_by_pen(plotting, pen_formats[f]))
            continue;
        others &= ~(1U << pen_formats[f]);
        for (int file = 0; file < count_files(plotting); file++)
            if (!folder_plan_file(call->context, call->folder,
                                  suffix_of(call->scratch, plotting, pen_formats[f], file)))
                return false;
    }
    return call_plan_formats(call, others, plot_formats);
}

bool plotting_surely_fits(Plotting *plotting) {
    bool fits = true;
    for (Setup *setup = plotting->setups; setup < plotting->setups + LANGUAGE_COUNT; setup++)
        fits &= !setup->machine || setup_fit(setup, NULL);
    return fits;
}

static bool refuse_off_bed(Context *context, const Setup *setup, const Rectangle *ink) {
    return misuse(
        context,
        "the drawing leaves the bed of %s, which is %g x %g mm: it runs from %.1f to %.1f "
        "mm across the page and from %.1f to %.1f mm down it; use a smaller page, or a wider margin",
        setup->machine->name, setup->bed.width, setup->bed.height, ink->x, ink->x + ink->width, ink->y,
        ink->y + ink->height);
}

bool plotting_order(Call *call, Plotting *plotting, const Sheet *sheet) {
    Plot *plot = &plotting->plot;
    plot->sheet = sheet;
    plot->reach = (Rectangle){0, 0, sheet->placement.width, sheet->placement.height};
    plotting->is_ordered = true;
    if (!plot_order(call->scratch, plot))
        return false;

    Vec2 low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (int p = 0; p < plot->pen_count; p++) {
        const PenWork work = pen_measure(call->context, plot, &plot->pens[p]);
        low = (Vec2){fminf(low.x, work.low.x), fminf(low.y, work.low.y)};
        high = (Vec2){fmaxf(high.x, work.high.x), fmaxf(high.y, work.high.y)};
    }

    const Rectangle ink = {low.x, low.y, high.x - low.x, high.y - low.y};
    for (Setup *setup = plotting->setups; setup < plotting->setups + LANGUAGE_COUNT; setup++)
        if (setup->machine && !setup_fit(setup, &ink))
            return refuse_off_bed(call->context, setup, &ink);
    return context_continues(call->context);
}

static void summarise_setup(Context *context, const Setup *setup, size_t taps) {
    const Machine *machine = setup->machine;
    const MachinePaper *paper = setup->paper, *own = setup_own_paper(setup);
    summarise(context, "the %s is for the machine %s%s%s",
              machine->language == LANGUAGE_GCODE ? "G-code" : "HPGL", machine->name,
              machine->about ? ": " : "", machine->about ? machine->about : "");
    if (machine->needs)
        summarise(context, "it needs %s", machine->needs);
    if (paper)
        summarise(context, "load paper of %g x %g mm", paper->size.width, paper->size.height);
    if (setup->is_turned)
        summarise(context, "to fit the bed of %s, the page is turned: its top is on the left", machine->name);

    if (own && paper != own)
        warn(context,
             "on paper of the page's size %s reaches only %.0f x %.0f mm, so this plot needs larger paper; a "
             "wider margin keeps it on its own",
             machine->name, own->bed.width, own->bed.height);

    const bool dims_at_low_speed = machine->language == LANGUAGE_GCODE && strstr(machine->pen_down, "M4 ");
    if (taps && dims_at_low_speed && machine->pace.tap == 0)
        warn(context, "under M4 a laser hardly burns a tap; add tap_time: 0.03s to %s, or use circles",
             machine->name);
}

static double summarise_pens(Context *context, const Plotting *plotting) {
    const Plot *plot = &plotting->plot;
    const Pace *pace = &plotting->timed->pace;
    double seconds = 0;
    size_t taps = 0;
    for (int p = 0; p < plot->pen_count; p++) {
        const PenWork work = pen_measure(context, plot, &plot->pens[p]);
        const double tapped = (double)work.taps * TAP_LENGTH;
        seconds += (work.drawn - tapped) / pace->drawing + tapped / pace_tap_speed(pace) +
                   work.travelled / pace->travelling + (double)work.strokes * pace->lift;
        taps += work.taps;
        summarise(context, "pen %d, %s: %.2f m of travel, %.2f m drawn in %zu stroke%s", p + 1,
                  plot->sheet->palette.inks[plot->pens[p].ink].name, work.travelled / 1000, work.drawn / 1000,
                  work.strokes, work.strokes == 1 ? "" : "s");
    }

    const int64_t minutes = llround(ceil(seconds / 60));
    summarise(context,
              "plotting takes about %" PRId64 " h %02" PRId64
              " min, at %g mm/s drawing, %g mm/s travelling and %g s a lift",
              minutes / 60, minutes % 60, pace->drawing, pace->travelling, pace->lift);
    for (const Setup *setup = plotting->setups; setup < plotting->setups + LANGUAGE_COUNT; setup++)
        if (setup->machine)
            summarise_setup(context, setup, taps);
    return seconds;
}

double plotting_estimate(Call *call, Plotting *plotting, const Sheet *sheet) {
    bool is_needed = call->view && call->effort.refines;
    for (size_t f = 0; f < COUNT_OF(pen_formats); f++)
        is_needed |= is_written_by_pen(plotting, pen_formats[f]);
    if (!is_needed)
        return 0;
    if (!plotting->is_ordered && !plotting_order(call, plotting, sheet))
        return NAN;

    const double seconds = summarise_pens(call->context, plotting), allowed = plotting->keys->time;
    if (allowed > 0 && seconds > 1.01 * allowed)
        warn(call->context,
             "the plot takes longer than the time given; leave the number and the size of the dots unset");
    return seconds;
}

void plotting_show(const Call *call, double seconds) {
    const Classes *classes = call->in.points->origin.classes;
    call->view->plotting_seconds = seconds;
    call->view->spared_ink = classes && classes->inks ? classes->inks->spared.share : 0;
}

static bool write_by_pen(Call *call, const Plotting *plotting, int format) {
    const PlotKeys *keys = plotting->keys;
    for (int file = 0; file < count_files(plotting); file++) {
        const PlotFile part = {
            &plotting->plot, file, keys->file_per_pen ? file + 1 : plotting->plot.pen_count,
            format == DRAW_SVG ? NULL : &plotting->setups[format - PLOT_GCODE], keys->refills};
        if (!output_write(call->context, call->folder, suffix_of(call->scratch, plotting, format, file),
                          format == DRAW_SVG ? plot_write_svg : plot_write_commands, &part))
            return false;
    }
    return true;
}

bool plotting_write(Call *call, const Plotting *plotting, const Sheet *shown) {
    const PlotKeys *keys = plotting->keys;
    for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++)
        if (has_format(keys->formats, format) && (format != DRAW_SVG || plotting->draws_own_svg) &&
            !sheet_write(call->context, shown, format, keys->dpi, call->folder, ""))
            return false;

    for (size_t f = 0; f < COUNT_OF(pen_formats); f++)
        if (is_written_by_pen(plotting, pen_formats[f]) && !write_by_pen(call, plotting, pen_formats[f]))
            return false;
    return true;
}
