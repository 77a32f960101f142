/* As much of cmocka as the library's tests use. A cross compiler comes without the real one. */
#ifndef DOTWORK_ARM_CMOCKA_H
#define DOTWORK_ARM_CMOCKA_H

#include <fnmatch.h>
#include <setjmp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct CMUnitTest {
    const char *name;
    void (*run)(void **state);
};

static jmp_buf skipping;

#define cmocka_unit_test(test)                                                                               \
    { #test, test }
#define print_message(...) printf(__VA_ARGS__)
#define print_error(...) printf(__VA_ARGS__)
#define skip() longjmp(skipping, 1)
#define _fail(file, line) (printf("\n%s:%d: failed\n", file, line), exit(1))

#define assert_true(claim) ((claim) ? (void)0 : _fail(__FILE__, __LINE__))
#define assert_non_null(pointer) assert_true(pointer)
#define assert_int_equal(a, b) assert_true((long long)(a) == (long long)(b))
#define assert_ptr_equal(a, b) assert_true((a) == (b))
#define assert_string_not_equal(a, b) assert_true(strcmp(a, b))
#define assert_memory_equal(a, b, size) assert_true(!memcmp(a, b, size))
#define assert_memory_not_equal(a, b, size) assert_true(memcmp(a, b, size))

/* False if it skips itself. */
static inline bool run_test(const struct CMUnitTest *test) {
    if (setjmp(skipping))
        return false;
    test->run(NULL);
    return true;
}

/* Leaves out the tests that match the extended glob in SKIPPED_TESTS. Fails if none runs. */
static inline int run_tests(const struct CMUnitTest *tests, size_t count) {
    const char *left_out = getenv("SKIPPED_TESTS");
    size_t passed = 0;
    for (size_t i = 0; i < count; i++) {
        const bool is_left_out = left_out && !fnmatch(left_out, tests[i].name, FNM_EXTMATCH);
        const bool has_passed = !is_left_out && run_test(&tests[i]);
        printf("%s %s\n", has_passed ? "ok" : "skipped", tests[i].name);
        fflush(stdout);
        passed += has_passed;
    }
    return !passed;
}

#define cmocka_run_group_tests(tests, setup, teardown) run_tests(tests, sizeof(tests) / sizeof *(tests))

#endif
