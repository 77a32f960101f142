#include "stages/optimize/tones.h"

#include "pipeline/base/threads.h"

#include <math.h>

static double area_under(const fsot_class *class) {
    double area = 0;
    for (int k = 1; k < class->knot_count; k++)
        area += (class->knots[k].at - class->knots[k - 1].at) *
                (class->knots[k].value + class->knots[k - 1].value) / 2;
    return area;
}

/* Takes the points for which this class is the tightest so far. Its company at a point is the area under its
 * function over the value there: for a box, the box's share of the points. */
static void offer_class(const fsot_class *class, int index, size_t count, float *least_company, int *homes) {
    static const fsot_knot everyone[] = {{0, 1}, {1, 1}};
    const fsot_class whole = {.knots = everyone, .knot_count = 2};
    const fsot_class *shape = class->knots ? class : &whole;
    double area = area_under(shape);

    for (int k = 1; k < shape->knot_count; k++) {
        fsot_knot left = shape->knots[k - 1], right = shape->knots[k];
        float company = (float)(2 * area / (left.value + right.value));
        size_t end = first_point_at(right.at, count);
        for (size_t i = first_point_at(left.at, count); i < end; i++)
            if (company < least_company[i]) {
                least_company[i] = company;
                homes[i] = index;
            }
    }
}

static double target_at(const Classes *classes, const fsot_class *class, double u, double v) {
    double total = 0, tone = 0;
    for (int t = 0; t < class->term_count; t++)
        total += class->target[t].share;
    for (int t = 0; t < class->term_count; t++)
        tone += class->target[t].share / total *
                grid_smooth_at(&classes->densities[class->target[t].density], u, v);
    return class->target ? tone : 1;
}

typedef struct {
    const Points *points;
    const int *homes;
    float *tones;
} Toning;

static void find_tone(void *user, size_t point, int thread) {
    const Toning *toning = user;
    const Points *points = toning->points;
    const Classes *classes = points->origin.classes;
    (void)thread;
    toning->tones[point] = (float)target_at(classes, &classes->list[toning->homes[point]],
                                            point_u(points, point), point_v(points, point));
}

bool add_tones(Pool *pool, Points *points) {
    const Classes *classes = points->origin.classes;
    Context *context = pool->context;
    /* Until the tones are known, their array holds each point's least company. */
    float *tones = pool_take(pool, points->count, sizeof *tones);
    int *homes = pool_take(pool, points->count, sizeof *homes);
    if (!tones || !homes)
        return false;

    for (size_t i = 0; i < points->count; i++)
        tones[i] = INFINITY;
    for (int c = 0; c < classes->count && context_continues(context); c++)
        offer_class(&classes->list[c], c, points->count, tones, homes);
    context_share(context, points->count, SMALL_ITEMS, find_tone, &(Toning){points, homes, tones});

    pool_drop(pool, homes);
    points->tones = tones;
    return context_continues(context);
}
