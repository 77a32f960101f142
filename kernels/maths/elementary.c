/* Each brings its argument into a short range, and sums a Taylor series there. */
#include "kernels/maths/elementary.h"

#include <float.h>
#include <stdint.h>
#include <string.h>

/* Each in parts. All but the last end in zeros, so that their whole multiples are exact. */
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33
#define RIGHT_ANGLE_HIGH 0x1.921fb544p0
#define RIGHT_ANGLE_LOW 0x1.0b4611a626331p-34

enum { FRACTION_BITS = 52, EXPONENT_BIAS = 1023 };

static uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static double from_bits(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* For values under 2^51. The sum has no bits left for a fraction. */
static double nearest_whole(double value) {
    return value + 0x1.8p52 - 0x1.8p52;
}

static double two_to_the(int power) {
    return from_bits((uint64_t)(power + EXPONENT_BIAS) << FRACTION_BITS);
}

/* Twelve terms by Estrin's scheme, whose products need not wait for each other. */
static inline double polynomial(const double terms[static 12], double x) {
    const double square = x * x, fourth = square * square;
    const double low = terms[0] + terms[1] * x + (terms[2] + terms[3] * x) * square;
    const double middle = terms[4] + terms[5] * x + (terms[6] + terms[7] * x) * square;
    const double high = terms[8] + terms[9] * x + (terms[10] + terms[11] * x) * square;
    return low + (middle + high * fourth) * fourth;
}

/* The series of (atanh(x) - x) / x^3 in x^2. With the sign of x^2 turned, it serves atan. */
static const double odd_reciprocals[] = {1.0 / 3,  1.0 / 5,  1.0 / 7,  1.0 / 9,  1.0 / 11, 1.0 / 13,
                                         1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23, 1.0 / 25};

double fsot_exp(double x) {
    /* One over the factorials, from 2 on. */
    static const double terms[] = {1.0 / 2,       1.0 / 6,        1.0 / 24,        1.0 / 120,
                                   1.0 / 720,     1.0 / 5040,     1.0 / 40320,     1.0 / 362880,
                                   1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800};
    const double beyond_the_range = 750;
    if (!(fabs(x) < beyond_the_range))
        return x < 0 ? 0 : x * INFINITY;

    const double doublings = nearest_whole(x * M_LOG2E);
    const double rest = x - doublings * LN2_HIGH - doublings * LN2_LOW;
    const double near_one = 1 + (rest + rest * rest * polynomial(terms, rest));

    /* In two steps, since the whole factor may be beyond a double's range. */
    const int first = (int)doublings / 2;
    return near_one * two_to_the(first) * two_to_the((int)doublings - first);
}

double fsot_log(double x) {
    if (x == 0)
        return -INFINITY;
    if (!(x > 0 && x < INFINITY))
        return x > 0 ? x : NAN;

    const int lift = x < DBL_MIN ? FRACTION_BITS : 0;
    const uint64_t bits = bits_of(x * two_to_the(lift));

    /* It is 2^power times a number between the roots of a half and of two. */
    const int power = (int)((bits + bits_of(1) - bits_of(M_SQRT1_2)) >> FRACTION_BITS) - EXPONENT_BIAS;
    const double near_one = from_bits(bits - ((uint64_t)power << FRACTION_BITS));

    const double ratio = (near_one - 1) / (near_one + 1), square = ratio * ratio;
    const double rest = 2 * (ratio + ratio * square * polynomial(odd_reciprocals, square));
    return (power - lift) * LN2_HIGH + (rest + (power - lift) * LN2_LOW);
}

static double whole_power(double base, int exponent) {
    double product = 1;
    for (int left = exponent < 0 ? -exponent : exponent; left; left /= 2) {
        if (left % 2)
            product *= base;
        base *= base;
    }
    return exponent < 0 ? 1 / product : product;
}

double fsot_general_pow(double base, double exponent) {
    enum { MOST_MULTIPLIED = 64 };
    if (fabs(exponent) <= MOST_MULTIPLIED && exponent == (int)exponent)
        return whole_power(base, (int)exponent);
    if (base == 1)
        return 1;
    if (base < 0 && exponent == floor(exponent))
        return (fmod(exponent, 2) == 0 ? 1 : -1) * fsot_general_pow(-base, exponent);
    return fsot_exp(exponent * fsot_log(base));
}

double fsot_log10(double x) {
    enum { MOST_EXACT_DIGITS = 22 };
    const double logarithm = fsot_log(x) * M_LOG10E, whole = round(logarithm);
    return fabs(whole) <= MOST_EXACT_DIGITS && whole_power(10, (int)whole) == x ? whole : logarithm;
}

double fsot_cbrt(double x) {
    const double size = fabs(x);
    if (size == 0 || !isfinite(x))
        return x;
    if (size < 0x1p-900)
        return fsot_cbrt(x * 0x1p300) * 0x1p-100;
    if (size > 0x1p900)
        return fsot_cbrt(x * 0x1p-300) * 0x1p100;

    /* A number's bits are nearly its logarithm, so this is within 6%. Two of Halley's steps and one of
     * Newton's mend that. */
    double root = from_bits(bits_of(size) / 3 + bits_of(1) / 3 * 2);
    for (int step = 0; step < 2; step++) {
        const double cube = root * root * root;
        root *= (cube + 2 * size) / (2 * cube + size);
    }
    root -= (root - size / (root * root)) / 3;
    return copysign(root, x);
}

/* The sine of an angle that is first turned on by so many right angles. */
static double turned_sine(double angle, int right_angles) {
    /* One over the odd factorials from 3 on, and the even ones from 2 on. The rest are too small to count. */
    static const double sine_terms[12] = {
        1.0 / 6,        1.0 / 120,        1.0 / 5040,          1.0 / 362880,
        1.0 / 39916800, 1.0 / 6227020800, 1.0 / 1307674368000, 1.0 / 355687428096000};
    static const double cosine_terms[12] = {
        1.0 / 2,       1.0 / 24,        1.0 / 720,         1.0 / 40320,
        1.0 / 3628800, 1.0 / 479001600, 1.0 / 87178291200, 1.0 / 20922789888000};
    if (!isfinite(angle))
        return NAN;
    if (fabs(angle) > 1e6)
        angle = fmod(angle, 2 * M_PI);

    const double quarters = nearest_whole(angle * M_2_PI);
    const double rest = angle - quarters * RIGHT_ANGLE_HIGH - quarters * RIGHT_ANGLE_LOW,
                 square = rest * rest;
    const unsigned quadrant = (unsigned)((int)quarters + right_angles) % 4;
    const double size = quadrant % 2 ? 1 - square * polynomial(cosine_terms, -square)
                                     : rest * (1 - square * polynomial(sine_terms, -square));
    return quadrant < 2 ? size : -size;
}

double fsot_sin(double angle) {
    return angle == 0 ? angle : turned_sine(angle, 0);
}

double fsot_cos(double angle) {
    return turned_sine(angle, 1);
}

/* For tangents from 0 to 1. The series is for a quarter of the angle. */
static double small_arctangent(double tangent) {
    for (int halving = 0; halving < 2; halving++)
        tangent /= 1 + sqrt(1 + tangent * tangent);
    const double square = tangent * tangent;
    return 4 * (tangent - tangent * square * polynomial(odd_reciprocals, -square));
}

double fsot_atan2(double y, double x) {
    const double across = fabs(x), up = fabs(y);
    double angle = 0;
    if (up > across)
        angle = M_PI / 2 - small_arctangent(across / up);
    else if (up != 0 || across != 0)
        angle = small_arctangent(up / across);
    return copysign(signbit(x) ? M_PI - angle : angle, y);
}

double fsot_erf(double x) {
    const double saturated = 6;
    if (!(fabs(x) < saturated))
        return isnan(x) ? x : copysign(1, x);

    /* The series whose terms all have one sign, so that none cancel. */
    double term = x, sum = x;
    for (int odd = 3; sum + term != sum; odd += 2) {
        term *= 2 * x * x / odd;
        sum += term;
    }
    return M_2_SQRTPI * fsot_exp(-x * x) * sum;
}
