/* Checks on the calls of dotwork.h. They are about the test's own `job`. */
#pragma once

#include "tests/unit/check.h"

#define assert_done(call)                                                                                    \
    do {                                                                                                     \
        if ((call) != DOTWORK_DONE)                                                                          \
            fail_msg("%s", dotwork_message(job));                                                            \
    } while (0)

#define assert_contains(text, part)                                                                          \
    do {                                                                                                     \
        if (!strstr((text), (part)))                                                                         \
            fail_msg("'%s' lacks '%s'", (text), (part));                                                     \
    } while (0)

#define assert_misuse(call, part)                                                                            \
    do {                                                                                                     \
        assert_int_equal((call), DOTWORK_MISUSE);                                                            \
        assert_contains(dotwork_message(job), (part));                                                       \
    } while (0)
