#include "pipeline/engine/stage.h"
#include "pipeline/formats/drawings/sheet_files.h"
#include "pipeline/formats/pictures/shape_file.h"
#include "pipeline/formats/tables/points_csv.h"
#include "pipeline/libraries/delaunay.h"
#include "pipeline/print/marks/brush.h"

#include <math.h>

enum { CSV = DRAWING_FORMAT_COUNT };
static const char *const formats[] = {DRAWING_FORMATS, [CSV] = "csv", NULL};

enum { AS_STORED = FORM_SHAPES + 1 };
static const char *const marks[] = {
    [FORM_DOTS] = "dot",     [FORM_DASHES] = "dash", [FORM_SQUARES] = "square",
    [FORM_SHAPES] = "shape", [AS_STORED] = "auto",   NULL};

typedef struct {
    Layout layout;
    unsigned formats;
    double dpi, diameter, min_diameter, max_diameter, spread;
    const char *only, *ink_file, *suffix;
    int64_t first;
    List inks;
    Colour paper;
    bool transparent, editable;
    int mark, renderer;
    MarkStyle mark_style;
} DotKeys;

typedef struct {
    Style style;
    Brush brush;
} DotsState;

static const Parameter parameters[] = {
    KEY(DotKeys, formats, FORMATS, "png,svg,pdf", "What to write", .choices = formats),
    LAYOUT_KEYS(DotKeys),
    KEY(DotKeys, dpi, NUMBER, "300", "Resolution of the PNG", RANGE(1, 10000), USUAL(50, 300, 1200),
        .unit = "dpi"),
    KEY(DotKeys, diameter, LENGTH, "auto", "Size of every dot; auto: the size that gives the picture's tone",
        RANGE(0.005, 500), USUAL(0.15, 0.6, 6)),
    KEY(DotKeys, min_diameter, LENGTH, "none", "Size of the dots where their ink is lightest",
        RANGE(0.005, 500), USUAL(0.1, 0.3, 6)),
    KEY(DotKeys, max_diameter, LENGTH, "none", "Size of the dots where their ink is solid", RANGE(0.005, 500),
        USUAL(0.1, 1, 6)),
    KEY(DotKeys, spread, LENGTH, "0",
        "How much wider dots print than they are drawn. They are drawn that much narrower", RANGE(-2, 2),
        USUAL(-0.1, 0, 0.3)),
    KEY(DotKeys, mark, CHOICE, "auto",
        "What is drawn at each point. Its diameter is a dash's width, or the side of the others. auto: as a "
        "CSV was drawn, or dot",
        .choices = marks),
    MARK_KEYS(DotKeys),
    KEY(DotKeys, only, TEXT, "auto",
        "Draw one class alone: letters as in CY, or names or group numbers joined by +. auto: as a CSV was "
        "drawn, or all"),
    KEY(DotKeys, first, COUNT, "auto",
        "Draw only this many points of a progressive set, enlarged to keep the tone. auto: as a CSV was "
        "drawn, or all",
        RANGE(1, FSOT_MAX_POINTS), USUAL(16, 4000, 100000)),
    KEY(DotKeys, inks, LIST, "auto", "Draw with other inks, one for each group", RANGE(1, MAX_GROUPS),
        RECORDS(InkEntry, ink_fields)),
    INK_FILE_KEY(DotKeys),
    KEY(DotKeys, paper, COLOUR, "auto", "Draw on another paper"),
    KEY(DotKeys, transparent, SWITCH, "false", "Leave the paper out of the PNG, SVG and PDF"),
    KEY(DotKeys, editable, SWITCH, "false",
        "Make each dot of the SVG an object of its own, at three times the size"),
    RENDERER_KEY(DotKeys, renderer),
    SUFFIX_KEY(DotKeys, "none"),
    {0}};

static MarkStyle mark_style_of(const DotKeys *dots) {
    MarkStyle mark_style = dots->mark_style;
    mark_style.form = dots->mark == AS_STORED ? FORM_DOTS : dots->mark;
    if (mark_style.shape)
        mark_style.form = FORM_SHAPES;
    return mark_style;
}

static void request(const void *arguments, Request *upstream, Request *own) {
    const DotKeys *dots = arguments;
    (void)own;
    request_page(upstream, dots->layout);
    upstream->marks = mark_rule(upstream->pool, mark_style_of(dots));
}

static bool restyle_inks(Call *call, const Points *points, Style *style) {
    const DotKeys *dots = call->arguments;
    Context *context = call->context;
    Palette *palette = &style->palette;
    if (!isnan(dots->paper.rgb[0]))
        palette_set_paper(palette, dots->paper);
    if (dots->inks.count && !read_palette(call->scratch, dots->inks, dots->ink_file, palette->paper, palette))
        return false;
    if (palette->count < points->palette->count)
        return misuse(context, "the points have %d groups, but only %d inks are given",
                      points->palette->count, palette->count);

    bool shown[MAX_GROUPS];
    if (dots->only && !palette_select(context, palette, dots->only, shown))
        return false;
    for (int ink = 0; ink < palette->count; ink++)
        style->hidden[ink] = dots->only ? !shown[ink] : points->look.hidden[ink];
    return true;
}

