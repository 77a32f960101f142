#include "pipeline/print/inks/reach.h"

#include "pipeline/values/lab.h"

#include <math.h>

/* At an end, steps of lightness keep this share of their size. */
#define END_SLOPE 0.4
/* In L*: the least distance over which an end's tint fades. */
#define TINT_REACH 25.0

/* Where the inks fall `gap` short of an end, tones rise from there at that slope until they meet their true
 * values. The corner is rounded over half the gap each way, so beyond this knee they are left alone. */
static double knee_of(double gap) {
    return gap / (1 - END_SLOPE) + gap / 2;
}

/* How far a tone is moved inwards. */
static double inward_shift(double gap, double distance) {
    double to_knee = knee_of(gap) - distance;
    if (to_knee <= 0)
        return 0;
    return (1 - END_SLOPE) * (to_knee < gap ? to_knee * to_knee / (2 * gap) : to_knee - gap / 2);
}

static double tint_share(double gap, double distance) {
    double left = fmax(0, 1 - distance / fmin(100, fmax(TINT_REACH, knee_of(gap))));
    return left * left * (3 - 2 * left);
}

void reach_aim(const Reach *reach, Colour colour, double *lab) {
    lab_from_colour(colour, lab);
    double from_black = fmax(0, lab[0]), from_white = fmax(0, 100 - lab[0]);
    double dark_gap = reach->darkest[0], light_gap = fmax(0, 100 - reach->lightest[0]);
    lab[0] += inward_shift(dark_gap, from_black) - inward_shift(light_gap, from_white);
    lab[0] = fmax(reach->darkest[0], fmin(reach->lightest[0], lab[0]));

    /* Inks with little range have no middle to leave alone, and the two ends together would flatten it. */
    double range = reach->lightest[0] - reach->darkest[0], evenly = fmax(0, fmin(1, (50 - range) / 30));
    lab[0] += evenly * (dark_gap + range * from_black / 100 - lab[0]);

    /* White must be bare paper, whatever its colour, and likewise black on a dark sheet. */
    for (int axis = 1; axis < 3; axis++)
        lab[axis] += reach->darkest[axis] * tint_share(dark_gap, from_black) +
                     reach->lightest[axis] * tint_share(light_gap, from_white);
}
