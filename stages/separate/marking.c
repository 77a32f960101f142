#include "stages/separate/marking.h"

#include "pipeline/base/threads.h"
#include "pipeline/print/inks/overlap.h"
#include "pipeline/values/map.h"

/* In mean spacings. Along a sharp edge, the many small cells of its dark side would each send a long line
 * into the light side. */
#define EDGE_SOFTNESS 0.6

bool marking_needs_count(const Manner *manner) {
    return manner->form == FORM_VORONOI || manner->form == FORM_DELAUNAY;
}

bool marking_needs_diameter(const Manner *manner) {
    return manner->gap > 0 ||
           (manner->pen > 0 && (manner->form == FORM_SQUARES || manner->form == FORM_SHAPES));
}

/* For the narrowest pen, whose marks lose most to the gap. */
static double most_with_gap(const Manner *manner, const Hand *hand, double mark_area, double diameter) {
    double narrowest = 1;
    for (int ink = 0; ink < MAX_INKS; ink++)
        narrowest = fmin(narrowest, manner_width(manner, ink));
    diameter *= narrowest;

    const double tap = manner->pen > 0 && manner->form == FORM_DOTS ? TAP_LENGTH : 0;
    return DENSEST_PACKING * mark_area * pow(diameter / (2 * hand->reach * diameter + manner->gap + tap), 2);
}

bool marking_begin(Context *context, const Manner *manner, double diameter, Marking *marking,
                   Printing *printing) {
    *marking = (Marking){manner, .yield = {.most = 1, .mark_area = 1}};
    Pool scratch = {.context = context};
    Hand hand;
    const bool is_measured = manner->form != FORM_DOTS && manner->form != FORM_TILES;
    const bool is_ready = hand_open(&scratch, manner, diameter, &hand) &&
                          (!is_measured || hand_measure_yield(context, &hand, &marking->yield));
    pool_free(&scratch);
    if (!is_ready)
        return false;

    /* With a gap no inks overlap. Without one, they take no notice of one another. */
    if (manner->gap > 0) {
        marking->most_with_gap = most_with_gap(manner, &hand, marking->yield.mark_area, diameter);
        printing->ink_limit = fmin(printing->ink_limit, marking->most_with_gap);
    } else {
        printing->independent = true;
        printing->bare_in_solids = 1 - marking->yield.most;
    }
    return true;
}

typedef struct {
    const Marking *marking;
    float *values;
    float scale;
} Converting;

static void convert_load(void *user, size_t pixel, int thread) {
    const Converting *converting = user;
    const Marking *marking = converting->marking;
    const Form form = marking->manner->form;
    const double load = converting->values[pixel], coverage = 1 - bare_share(&load, 1, 1);
    (void)thread;

    double converted = load;
    if (marking->manner->gap > 0)
        converted = fmin(coverage, marking->most_with_gap) / marking->yield.mark_area;
    else if (form == FORM_TILES)
        converted = coverage;
    else if (form != FORM_DOTS)
        converted = yield_load(&marking->yield, coverage);
    converting->values[pixel] = (float)converted * converting->scale;
}

/* Tiles are smallest along edges, where they are to follow the picture, and largest where it is plain. */
static bool find_detail(Pool *pool, Densities *densities) {
    const float plain_share = 0.12F, most = 6;
    const int width = densities->inks->width, height = densities->inks->height;
    const size_t pixels = densities_pixels(densities);
    const double sigma = sqrt((double)pixels) / 300;
    float *detail = pool_take(pool, pixels, sizeof *detail);
    if (!detail)
        return false;

    for (int ink = 0; ink < densities->palette.count; ink++) {
        float *tones = pool_copy(pool, densities->inks[ink].values, pixels, sizeof *tones);
        if (!tones || !blur_plane(pool->context, tones, width, height, 1, sigma))
            return false;
        const float weight = (float)fabs(sqrt(colour_luminance(densities->palette.paper)) -
                                         sqrt(colour_luminance(densities->palette.inks[ink].colour))) +
                             0.15F;
        for (size_t i = width; i + width < pixels; i++)
            if (i % width && (i + 1) % width)
                detail[i] +=
                    weight * hypotf(tones[i + 1] - tones[i - 1], tones[i + width] - tones[i - width]);
        pool_drop(pool, tones);
    }

    densities->detail = (fsot_density){width, height, detail};
    const float mean = (float)grid_mean(&densities->detail) + 1e-9F;
    for (size_t i = 0; i < pixels; i++)
        detail[i] = plain_share + fminf(most, detail[i] / mean);
    return blur_plane(pool->context, detail, width, height, 1, sigma);
}

bool marking_apply(Pool *pool, const Marking *marking, double point_count, Densities *densities) {
    const Manner *manner = marking->manner;
    const size_t pixels = densities_pixels(densities);
    const double sigma = marking_needs_count(manner) ? EDGE_SOFTNESS * sqrt((double)pixels / point_count) : 0;
    densities->is_for_marks = true;
    densities->is_independent = !(manner->gap > 0);
    for (int ink = 0; ink < densities->palette.count; ink++) {
        const double width = manner->form == FORM_TILES ? 1 : manner_width(manner, ink);
        if (!blur_plane(pool->context, densities->values + ink * pixels, densities->inks->width,
                        densities->inks->height, 1, sigma))
            return false;
        Converting converting = {marking, densities->values + ink * pixels, (float)(1 / (width * width))};
        if (!context_share(pool->context, pixels, SMALL_ITEMS, convert_load, &converting))
            return false;
        densities->mean[ink] = grid_mean(&densities->inks[ink]);
    }
    return manner->form != FORM_TILES || find_detail(pool, densities);
}
