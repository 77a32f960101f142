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

/* A short way through evenly spread points, over their number times their spacing. */
#define TOUR_LENGTH 1.02

PointCost cost_of_strokes(const Pace *pace, size_t strokes, double length) {
    return (PointCost){(double)strokes * pace->lift + length / pace->drawing, TOUR_LENGTH / pace->travelling};
}

PointCost cost_on_line(const Pace *pace) {
    return (PointCost){0, TOUR_LENGTH / pace->drawing};
}

double seconds_for_lines(const Pace *pace, const Polylines *lines, double scale, double area) {
    /* With two ends to choose from, travel is shorter than among as many dots. */
    const double shortening = 0.7;
    double length = 0;
    for (size_t i = 0; i < lines->count; i++)
        length += scale * polyline_length(&lines->list[i]);
    const PointCost cost = cost_of_strokes(pace, lines->count, length);
    return cost.seconds + shortening * sqrt((double)lines->count * area) * cost.seconds_a_mm;
}

PointCost cost_of_dot(const Deadline *deadline, double diameter) {
    const double radius = dot_path_radius(deadline->stroke, diameter / 2, deadline->pen);
    const double turns =
        deadline->stroke == DOT_BY_SPIRAL ? 1 + spiral_halves(radius, deadline->pen) / 4.0 : 1;
    PointCost cost = cost_of_strokes(&deadline->pace, 1, 2 * M_PI * radius * turns);
    if (radius == 0)
        cost.seconds += TAP_LENGTH / pace_tap_speed(&deadline->pace);
    return cost;
}

/* Travel is taken as if the dots were spread evenly, which is the longest that it can be. */
static double seconds_with(const Deadline *deadline, double diameter, double ink, double area, int pens) {
    Deadline filled = *deadline;
    filled.stroke = stroke_that_fills(diameter, deadline->pen);
    const PointCost cost = cost_of_dot(&filled, diameter);
    const double count = ceil(ink / (M_PI / 4 * diameter * diameter));
    return count * cost.seconds + sqrt(count * area * pens) * cost.seconds_a_mm;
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

void deadline_digest(const Deadline *deadline, Digest *digest) {
    const double fields[] = {deadline->seconds, deadline->pen, deadline->stroke};
    digest_add(digest, fields, sizeof fields);
    digest_add(digest, &deadline->pace, sizeof deadline->pace);
}

SizeRule deadline_rule(Pool *pool, Deadline deadline) {
    SizeRule rule = {enlarge_to_fit, .subject = pool_copy(pool, &deadline, 1, sizeof deadline)};
    deadline_digest(&deadline, &rule.digest);
    return rule;
}
