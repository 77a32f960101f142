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

void linear_from_lab(const double *lab, double *linear) {
    /* The inverse of the rows above. */
    static const double rows[3][3] = {{3.0795491, -1.5368381, -0.5427110},
                                      {-0.9207578, 1.8756425, 0.0451153},
                                      {0.0528233, -0.2039854, 1.1511621}};
    const double lightness = (lab[0] + 16) / 116,
                 bent[3] = {lightness + lab[1] / 500, lightness, lightness - lab[2] / 200};
    double xyz[3];
    for (int i = 0; i < 3; i++)
        xyz[i] = bent[i] > 6 / 29.0 ? bent[i] * bent[i] * bent[i] : (bent[i] - 4 / 29.0) * 108 / 841;
    for (int c = 0; c < 3; c++)
        linear[c] = rows[c][0] * xyz[0] + rows[c][1] * xyz[1] + rows[c][2] * xyz[2];
}

double lab_distance(const double *first, const double *second) {
    return fsot_hypot(first[0] - second[0], fsot_hypot(first[1] - second[1], first[2] - second[2]));
}
