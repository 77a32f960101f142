/* cmocka, with the headers that it needs before it. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The pipeline has a `fail` of its own. */
#undef fail
#undef fail_msg
#define fail_msg(...) (print_error(__VA_ARGS__), _fail(__FILE__, __LINE__))

#define TEST(name) static void name(void **state __attribute__((unused)))

#define assert_near(value, expected, tolerance)                                                              \
    do {                                                                                                     \
        double got_ = (value), expected_ = (expected);                                                       \
        if (!(fabs(got_ - expected_) <= (tolerance)))                                                        \
            fail_msg("%s is %g, not %g", #value, got_, expected_);                                           \
    } while (0)
