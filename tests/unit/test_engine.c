/* The engine as a host sees it: the cache, and runs side by side. */
#include "tests/unit/check.h"

#include "tests/unit/host.h"

#include <pthread.h>
#include <string.h>
#include <unistd.h>

static const char *const recipes[] = {PRINT_RECIPE, PLOT_RECIPE, SCENE_RECIPE, CLIP_RECIPE};

static Host host;

static int open_host(void **state) {
    (void)state;
    host_open(&host, cache_new(100 << 20));
    return 0;
}

static int close_host(void **state) {
    (void)state;
    cache_free(host.settings.cache);
    host_close(&host);
    return 0;
}

static const char *stages_run(const char *recipe, const char *const *changes) {
    if (!host_run(&host, recipe, changes))
        fail_msg("%s", host.context.message);
    return host.worked;
}

static uint64_t results_without_cache(const char *recipe, const char *const *changes) {
    Host plain;
    host_open(&plain, NULL);
    if (!host_run(&plain, recipe, changes))
        fail_msg("%s", plain.context.message);
    uint64_t results = host_results(&plain);
    host_close(&plain);
    return results;
}

static const char *in_folder(const char *name) {
    static char path[128];
    assert_true(snprintf(path, sizeof path, "%s/%s", host.folder, name) < (int)sizeof path);
    return path;
}

TEST(a_new_page_or_colour_reruns_no_solver) {
    assert_string_equal(stages_run(PRINT_RECIPE, NULL), "load separate mixtures optimize polish dots press ");
    const char *const changes[] = {"dots.page=A6", "dots.margin=3mm", "dots.inks=red,green",
                                   "dots.paper=cream"};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        host_close(&host);
        assert_string_equal(stages_run(PRINT_RECIPE, CHANGES(changes[i])), "dots press ");
        assert_true(host_results(&host) == results_without_cache(PRINT_RECIPE, CHANGES(changes[i])));
    }
}

TEST(only_what_a_change_reaches_is_redone) {
    stages_run(PRINT_RECIPE, NULL);
    assert_string_equal(stages_run(PRINT_RECIPE, CHANGES("press.bleed=1mm")), "press ");
    assert_string_equal(stages_run(PRINT_RECIPE, CHANGES("separate.black=50%")),
                        "separate mixtures optimize polish dots press ");
    host.settings.solver.seed = 1;
    assert_string_equal(stages_run(PRINT_RECIPE, NULL), "optimize polish dots press ");

    /* The count sets the radius of sharpening, and with a diameter the page sets the count. */
    assert_string_equal(stages_run(PRINT_RECIPE, CHANGES("optimize.points=99")),
                        "separate mixtures optimize polish dots press ");
    stages_run(PRINT_RECIPE, CHANGES("optimize.points=auto", "optimize.diameter=3mm"));
    assert_non_null(strstr(
        stages_run(PRINT_RECIPE, CHANGES("optimize.points=auto", "optimize.diameter=3mm", "dots.width=6cm")),
        "optimize"));
}

TEST(a_repeated_run_does_nothing_and_says_the_same) {
    for (size_t r = 0; r < COUNT_OF(recipes); r++) {
        stages_run(recipes[r], NULL);
        Host first = host;
        assert_string_equal(stages_run(recipes[r], NULL), "");

        /* A cached clip reads no frames, and does not say that it has. */
        const char *said = strstr(first.said, " frames from ") ? strchr(first.said, '\n') + 1 : first.said;
        assert_int_equal(strlen(host.said), strlen(said));
        assert_non_null(strstr(host.said, "placed "));
    }
}