static bool open_brush(const Call *call, Brush *brush) {
    const DotKeys *dots = call->arguments;
    const Points *points = call->in.points;
    const StoredMarks *stored = &points->look.marks;
    const MarkStyle mark_style = mark_style_of(dots);
    if (dots->mark != AS_STORED || mark_style.shape || stored->form == FORM_DOTS)
        return brush_load(call->scratch, &mark_style, 1, brush);

    if ((stored->form == FORM_VORONOI || stored->form == FORM_DELAUNAY) && points->count > MOST_CELLS)
        return misuse(call->context, "%zu points are over the limit of %d cells", points->count, MOST_CELLS);
    return brush_open_stored(call->scratch, stored, &mark_style, brush);
}

static bool prepare(Call *call) {
    const DotKeys *dots = call->arguments;
    const Points *points = call->in.points;
    Context *context = call->context;
    if (dots->min_diameter > dots->max_diameter)
        return misuse(context, "min_diameter is above max_diameter");

    DotsState *state = call->state;
    Style *style = &state->style;
    Layout layout = layout_complete(dots->layout, &points->look.layout);
    if (!style_begin(context, style, points->palette, &layout, points->aspect) ||
        !restyle_inks(call, points, style) || !open_brush(call, &state->brush))
        return false;

    size_t first = dots->first ? (size_t)dots->first : points->look.first;
    style->first = first < points->count ? first : 0;
    style->renderer = dots->renderer;
    style->sizing = (Sizing){dots->diameter, dots->min_diameter, dots->max_diameter, dots->spread};

    Sheet *sheet = call->out.sheet;
    sheet_begin(sheet, style, points->domain == FSOT_TOROIDAL);
    sheet->is_transparent = dots->transparent;
    sheet->is_editable = dots->editable;
    const Densities *inks = points->origin.classes ? points->origin.classes->inks : NULL;
    if (inks && inks->press_profile)
        sheet->press_profile = pool_print(value_pool(sheet), "%s", inks->press_profile);

    if (has_format(dots->formats, DRAW_PNG) && !sheet_raster(context, sheet, dots->dpi, &(Raster){0}))
        return false;
    return call_plan_formats(call, dots->formats, formats);
}

/* On a torus, a dot that an edge cuts comes back in at the other. NULL on failure. */
static const Sheet *wrap_round(Pool *pool, const Sheet *sheet) {
    if (!sheet->wraps)
        return sheet;

    Sheet *wrapped = pool_take(pool, 1, sizeof *wrapped);
    if (!wrapped || !sheet_extend(pool, sheet, 0, 0, wrapped))
        return NULL;
    wrapped->clip.width = 0;
    wrapped->renderer = sheet->renderer;
    return wrapped;
}

static bool draw(Call *call, const Sheet *whole) {
    const DotKeys *dots = call->arguments;
    Pool *pool = call->view ? value_pool(call->view) : call->scratch;
    const Sheet *sheet = pool_hold(pool, whole) ? wrap_round(pool, whole) : NULL;
    if (!sheet)
        return false;
    if (call->view)
        view_of_sheet(call->view, sheet);

    for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++) {
        if (has_format(dots->formats, format) &&
            !sheet_write(call->context, sheet, format, dots->dpi, call->folder, ""))
            return false;
        context_progress(call->context, (format + 1.0) / (DRAWING_FORMAT_COUNT + 1));
    }
    return true;
}

static bool run(Call *call) {
    const DotKeys *dots = call->arguments;
    DotsState *state = call->state;
    Style *style = &state->style;
    Sheet *sheet = call->out.sheet;
    const Points *points = brush_keep_gap(call->scratch, &state->brush, call->in.points, style);
    if (!points || !brush_draw(value_pool(sheet), &state->brush, points, style, call->solver.seed, sheet))
        return false;

    sheet_summarise(call->context, sheet, points, !call->effort.refines,
                    call->view ? call->view->figures : NULL);
    sheet_warn_of_cut_marks(call->context, sheet);
    return draw(call, sheet) &&
           (!has_format(dots->formats, CSV) ||
            (brush_store_marks(call->scratch, &state->brush, points, sheet, call->solver.seed, style) &&
             csv_write(call->context, call->folder, points, style)));
}

const Stage dots_stage = {
    .name = "dots",
    .heading = "Page",
    .about = "Lay the points out as dots or other marks on a page, and draw them",
    .parameters = parameters,
    .argument_size = sizeof(DotKeys),
    .state_size = sizeof(DotsState),
    .needs = POINTS,
    .gives = SHEET,
    .traits = SEEDED | SHOWING | SKETCHING,
    .request = request,
    .prepare = prepare,
    .run = run,
};
