#include "stages/separate/marking.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/threads.h"
#include "pipeline/formats/pictures/shape_file.h"
#include "pipeline/print/inks/overlap.h"
#include "pipeline/print/inks/sizing.h"
#include "pipeline/values/map.h"

/* In mean spacings. Along a sharp edge, the many small cells of its dark side would each send a long line
 * into the light side. */
#define EDGE_SOFTNESS 0.6

/* These are laid to a coverage, and have no load. */
static bool takes_coverage(Form form) {
    return form == FORM_TILES || form == FORM_STROKES;
}

bool marking_needs_count(const MarkStyle *mark_style) {
    return mark_style->form == FORM_VORONOI || mark_style->form == FORM_DELAUNAY;
}

bool marking_needs_diameter(const MarkStyle *mark_style) {
    return mark_style->gap > 0 ||
           (mark_style->pen > 0 && (mark_style->form == FORM_SQUARES || mark_style->form == FORM_SHAPES));
}

/* For the narrowest pen, whose marks lose most to the gap. */
static double most_with_gap(const MarkStyle *mark_style, const Brush *brush, double mark_area,
                            double diameter) {
    double narrowest = 1;
    for (int ink = 0; ink < MAX_INKS; ink++)
        narrowest = fmin(narrowest, mark_style_width(mark_style, ink));
    diameter *= narrowest;

    const double tap = mark_style->pen > 0 && mark_style->form == FORM_DOTS ? TAP_LENGTH : 0;
    return DENSEST_PACKING * mark_area *
           fsot_pow(diameter / (2 * brush->reach * diameter + mark_style->gap + tap), 2);
}

static void measure_strokes(const Trace *motif, Marking *marking) {
    marking->strokes = motif->count;
    for (const Contour *contour = motif->contours; contour < motif->contours + motif->count; contour++)
        for (size_t stop = 1; stop < contour_stops(contour); stop++)
            marking->stroke_length +=
                vec2_distance(contour->corners[stop - 1], contour->corners[stop % contour->count]);
}

bool marking_begin(Context *context, const MarkStyle *mark_style, double diameter, Marking *marking,
                   Printing *printing) {
    *marking = (Marking){mark_style, .response = {.most = 1, .mark_area = 1}};
    Pool scratch = {.context = context};
    Brush brush;
    const bool is_measured = mark_style->form != FORM_DOTS && !takes_coverage(mark_style->form);
    const bool is_ready = brush_load(&scratch, mark_style, diameter, &brush) &&
                          (!is_measured || brush_measure_response(context, &brush, &marking->response));
    if (is_ready && brush.motif.count)
        measure_strokes(&brush.motif, marking);
    pool_free(&scratch);
    if (!is_ready)
        return false;

    /* With a gap no inks overlap. Without one, they take no notice of one another. */
    if (mark_style->gap > 0) {
        marking->most_with_gap = most_with_gap(mark_style, &brush, marking->response.mark_area, diameter);
        printing->ink_limit = fmin(printing->ink_limit, marking->most_with_gap);
    } else {
        printing->independent = true;
        printing->bare_in_solids = 1 - marking->response.most;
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
    const Form form = marking->mark_style->form;
    const double load = converting->values[pixel], coverage = 1 - bare_share(&load, 1, 1);
    (void)thread;

    double converted = load;
    if (marking->mark_style->gap > 0)
        converted = fmin(coverage, marking->most_with_gap) / marking->response.mark_area;
    else if (takes_coverage(form))
        converted = coverage;
    else if (form != FORM_DOTS)
        converted = response_load(&marking->response, coverage);
    converting->values[pixel] = (float)converted * converting->scale;
}

/* Tiles are smallest along edges, where they are to follow the picture, and largest where it is plain. */
static bool find_detail(Pool *pool, const float *fineness, Densities *densities) {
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
        const float weight = (float)palette_contrast(&densities->palette, ink) + 0.15F;
        for (size_t i = width; i + width < pixels; i++)
            if (i % width && (i + 1) % width)
                detail[i] +=
                    weight * fsot_hypotf(tones[i + 1] - tones[i - 1], tones[i + width] - tones[i - width]);
        pool_drop(pool, tones);
    }

    densities->detail = (fsot_density){width, height, detail};
    const float mean = (float)grid_mean(&densities->detail) + 1e-9F;
    for (size_t i = 0; i < pixels; i++)
        detail[i] = plain_share + fminf(most, detail[i] / mean);
    if (fineness)
        sizing_refine_tiles(detail, fineness, pixels);
    return blur_plane(pool->context, detail, width, height, 1, sigma);
}

bool marking_apply(Pool *pool, const Marking *marking, double point_count, const float *fineness,
                   Densities *densities) {
    const MarkStyle *mark_style = marking->mark_style;
    const size_t pixels = densities_pixels(densities);
    const double sigma =
        marking_needs_count(mark_style) ? EDGE_SOFTNESS * sqrt((double)pixels / point_count) : 0;
    densities->is_for_marks = true;
    densities->is_independent = !(mark_style->gap > 0);
    for (int ink = 0; ink < densities->palette.count; ink++) {
        const double width = takes_coverage(mark_style->form) ? 1 : mark_style_width(mark_style, ink);
        if (!blur_plane(pool->context, densities->values + ink * pixels, densities->inks->width,
                        densities->inks->height, 1, sigma))
            return false;
        Converting converting = {marking, densities->values + ink * pixels, (float)(1 / (width * width))};
        if (!context_share(pool->context, pixels, SMALL_ITEMS, convert_load, &converting))
            return false;
        densities->mean[ink] = grid_mean(&densities->inks[ink]);
    }
    return mark_style->form != FORM_TILES || find_detail(pool, fineness, densities);
}
