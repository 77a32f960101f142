#include "pipeline/values/lab.h"
#include "kernels/maths/elementary.h"

#include <math.h>

void lab_from_linear(const double *linear, double *lab) {
    /* To XYZ, each row divided by white's value. */
    static const double rows[3][3] = {
        {0.43395, 0.37621, 0.18984}, {0.2126, 0.7152, 0.0722}, {0.01776, 0.10947, 0.87277}};
    double bent[3];
    for (int i = 0; i < 3; i++) {
        double value = rows[i][0] * linear[0] + rows[i][1] * linear[1] + rows[i][2] * linear[2];
        bent[i] = value > 216 / 24389.0 ? fsot_cbrt(value) : value * 841 / 108 + 4 / 29.0;
    }
    lab[0] = 116 * bent[1] - 16;
    lab[1] = 500 * (bent[0] - bent[1]);
    lab[2] = 200 * (bent[1] - bent[2]);
}

void lab_from_colour(Colour colour, double *lab) {
    double linear[3];
    for (int c = 0; c < 3; c++)
        linear[c] = srgb_to_linear(colour.rgb[c]);
    lab_from_linear(linear, lab);
}
