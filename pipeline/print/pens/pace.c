#include "pipeline/print/pens/pace.h"

#include "kernels/maths/elementary.h"
#include "pipeline/values/trace.h"
#include <math.h>

double pace_tap_speed(const Pace *pace) {
    return pace->tap > 0 ? fmin(pace->drawing, TAP_LENGTH / pace->tap) : pace->drawing;
}

double dot_path_radius(DotStroke stroke, double dot_radius, double pen) {
    const double radius = dot_radius - pen / 2;
    return stroke == DOT_BY_TAP || radius < TAP_LENGTH ? 0 : radius;
}

int spiral_halves(double path_radius, double pen) {
    return (int)ceil(path_radius / (0.45 * pen));
}

DotStroke stroke_that_fills(double diameter, double pen) {
    return diameter <= 2 * pen ? DOT_BY_CIRCLE : DOT_BY_SPIRAL;
}

/* Travel is taken as if the dots were spread evenly, which is the longest that it can be. */
static double seconds_with(const Deadline *deadline, double diameter, double ink, double area, int pens) {
    const DotStroke stroke = stroke_that_fills(diameter, deadline->pen);
    const double count = ceil(ink / (M_PI / 4 * diameter * diameter)),
                 radius = dot_path_radius(stroke, diameter / 2, deadline->pen);
    const double turns = stroke == DOT_BY_SPIRAL ? 1 + spiral_halves(radius, deadline->pen) / 4.0 : 1;
    const Pace *pace = &deadline->pace;
    const double drawing =
        radius > 0 ? 2 * M_PI * radius * turns / pace->drawing : TAP_LENGTH / pace_tap_speed(pace);
    return count * (pace->lift + drawing) + sqrt(count * area * pens) / pace->travelling;
}

static bool enlarge_to_fit(Context *context, const void *subject, double ink, double area, int pens,
                           double *diameter) {
    enum { STEPS = 900 };
    const Deadline *deadline = subject;
    const double least = *diameter;
    double seconds = INFINITY;
    for (int step = 0; step < STEPS; step++) {
        *diameter = least * fsot_pow(1.004, step);

        /* Between a tap and the smallest circle, a pen can make no size. */
        if (step && dot_path_radius(DOT_BY_CIRCLE, 0.99 * *diameter / 2, deadline->pen) == 0)
            continue;
        seconds = fmin(seconds, seconds_with(deadline, *diameter, ink, area, pens));
        if (seconds <= deadline->seconds)
            return true;
    }
    return misuse(
        context,
        "this much ink takes at least %.0f min with this pen; allow more time, or use a wider pen, a "
        "smaller page or a higher gamma",
        ceil(seconds / 60));
}

SizeRule deadline_rule(Pool *pool, Deadline deadline) {
    SizeRule rule = {enlarge_to_fit, .subject = pool_copy(pool, &deadline, 1, sizeof deadline)};
    digest_add(&rule.digest, &deadline, sizeof deadline);
    return rule;
}
