/* How a pen makes a round dot, and how long plotting takes. */
#pragma once

#include "pipeline/base/pool.h"
#include "pipeline/values/polylines.h"
#include "pipeline/values/rules.h"
#include <stdbool.h>

typedef enum { DOT_BY_TAP, DOT_BY_CIRCLE, DOT_BY_SPIRAL } DotStroke;

/* Speeds are in mm a second. A lift is the seconds for up and down again, and a tap takes at least `tap`. */
typedef struct {
    double drawing, travelling, lift, tap;
} Pace;

double pace_tap_speed(const Pace *pace);

/* Of the pen's path round a dot; 0 for a tap. */
double dot_path_radius(DotStroke stroke, double dot_radius, double pen);
/* A spiral is so many half circles that step outwards, and then a full turn. */
int spiral_halves(double path_radius, double pen);
/* The quickest that fills it. */
DotStroke stroke_that_fills(double diameter, double pen);

/* A plot that must end in time. */
typedef struct {
    double seconds; /* 0 if it need not */
    double pen;
    Pace pace;
    DotStroke stroke; /* of its round dots */
} Deadline;

void deadline_digest(const Deadline *deadline, Digest *digest);

/* What a point adds to a plot's time: so much for its mark, and so much for each mm between it and its
 * neighbours. */
typedef struct {
    double seconds, seconds_a_mm;
} PointCost;

/* Lengths are in mm. */
PointCost cost_of_dot(const Deadline *deadline, double diameter);
PointCost cost_of_strokes(const Pace *pace, size_t strokes, double length);
PointCost cost_on_line(const Pace *pace);
/* The seconds for all of them, on a picture of this area. `scale` takes their lengths to mm. */
double seconds_for_lines(const Pace *pace, const Polylines *lines, double scale, double area);

/* Enlarges dots as little as lets them fit the time. */
SizeRule deadline_rule(Pool *pool, Deadline deadline);