TEST(files_that_change_are_noticed) {
    char load[160];
    snprintf(load, sizeof load, "load.path=%s", in_folder("input"));
    const char *const pictures[] = {"samples/coffee.png", "samples/astronaut.png"};
    for (size_t i = 0; i < COUNT_OF(pictures); i++) {
        Pool pool = {.context = &(Context){0}};
        Bytes bytes;
        assert_true(read_file(&pool, pictures[i], 1 << 30, &bytes));
        FILE *file = fopen(in_folder("input"), "wb");
        fwrite(bytes.data, 1, bytes.size, file);
        fclose(file);
        pool_free(&pool);
        assert_string_equal(stages_run(PRINT_RECIPE, CHANGES(load)),
                            "load separate mixtures optimize polish dots press ");
    }

    assert_int_equal(unlink(in_folder("result.svg")), 0);
    assert_string_equal(stages_run(PRINT_RECIPE, CHANGES(load)), "dots ");
    assert_int_equal(access(in_folder("result.svg"), F_OK), 0);
}

TEST(a_cached_clip_is_drawn_again_and_its_work_goes_with_the_cache) {
    stages_run(CLIP_RECIPE, NULL);
    assert_string_equal(stages_run(CLIP_RECIPE, CHANGES("film.width=10cm")), "film ");
    assert_string_equal(stages_run(CLIP_RECIPE, NULL), "film ");
    assert_true(host_results(&host) == results_without_cache(CLIP_RECIPE, NULL));

    host_close(&host);
    assert_string_equal(stages_run(CLIP_RECIPE, NULL), "windows animate film ");
    assert_int_equal(access(in_folder(".result-work"), F_OK), 0);
    cache_free(host.settings.cache);
    host.settings.cache = NULL;
    assert_int_not_equal(access(in_folder(".result-work"), F_OK), 0);
}

TEST(the_cache_keeps_to_its_budget) {
    enum { BUDGET = 1 << 20 };
    cache_free(host.settings.cache);
    host.settings.cache = cache_new(BUDGET);
    for (int seed = 0; seed < 30; seed++) {
        host.settings.solver.seed = seed;
        stages_run(PRINT_RECIPE, NULL);
        assert_in_range(cache_bytes(host.settings.cache), 1, BUDGET);
    }

    assert_string_equal(stages_run(PRINT_RECIPE, CHANGES("dots.paper=cream")), "dots press ");
    host.settings.solver.seed = 0;
    assert_non_null(strstr(stages_run(PRINT_RECIPE, NULL), "optimize"));
}

typedef struct {
    Host host;
    const char *recipe;
    bool done;
} Guest;

static void *run_guest(void *argument) {
    Guest *guest = argument;
    guest->done = host_run(&guest->host, guest->recipe, NULL);
    return NULL;
}

TEST(runs_share_a_process_and_a_cache) {
    enum { GUESTS = 2 * COUNT_OF(recipes) };
    static Guest guests[GUESTS];
    pthread_t threads[GUESTS];
    for (int i = 0; i < GUESTS; i++) {
        host_open(&guests[i].host, host.settings.cache);
        guests[i].host.context.threads = 1 + i % 2;
        guests[i].recipe = recipes[i / 2];
        assert_int_equal(pthread_create(&threads[i], NULL, run_guest, &guests[i]), 0);
    }
    for (int i = 0; i < GUESTS; i++)
        pthread_join(threads[i], NULL);

    for (int i = 0; i < GUESTS; i++) {
        assert_true(guests[i].done);
        assert_true(host_results(&guests[i].host) == results_without_cache(guests[i].recipe, NULL));
        host_close(&guests[i].host);
    }
}

#define WITH_HOST(test) cmocka_unit_test_setup_teardown(test, open_host, close_host)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_HOST(a_new_page_or_colour_reruns_no_solver),
        WITH_HOST(only_what_a_change_reaches_is_redone),
        WITH_HOST(a_repeated_run_does_nothing_and_says_the_same),
        WITH_HOST(files_that_change_are_noticed),
        WITH_HOST(a_cached_clip_is_drawn_again_and_its_work_goes_with_the_cache),
        WITH_HOST(the_cache_keeps_to_its_budget),
        WITH_HOST(runs_share_a_process_and_a_cache)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
