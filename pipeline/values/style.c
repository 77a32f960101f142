#include "pipeline/values/style.h"

#include <math.h>

const char *const renderers[] = {[RENDERER_DIRECT] = "direct", [RENDERER_CAIRO] = "cairo", NULL};

bool style_begin(Context *context, Style *style, const Palette *palette, const Layout *layout,
                 double aspect) {
    *style = (Style){.palette = *palette, .sizing = {NAN, NAN, NAN, 0}};
    return layout_place(context, layout, aspect, &style->placement);
}

double natural_diameter(const Points *points, const Style *style) {
    const Rectangle *picture = &style->placement.picture;
    double area = points->dot_area;
    if (style->first)
        area *= (double)points->count / (double)style->first;
    return sqrt(area * picture->width * picture->height * 4 / M_PI);
}

/* Sizes that vary do so in steps of under 1%, which no eye sees and which keeps the files small. */
static double diameter_of(const Points *points, size_t index, const Style *style) {
    const Sizing *sizing = &style->sizing;
    double diameter = isnan(sizing->diameter) ? natural_diameter(points, style) : sizing->diameter;
    if (!isnan(sizing->min_diameter) || !isnan(sizing->max_diameter)) {
        double least =
            isnan(sizing->min_diameter) ? fmin(diameter, sizing->max_diameter) : sizing->min_diameter;
        double most = isnan(sizing->max_diameter) ? fmax(diameter, least) : sizing->max_diameter;
        double tone = points->tones ? fmin(1, points->tones[index]) : 1;
        return least + (most - least) * round(128 * tone) / 128;
    }

    if (points->scales && isnan(sizing->diameter))
        return diameter * (round(256.0 * points->scales[index]) / 256);
    return diameter;
}

Mark mark_of(const Points *points, size_t index, const Style *style) {
    const Rectangle *picture = &style->placement.picture;
    const double width = style->mark_style ? mark_style_width(style->mark_style, points->groups[index]) : 1;
    const double least_share = 0.25; /* no spread makes a dot vanish */
    const double printed = width * diameter_of(points, index, style),
                 drawn = fmax(least_share * printed, printed - style->sizing.spread);
    return (Mark){(float)(picture->x + point_u(points, index) * picture->width),
                  (float)(picture->y + point_v(points, index) * picture->height),
                  .radius = (float)(drawn / 2)};
}
