#include "pipeline/picture/map.h"
#include "pipeline/stage.h"

#include <math.h>

enum { STEPS, RAMP };

typedef struct {
    int shape;
    long smallest, factor;
    const char *image;
} Progressive;

static const Parameter parameters[] = {
    KEY(Progressive, shape, CHOICE, "steps",
        "steps: a staircase, for prefixes at the steps; ramp: for every prefix", .choices = "steps|ramp"),
    KEY(Progressive, smallest, COUNT, "16", "The first step, in points", RANGE(1, FSOT_MAX_POINTS)),
    KEY(Progressive, factor, COUNT, "2", "Each step has this many times the points of the last",
        RANGE(2, 1024)),
    KEY(Progressive, image, INPUT, "none", "A picture to follow, dense where it is dark"),
    {0}};

static bool run(Job *job, const void *arguments, Error *error) {
    const Progressive *progressive = arguments;
    Classes *classes = &job->classes;
    classes_begin(classes, 1, NULL);
    classes->ordered = true;
    job_use_plain_groups(job);
    if (progressive->image) {
        Map map;
        if (!map_load(progressive->image, BLACK_IS_FULL, job_working_pixels(job), &job->pool, &map, error))
            return false;
        classes_add_density(classes, map.grid);
        classes->aspect = map.aspect;
        classes->load = map.mean;
    }
    size_t count;
    if (!job_count_points(job, classes->load, classes->aspect, &count, error))
        return false;
    /* Every step is as high as the next, so each scale of prefix counts alike. */
    double ends[32], size = (double)progressive->smallest;
    int steps = 0, knot_count = 0;
    for (; size < (double)count; steps++) {
        ends[steps] = size / (double)count;
        size *= (double)progressive->factor;
    }
    ends[steps++] = 1;
    fsot_knot knots[2 * COUNT_OF(ends)];
    for (int step = 0; step < steps; step++) {
        double height = steps - step;
        knots[knot_count++] = (fsot_knot){step ? ends[step - 1] : 0, height};
        knots[knot_count++] =
            (fsot_knot){ends[step], progressive->shape == STEPS ? height : fmax(height - 1, 0.5)};
    }
    classes_add(classes, knots, knot_count, &(fsot_term){0, 1}, classes->density_count, 1);
    return true;
}

const Stage progressive_stage = {
    "progressive",
    "Make one class whose prefixes are evenly spread, so that the points can be cut off early",
    parameters,
    sizeof(Progressive),
    .gives = CLASSES,
    .run = run};
