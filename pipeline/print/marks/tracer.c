#include "pipeline/print/marks/joining.h"

/* Places are multiples of this many mm, as in the files. So what does not cross here does not there. */
#define PLACE_STEP 0.001

static float rounded(double at) {
    return (float)(round(at / PLACE_STEP) * PLACE_STEP);
}

bool tracer_add(Tracer *tracer, const Vec2 *corners, size_t count, bool is_closed) {
    Sheet *sheet = tracer->sheet;
    sheet->marks = pool_grow(tracer->pool, sheet->marks, tracer->count, sizeof(Mark));
    sheet->traces = pool_grow(tracer->pool, sheet->traces, tracer->count, sizeof(Trace));
    Contour *contour = pool_take(tracer->pool, 1, sizeof(Contour) + count * sizeof(Vec2));
    if (!sheet->marks || !sheet->traces || !contour || !context_continues(tracer->pool->context))
        return false;

    const Vec2 place = {rounded(corners->x), rounded(corners->y)};
    Vec2 *own = (Vec2 *)(contour + 1);
    double reach = 0;
    for (size_t i = 0; i < count; i++) {
        own[i] = (Vec2){rounded(corners[i].x - place.x), rounded(corners[i].y - place.y)};
        reach = fmax(reach, vec2_distance(own[i], (Vec2){0, 0}));
    }

    const float radius = (float)(reach + tracer->width / 2 + PLACE_STEP);
    *contour = (Contour){own, count, is_closed};
    sheet->traces[tracer->count] = (Trace){contour, 1, tracer->width, radius, tracer->tile};
    sheet->marks[tracer->count] = (Mark){place.x, place.y, radius, .trace = (uint32_t)tracer->count + 1};
    tracer->count++;
    return true;
}

void tracer_end_ink(Tracer *tracer, int ink) {
    tracer->sheet->joins_points = true;
    for (int later = ink + 1; later <= MAX_GROUPS; later++)
        tracer->sheet->first[later] = tracer->count;
}

Vec2 *spots_of_ink(Pool *pool, const Points *points, const Style *style, int ink, size_t *count) {
    const Rectangle *picture = &style->placement.picture;
    Vec2 *spots = pool_take(pool, points->count + 1, sizeof *spots);
    *count = 0;
    for (size_t i = 0; spots && i < points->count; i++)
        if (ink == EVERY_INK || points->groups[i] == ink)
            spots[(*count)++] = (Vec2){rounded(picture->x + point_u(points, i) * picture->width),
                                       rounded(picture->y + point_v(points, i) * picture->height)};
    return spots;
}

double stroke_width(const Points *points, const Style *style) {
    return isnan(style->sizing.diameter) ? natural_diameter(points, style) : style->sizing.diameter;
}
