#include "stages/render/frame_points.h"

#include "pipeline/base/sort.h"
#include "pipeline/base/value.h"
#include "pipeline/print/pixels/sheet_pixels.h"

#include <math.h>

/* Shrinks the dots that a neighbouring frame lacks. */
static bool shrink_strangers(Pool *scratch, const Clip *clip, int64_t neighbour, double grow,
                             Points *points) {
    if (!clip->loop && (neighbour < 0 || neighbour == clip->frame_count))
        return true;
    Points other;
    if (!clip_fetch_frame(scratch, clip, (neighbour + clip->frame_count) % clip->frame_count, &other) ||
        !sort_items(scratch->context, other.ids, other.count, sizeof *other.ids, compare_ids))
        return false;

    for (size_t i = 0; i < points->count && context_continues(scratch->context); i++)
        if (!bsearch(&points->ids[i], other.ids, other.count, sizeof *other.ids, compare_ids))
            points->scales[i] = (float)(1 - grow);
    return true;
}

static bool grow_and_shrink(Pool *scratch, const Clip *clip, int64_t frame, double grow, Points *points) {
    points->scales = pool_take(scratch, points->count, sizeof(float));
    if (!points->scales)
        return false;
    for (size_t i = 0; i < points->count; i++)
        points->scales[i] = 1;
    if (!shrink_strangers(scratch, clip, frame - 1, grow, points) ||
        !shrink_strangers(scratch, clip, frame + 1, grow, points))
        return false;

    /* The other dots make up the ink that the small ones lack. */
    double area = 0;
    for (size_t i = 0; i < points->count; i++)
        area += points->scales[i] * points->scales[i] / (double)points->count;
    for (size_t i = 0; i < points->count; i++)
        points->scales[i] /= (float)sqrt(area);
    return true;
}

bool frame_points(Pool *pool, const Clip *clip, int64_t frame, double grow, Points *points) {
    return clip_fetch_frame(pool, clip, frame, points) &&
           (grow == 0 || grow_and_shrink(pool, clip, frame, grow, points));
}

double clip_dot_diameter(const Clip *clip, const Style *style) {
    return natural_diameter(&(Points){.dot_area = clip->dot_area}, style);
}

typedef struct {
    const Clip *clip;
    Style style;
    double grow;
} Screening;

static bool look(Pool *scratch, const void *subject, const Viewport *viewport, Raster *raster) {
    const Screening *screening = subject;
    Points points;
    Sheet sheet;
    sheet_begin(&sheet, &screening->style, false);
    return frame_points(scratch, screening->clip, viewport->frame, screening->grow, &points) &&
           sheet_fill(scratch, &sheet, &points, &screening->style) &&
           sheet_look(scratch, &sheet, viewport, raster);
}

bool view_of_clip(View *view, const Clip *clip, const Style *style, double fps, double grow) {
    Pool *pool = value_pool(view);
    const Screening *screening = pool_copy(pool, &(Screening){clip, *style, grow}, 1, sizeof *screening);
    if (!screening || !pool_hold(pool, clip))
        return false;

    *view = (View){.width = style->placement.width,
                   .height = style->placement.height,
                   .picture = style->placement.picture,
                   .frame_count = clip->frame_count,
                   .fps = fps,
                   .palette = &screening->style.palette,
                   .look = look,
                   .subject = screening};

    const double diameter = clip_dot_diameter(clip, style);
    for (int ink = 0; ink < clip->palette.count; ink++)
        view->figures[ink] =
            (InkFigures){clip->fullest[ink].count, diameter, diameter, clip->fullest[ink].coverage, "dot"};
    return true;
}
