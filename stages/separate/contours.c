#include "pipeline/engine/stage.h"
#include "pipeline/print/rows/clearing.h"
#include "pipeline/print/rows/edges.h"

#include <math.h>

/* As a share of the picture's size. */
#define USUAL_WIDTH 0.003
/* Among large dots it is bolder. */
#define WIDTH_OVER_DOT 0.75
/* With fewer, what is cleared beside a contour would be ragged. */
#define LEAST_PIXELS 400000

typedef struct {
    bool enabled;
    int64_t count;
    double width;
} ContourKeys;

static const Parameter parameters[] = {
    KEY(ContourKeys, enabled, SWITCH, "true", "If false, the densities pass as they are"),
    KEY(ContourKeys, count, COUNT, "120", "The most strokes; the most important edges come first",
        RANGE(1, 100000), USUAL(10, 120, 2000)),
    KEY(ContourKeys, width, LENGTH, "auto",
        "Of the boldest printed stroke; auto: 0.3% of the picture's size, or more among large dots. A pen "
        "has its own",
        RANGE(0.02, 20), USUAL(0.1, 0.55, 3)),
    {0}};

static void request(const void *arguments, Request *upstream, Request *own) {
    const ContourKeys *keys = arguments;
    if (!keys->enabled)
        return;
    *own = request_count(upstream);
    own->layout = upstream->layout.width > 0 ? upstream->layout
                                             : layout_complete((Layout){.width = NAN, .margin = NAN}, NULL);
    own->marks = upstream->marks;
    own->is_in_rows = upstream->is_in_rows;
}

static int boldest_ink(const Palette *palette) {
    int boldest = 0;
    for (int ink = 1; ink < palette->count; ink++)
        if (palette_contrast(palette, ink) > palette_contrast(palette, boldest))
            boldest = ink;
    return boldest;
}

/* Lines and cells are drawn with a pen as wide as their points. */
static bool plan_contours(const Call *call, int ink, EdgePlan *plan, ContourClearing *clearing) {
    const ContourKeys *keys = call->arguments;
    const Densities *inks = call->in.densities;
    const MarkStyle *marks = style_of_rule(&call->request.marks);
    double area, diameter;
    if (!request_area(call->context, &call->request, inks->aspect, &area))
        return false;
    if (!request_diameter(call->context, &call->request, densities_total(inks), inks->aspect,
                          inks->palette.count, &diameter))
        return false;

    const double picture_width = sqrt(area * inks->aspect),
                 printed = isnan(keys->width) ? fmax(USUAL_WIDTH * sqrt(area), WIDTH_OVER_DOT * diameter)
                                              : keys->width;
    const bool is_line = form_joins_points(marks->form) && marks->form != FORM_TILES;
    const double pen = mark_style_width(marks, ink) * (marks->pen > 0 ? marks->pen : is_line ? diameter : 0);
    *plan = (EdgePlan){inks->palette.paper,
                       keys->count,
                       (pen > 0 ? pen : printed) / picture_width,
                       .is_tapered = pen == 0,
                       .finds_thin_lines = true,
                       .is_rough = !call->effort.refines};

    /* A line's ink goes as the root of its load, so it needs less than dots do to be as dark as a contour. */
    const double solid = marks->form == FORM_LINE ? 0.5 : marks->form == FORM_DASHES ? 1 / marks->length : 1;
    *clearing =
        (ContourClearing){call->request.is_in_rows ? 0 : (diameter / 2 + marks->gap) / picture_width, solid};
    return true;
}

static bool prepare(Call *call) {
    const ContourKeys *keys = call->arguments;
    const Densities *inks = call->in.densities;
    Densities *cleared = call->out.densities;
    Pool *pool = value_pool(cleared);
    *cleared = *inks;
    if (!pool_hold(pool, inks))
        return false;
    if (!keys->enabled)
        return true;

    EdgePlan plan;
    ContourClearing clearing;
    const double least_pixels = LEAST_PIXELS * call->effort.detail;
    const int factor = (int)fmax(1, ceil(sqrt(least_pixels / (double)densities_pixels(inks)) - 0.3));
    const int ink = boldest_ink(&inks->palette);
    if (!plan_contours(call, ink, &plan, &clearing) || !densities_enlarge(pool, inks, factor, cleared) ||
        !edges_find(pool, call->in.picture, &plan, &cleared->contours))
        return false;

    cleared->contour_ink = ink;
    summarise(call->context, "found %zu contour%s", cleared->contours.count,
              cleared->contours.count == 1 ? "" : "s");
    /* Tiles cover the picture whatever lies over them. */
    return inks->detail.values || clear_for_contours(call->context, clearing, cleared);
}

const Stage contours_stage = {
    .name = "contours",
    .about = "Find the edges that matter, to be drawn as strokes, and keep the other marks clear of them",
    .parameters = parameters,
    .argument_size = sizeof(ContourKeys),
    .needs = PICTURE | DENSITIES,
    .gives = DENSITIES,
    .traits = SKETCHING,
    .request = request,
    .prepare = prepare,
};
