#include "pipeline/print/inks/polishing.h"

#include "kernels/maths/elementary.h"
#include "pipeline/print/inks/printer.h"
#include "pipeline/values/map.h"

#include <math.h>

/* The share of a pixel's ink that the mask and the disc let through. */
static float share_shown(const fsot_print *print, size_t pixel) {
    size_t row = pixel / print->width, column = pixel % print->width;
    double u = ((double)column + 0.5) / print->width, v = ((double)row + 0.5) / print->height;
    if (print->domain == FSOT_DISC && fsot_hypot(u - 0.5, v - 0.5) > 0.5)
        return 0;
    return print->mask ? grid_at(print->mask, u, v) : 1;
}

static bool fade_to_paper(Pool *pool, fsot_print *print) {
    const float *paper = print->overprints;
    size_t pixels = (size_t)print->width * print->height;
    float *faded = pool_take(pool, pixels, 3 * sizeof *faded);
    for (size_t i = 0; faded && i < pixels && context_continues(pool->context); i++) {
        float shown = share_shown(print, i);
        for (int c = 0; c < 3; c++)
            faded[3 * i + c] = fminf(1, shown * print->picture[3 * i + c] + (1 - shown) * paper[c]);
    }
    print->picture = faded;
    return context_continues(pool->context);
}

bool polish_points(Context *context, const Densities *inks, fsot_print limits, const fsot_options *options,
                   Reporting reporting, Points *points) {
    float overprints[1 << MAX_INKS][3] = {{0}};
    averaged_overprints(&inks->palette, inks->exponent, overprints);
    fsot_print print = {.point_count = points->count,
                        .inks = points->groups,
                        .dot_area = points->dot_area,
                        .least_scale = limits.least_scale,
                        .most_scale = limits.most_scale,
                        .ink_count = inks->palette.count,
                        .overprints = overprints[0],
                        .exponent = inks->exponent,
                        .width = inks->inks->width,
                        .height = inks->inks->height,
                        .picture = inks->picture,
                        .plate_shift = inks->plate_shift,
                        .domain = points->domain,
                        .aspect = points->aspect,
                        .densities = inks->inks,
                        .mask = limits.mask,
                        .size_play = limits.size_play,
                        .most_scales = limits.most_scales};

    Pool scratch = {.context = context};
    fsot_report report;
    const fsot_options own = solver_options(context, *options, reporting);
    const bool is_whole = !print.mask && print.domain != FSOT_DISC;
    const bool done =
        (is_whole || fade_to_paper(&scratch, &print)) &&
        solver_outcome(context, fsot_polish(&print, &own, points->coordinates, points->scales, &report),
                       &report);
    pool_free(&scratch);
    return done;
}
