#include "pipeline/engine/stage.h"
#include "pipeline/values/map.h"

#include <math.h>

enum { STEPS, RAMP };
static const char *const shapes[] = {[STEPS] = "steps", [RAMP] = "ramp", NULL};

/* Doubling from one point passes the most that there can be. */
enum { MOST_STEPS = 32 };

typedef struct {
    int shape;
    int64_t smallest, factor;
    const char *image;
} Progressive;

static const Parameter parameters[] = {
    KEY(Progressive, shape, CHOICE, "steps",
        "steps: a staircase, for prefixes at the steps; ramp: for every prefix", .choices = shapes),
    KEY(Progressive, smallest, COUNT, "16", "The first step, in points", RANGE(1, FSOT_MAX_POINTS)),
    KEY(Progressive, factor, COUNT, "2", "Each step has this many times the points of the last",
        RANGE(2, 1024)),
    KEY(Progressive, image, INPUT, "none", "A picture to follow, dense where it is dark"),
    {0}};

static void request(const void *arguments, Request *upstream, Request *own) {
    (void)arguments;
    *own = request_count(upstream);
}

static bool follow_picture(Call *call, const char *path) {
    Classes *classes = call->out.classes;
    Map map;
    if (!map_load(value_pool(classes), path, BLACK_IS_FULL, request_working_pixels(&call->request), &map))
        return false;

    classes_add_density(value_pool(classes), classes, map.grid);
    classes->aspect = map.aspect;
    classes->has_aspect = true;
    classes->load = map.mean;
    return true;
}

/* Every step is as high as the next, so each scale of prefix counts alike. Returns how many knots it made. */
static int make_staircase(const Progressive *progressive, size_t count, fsot_knot *knots) {
    double ends[MOST_STEPS], size = (double)progressive->smallest;
    int steps = 0;
    while (size < (double)count) {
        ends[steps++] = size / (double)count;
        size *= (double)progressive->factor;
    }
    ends[steps++] = 1;

    for (int step = 0; step < steps; step++) {
        double height = steps - step;
        knots[2 * step] = (fsot_knot){step ? ends[step - 1] : 0, height};
        knots[2 * step + 1] =
            (fsot_knot){ends[step], progressive->shape == STEPS ? height : fmax(height - 1, 0.5)};
    }
    return 2 * steps;
}

static bool prepare(Call *call) {
    const Progressive *progressive = call->arguments;
    Classes *classes = call->out.classes;
    classes_begin(classes, 1, NULL);
    classes->ordered = true;
    size_t count;
    if ((progressive->image && !follow_picture(call, progressive->image)) ||
        !request_count_points(call->context, &call->request, classes->load, classes->aspect, 1, &count))
        return false;

    fsot_knot knots[2 * MOST_STEPS];
    int knot_count = make_staircase(progressive, count, knots);
    classes_add(value_pool(classes), classes,
                (fsot_class){knots, knot_count, &(fsot_term){0, 1}, classes->density_count, .weight = 1});
    return true;
}

const Stage progressive_stage = {
    .name = "progressive",
    .about = "Make one class whose prefixes are evenly spread, so that the points can be cut off early",
    .parameters = parameters,
    .argument_size = sizeof(Progressive),
    .gives = CLASSES,
    .request = request,
    .prepare = prepare,
};
