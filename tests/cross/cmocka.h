/* As much of cmocka as the library's tests use. A cross compiler comes without the real one. */
#pragma once

#include <setjmp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct CMUnitTest {
    const char *name;
    void (*run)(void **state);
    int (*setup)(void **state), (*teardown)(void **state);
};

static jmp_buf skipping;

#define cmocka_unit_test_setup_teardown(test, setup, teardown)                                               \
    { #test, test, setup, teardown }
#define cmocka_unit_test(test) cmocka_unit_test_setup_teardown(test, NULL, NULL)
#define print_message(...) printf(__VA_ARGS__)
#define print_error(...) printf(__VA_ARGS__)
#define skip() longjmp(skipping, 1)
#define _fail(file, line) (printf("\n%s:%d: failed\n", file, line), exit(1))

#define assert_true(claim) ((claim) ? (void)0 : _fail(__FILE__, __LINE__))
#define assert_false(claim) assert_true(!(claim))
#define assert_null(pointer) assert_false(pointer)
#define assert_non_null(pointer) assert_true(pointer)
#define assert_int_equal(a, b) assert_true((long long)(a) == (long long)(b))
#define assert_int_not_equal(a, b) assert_true((long long)(a) != (long long)(b))
#define assert_in_range(value, least, most) assert_true((value) >= (least) && (value) <= (most))
#define assert_ptr_equal(a, b) assert_true((a) == (b))
#define assert_string_equal(a, b) assert_false(strcmp(a, b))
#define assert_string_not_equal(a, b) assert_true(strcmp(a, b))
#define assert_memory_equal(a, b, size) assert_true(!memcmp(a, b, size))
#define assert_memory_not_equal(a, b, size) assert_true(memcmp(a, b, size))

/* False if it skips itself. */
static inline bool run_test(const struct CMUnitTest *test) {
    if (setjmp(skipping))
        return false;
    assert_false(test->setup && test->setup(NULL));
    test->run(NULL);
    assert_false(test->teardown && test->teardown(NULL));
    return true;
}

/* SKIPPED_TESTS has parts of names, with spaces between them. */
static inline bool is_left_out(const char *name) {
    const char *rest = getenv("SKIPPED_TESTS");
    char part[100];
    int length;
    for (; rest && sscanf(rest, "%99s%n", part, &length) == 1; rest += length)
        if (strstr(name, part))
            return true;
    return false;
}

/* Fails if none runs. */
static inline int run_tests(const struct CMUnitTest *tests, size_t count) {
    size_t passed = 0;
    for (size_t i = 0; i < count; i++) {
        const bool has_passed = !is_left_out(tests[i].name) && run_test(&tests[i]);
        printf("%s %s\n", has_passed ? "ok" : "skipped", tests[i].name);
        fflush(stdout);
        passed += has_passed;
    }
    return !passed;
}

#define cmocka_run_group_tests(tests, setup, teardown) run_tests(tests, sizeof(tests) / sizeof *(tests))
