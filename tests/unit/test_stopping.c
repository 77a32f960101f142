/* Stops runs at one allocation after another, by cancelling there or by refusing the memory. Each must say
 * why, leave no part of a file, and spoil nothing in the cache. The sanitizers find what it leaks.
 *
 * The linker sends the project's calls of malloc, calloc and realloc here. */
#include "tests/unit/check.h"

#include "tests/unit/host.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

static Host host;
static atomic_long allocations, stopping_at;
static bool cancels;
static pid_t tester; /* a mesh is read by another process */

static bool is_refused(void) {
    if (getpid() != tester || ++allocations != stopping_at)
        return false;
    if (cancels)
        context_cancel(&host.context);
    return !cancels;
}

void *__wrap_malloc(size_t size) {
    return is_refused() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    return is_refused() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size) {
    return is_refused() ? NULL : __real_realloc(block, size);
}

static bool run_until(const char *recipe, const char *const *changes, long allocation) {
    allocations = 0;
    stopping_at = allocation;
    bool done = host_run(&host, recipe, changes);
    stopping_at = 0;
    return done;
}

/* At about so many of its allocations; at all of them if that is 0. */
static void stop_often(const char *recipe, const char *const *changes, long times) {
    /* It starts as each trial does, with no folder and an empty cache, so that it allocates as often. */
    host_open(&host, cache_new(100 << 20));
    host_close(&host);
    host.context.threads = 1;
    assert_true(run_until(recipe, changes, 0));
    long total = allocations;
    uint64_t expected = host_results(&host);
    cache_free(host.settings.cache);

    long stride = times ? total / times : 1, stopped = 0, tried = 0;
    for (long allocation = 1; allocation <= total; allocation += stride) {
        host_close(&host);
        host.settings.cache = cache_new(100 << 20);
        tried++;
        if (!run_until(recipe, changes, allocation)) {
            stopped++;
            assert_int_equal(host.context.status, cancels ? DOTWORK_CANCELLED : DOTWORK_FAILED);
            assert_non_null(strstr(host.context.message, cancels ? "cancelled" : "out of memory"));
            assert_true(access(host.folder, F_OK) || host_results(&host));
            assert_true(run_until(recipe, changes, 0));
        }
        assert_true(host_results(&host) == expected);
        cache_free(host.settings.cache);
    }

    /* A cancellation that comes after the last work is too late to matter. */
    assert_true(stopped >= tried - 2);
    host_close(&host);
}

/* DOTWORK_THOROUGH tries every one, which takes most of an hour. */
static void stop_everywhere(const char *recipe, const char *const *changes) {
    stop_often(recipe, changes, getenv("DOTWORK_THOROUGH") ? 0 : 37);
}

/* Either the run or the look at its result is stopped, and then both work from what the cache has kept. */
static void stop_views(const char *recipe) {
    enum { SIDE = 12 };
    uint8_t expected[SIDE * SIDE * 4], pixels[sizeof expected];
    const Viewport viewport = {{2, 2, 20, 20}, SIDE, SIDE, .ink = ALL_INKS};
    long total = 1, stride = 1;
    for (long allocation = 0; allocation <= total; allocation += stride) {
        host_open(&host, cache_new(100 << 20));
        host.context.threads = 1;
        host.settings.purpose = FOR_VIEWS;
        if (run_until(recipe, NULL, allocation)) {
            stopping_at = allocation;
            view_draw(&host.context, host.view, &viewport, pixels);
            if (host.original)
                view_draw(&host.context, host.original, &viewport, pixels);
            stopping_at = 0;
        }
        if (!allocation) {
            total = allocations;
            stride = getenv("DOTWORK_THOROUGH") ? 1 : total / 13;
        }

        assert_true(run_until(recipe, NULL, 0));
        assert_true(view_draw(&host.context, host.view, &viewport, allocation ? pixels : expected));
        assert_true(!allocation || !memcmp(pixels, expected, sizeof pixels));
        cache_free(host.settings.cache);
        host_close(&host);
    }
}

#define ROWS_RECIPE                                                                                          \
    "stages:\n"                                                                                              \
    "- load: {path: samples/camera.png, crop: [200, 90, 48, 32], guides: samples/maps/left.png}\n"           \
    "- separate: {inks: black}\n"                                                                            \
    "- contours: {count: 3}\n"                                                                               \
    "- hedcut: {points: 100, background: bare}\n"                                                            \
    "- polish\n"                                                                                             \
    "- dots: {formats: [svg]}\n"                                                                             \
    "- separate: {inks: black}\n"                                                                            \
    "- streamlines\n"                                                                                        \
    "- strokes: {pen: 5mm, time: 50, suffix: flow, formats: [svg]}\n"

static void stop_every_recipe(void) {
    stop_views(PRINT_RECIPE);
    stop_views(SCENE_RECIPE);
    stop_views(CLIP_RECIPE);
    stop_everywhere(PRINT_RECIPE, NULL);
    stop_everywhere(PLOT_RECIPE, NULL);
    stop_everywhere(TRACE_RECIPE, NULL);
    stop_everywhere(DASH_RECIPE, NULL);
    /* However small its picture, this one works on grids of a fixed size. */
    stop_often(ROWS_RECIPE, NULL, getenv("DOTWORK_THOROUGH") ? 400 : 7);
    stop_everywhere(SCENE_RECIPE, NULL);
    stop_everywhere(MESH_RECIPE, NULL);
    stop_everywhere(CLIP_RECIPE, NULL);
    stop_everywhere(CLIP_RECIPE, (const char *const[]){"animate.motion=fixed", NULL});
    stop_everywhere(CLIP_RECIPE, CHANGES("animate.motion=follow", "animate.points=100"));
}

TEST(a_run_can_be_cancelled_anywhere) {
    cancels = true;
    stop_every_recipe();
}

TEST(memory_can_run_out_anywhere) {
    cancels = false;
    stop_every_recipe();
}

/* An argument is a pattern for the tests to run. */
int main(int count, char **words) {
    tester = getpid();
    if (count > 1)
        cmocka_set_test_filter(words[1]);
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_run_can_be_cancelled_anywhere),
                                       cmocka_unit_test(memory_can_run_out_anywhere)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
