/* Our elementary functions, against the C library's. */
#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"
#include "tests/unit/check.h"

#include <float.h>

enum { TRIALS = 200000 };

static FsotRandom generator;

static double between(double least, double most) {
    return least + (most - least) * fsot_random_unit(&generator);
}

/* With any exponent that a double has, those below the normal ones too. */
static double any_positive(void) {
    return ldexp(between(1, 2), (int)between(-1070, 1023));
}

#define assert_relative(value, expected, tolerance) assert_near(value, expected, (tolerance)*fabs(expected))

TEST(growth_and_roots_are_within_a_few_last_places) {
    for (int trial = 0; trial < TRIALS; trial++) {
        const double power = between(-700, 709), size = any_positive(), near_one = between(0.5, 2);
        assert_relative(fsot_exp(power), exp(power), 2 * DBL_EPSILON);
        assert_relative(fsot_log(size), log(size), 2 * DBL_EPSILON);
        assert_relative(fsot_log(near_one), log(near_one), 3 * DBL_EPSILON);
        assert_relative(fsot_log10(size), log10(size), 4 * DBL_EPSILON);
        assert_relative(fsot_cbrt(-size), cbrt(-size), 4 * DBL_EPSILON);
        assert_relative(fsot_hypot(power, near_one), hypot(power, near_one), 2 * DBL_EPSILON);

        const double level = between(0, 1), gamma = between(0.1, 6);
        assert_relative(fsot_pow(level, gamma), pow(level, gamma), 3e-14);
        assert_relative(fsot_pow(near_one, power), pow(near_one, power), 3e-13);
        assert_relative(fsot_pow(-near_one, round(power)), pow(-near_one, round(power)), 3e-13);
    }
}

TEST(angles_and_the_error_function_are_too) {
    for (int trial = 0; trial < TRIALS; trial++) {
        const double angle = trial % 2 ? between(-7, 7) : between(-1e6, 1e6);
        assert_near(fsot_sin(angle), sin(angle), 1e-15);
        assert_near(fsot_cos(angle), cos(angle), 1e-15);

        const double x = between(-7, 7), y = between(-7, 7);
        assert_relative(fsot_atan2(y, x), atan2(y, x), 4 * DBL_EPSILON);
        assert_near(fsot_erf(x), erf(x), 1e-14);
    }
}

static void assert_same(double found, double expected) {
    if (isnan(expected))
        assert_true(isnan(found));
    else
        assert_memory_equal(&found, &expected, sizeof found);
}

TEST(whole_powers_and_special_values_are_exact) {
    double power_of_ten = 1;
    for (int digits = 0; digits <= 22; digits++) {
        assert_same(fsot_pow(10, digits), power_of_ten);
        assert_same(fsot_log10(power_of_ten), digits);
        assert_same(fsot_log10(1 / power_of_ten), -digits);
        power_of_ten *= 10;
    }

    static const double specials[] = {0, -0.0, INFINITY, -INFINITY, NAN};
    for (const double *x = specials; x < specials + sizeof specials / sizeof *specials; x++) {
        assert_same(fsot_exp(*x), exp(*x));
        assert_same(fsot_log(*x), log(*x));
        assert_same(fsot_log10(*x), log10(*x));
        assert_same(fsot_cbrt(*x), cbrt(*x));
        assert_same(fsot_sin(*x), sin(*x));
        assert_same(fsot_cos(*x), cos(*x));
        assert_same(fsot_erf(*x), erf(*x));
        assert_same(fsot_pow(fabs(*x), 2.4), pow(fabs(*x), 2.4));
        assert_same(fsot_pow(fabs(*x), -0.25), pow(fabs(*x), -0.25));
        assert_same(fsot_pow(*x, 0), 1);
        assert_same(fsot_pow(1, *x), 1);
    }

    static const double sides[] = {0, -0.0, 3, -3};
    for (int y = 0; y < 4; y++)
        for (int x = 0; x < (y < 2 ? 4 : 2); x++)
            assert_same(fsot_atan2(sides[y], sides[x]), atan2(sides[y], sides[x]));
    assert_same(fsot_exp(710), INFINITY);
    assert_same(fsot_exp(-745), exp(-745));
    assert_same(fsot_pow(-2, 0.5), NAN);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(growth_and_roots_are_within_a_few_last_places),
                                       cmocka_unit_test(angles_and_the_error_function_are_too),
                                       cmocka_unit_test(whole_powers_and_special_values_are_exact)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
