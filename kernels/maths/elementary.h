/* Elementary functions that give the same bits on every system.
 *
 * C libraries differ in the last bit of these, and one bit is enough to move a dot. So they are built from
 * the operations that IEEE 754 rounds exactly. Each is within a few units in the last place, unless it says
 * otherwise, and treats zeros, infinities and NaN as its namesake does. */
#pragma once

#include <math.h>

double fsot_exp(double x);
double fsot_log(double x);
/* Exact for the powers of ten that a double holds. */
double fsot_log10(double x);
double fsot_cbrt(double x);
/* Within 1e-15, for angles up to a million. */
double fsot_sin(double angle);
double fsot_cos(double angle);
/* Of finite numbers. */
double fsot_atan2(double y, double x);
/* Within 1e-14. */
double fsot_erf(double x);

/* Its error grows with the result's logarithm, to 1e-13 at the ends of the range. Whole exponents up to 64
 * are multiplied out, so their results are exact where a double holds them. */
double fsot_general_pow(double base, double exponent);

static inline double fsot_pow(double base, double exponent) {
    return exponent == 2 ? base * base : fsot_general_pow(base, exponent);
}

/* Of numbers whose squares a double holds. */
static inline double fsot_hypot(double x, double y) {
    return sqrt(x * x + y * y);
}

static inline float fsot_expf(float x) {
    return (float)fsot_exp(x);
}

static inline float fsot_cbrtf(float x) {
    return (float)fsot_cbrt(x);
}

static inline float fsot_sinf(float angle) {
    return (float)fsot_sin(angle);
}

static inline float fsot_cosf(float angle) {
    return (float)fsot_cos(angle);
}

static inline float fsot_atan2f(float y, float x) {
    return (float)fsot_atan2(y, x);
}

static inline float fsot_powf(float base, float exponent) {
    return (float)fsot_pow(base, exponent);
}

static inline float fsot_hypotf(float x, float y) {
    return (float)fsot_hypot(x, y);
}
