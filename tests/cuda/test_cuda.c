/* The CUDA back end against the CPU's. Built with EMULATED it runs the real kernels and host code with no
 * GPU, and also tries what only an emulation can: thread orders, missing barriers and faults. */
#include "tests/unit/check.h"

#include "tests/cuda/emulation/emulator.h"
#include "tests/unit/problems.h"

#include <stdatomic.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

/* As a share of the domain. The two are built to give the same bits. */
#define TOLERANCE 1e-6

enum { MOST_POINTS = 13000 };
static float points[2][2 * MOST_POINTS];
static Inks inks;
static fsot_report report;

/* The greatest difference between the back ends; infinite if CUDA fails. */
static double difference(const fsot_problem *problem, fsot_options options) {
    options.threads = 1;
    for (int device = 0; device < 2; device++) {
        options.backend = device ? FSOT_BACKEND_CUDA : FSOT_BACKEND_CPU;
        if (options.warm_start)
            fsot_start(problem, 0, points[device], NULL);
        if (fsot_solve(problem, &options, points[device], &report) != FSOT_OK)
            return INFINITY;
    }
    double greatest = strcmp(report.kernels, "cuda") ? INFINITY : 0;
    for (size_t i = 0; i < 2 * problem->point_count; i++)
        greatest = fmax(greatest, fabsf(points[0][i] - points[1][i]));
    return greatest;
}

static fsot_problem small_torus(void) {
    fsot_problem problem = four_inks(&inks, 160);
    problem.domain = FSOT_TOROIDAL;
    return problem;
}

static const fsot_options brief = {.quality = FSOT_DRAFT, .steps = 8, .slices = 4};

TEST(each_step_matches_the_cpu) {
    fsot_problem problem = four_inks(&inks, 300);
    for (int steps = 1; steps < 5; steps++)
        assert_near(difference(&problem, (fsot_options){.steps = steps, .slices = 7}), 0, TOLERANCE);
}

TEST(halos_match_the_cpu) {
    fsot_problem torus = small_torus();
    assert_near(difference(&torus, brief), 0, TOLERANCE);
}

TEST(every_kind_of_job_matches) {
    fsot_problem tiled = four_inks(&inks, MOST_POINTS);
    assert_near(difference(&tiled, (fsot_options){.quality = FSOT_DRAFT, .steps = 2, .slices = 4}), 0,
                TOLERANCE);
    /* One row of two chunks; and ramps, whose 32 rows carry over from each to the next. */
    assert_near(
        difference(&(fsot_problem){.point_count = 5000}, (fsot_options){.quality = FSOT_DRAFT, .steps = 2}),
        0, TOLERANCE);
    /* The same row, with its forces smoothed. */
    assert_near(difference(&(fsot_problem){.point_count = 4200},
                           (fsot_options){.quality = FSOT_BEST, .steps = 1, .slices = 2}),
                0, TOLERANCE);
    const fsot_class ramps[] = {{.knots = (fsot_knot[]){{0, 0}, {1, 1}}, .knot_count = 2},
                                {.knots = (fsot_knot[]){{0, 1}, {1, 0}}, .knot_count = 2}};
    assert_near(difference(&(fsot_problem){.point_count = 1500, .classes = ramps, .class_count = 2}, brief),
                0, TOLERANCE);
    static float mobility[400];
    for (int i = 200; i < 400; i++)
        mobility[i] = 1;
    const fsot_class windows[] = {
        {.knots = (fsot_knot[]){{0, 0.5}, {0.25, 1}, {0.5, 1}, {0.75, 0.5}}, .knot_count = 4},
        {.knots = (fsot_knot[]){{0.25, 0.5}, {0.5, 1}, {0.75, 1}, {1, 0.5}}, .knot_count = 4}};
    assert_near(difference(&(fsot_problem){.point_count = 400, .classes = windows, .class_count = 2},
                           (fsot_options){.steps = 4, .slices = 8, .warm_start = true, .mobility = mobility}),
                0, TOLERANCE);
}

TEST(a_whole_cmyk_solve_reaches_the_cpus_scores) {
    fsot_problem problem = four_inks(&inks, 400);
    assert_near(difference(&problem, (fsot_options){.quality = FSOT_DRAFT}), 0, TOLERANCE);
    for (size_t ink = 0; ink < 4; ink++) {
        double score = blurred_error(points[1] + 200 * ink, 100, &inks.densities[ink]);
        assert_near(score, blurred_error(points[0] + 200 * ink, 100, &inks.densities[ink]), 0.01);
        assert_true(score < -13);
    }
}

#ifdef EMULATED
/* Stands in for the solver's clock. Only the device's launches and the readings themselves move it. */
static double seconds_a_launch;

double __wrap_fsot_seconds(void) { /* NOLINT: the linker's name */
    static atomic_int readings;
    return 1e-3 * ++readings + seconds_a_launch * emulator.launches;
}

static int reset(void **state) {
    (void)state;
    emulator = (Emulator){0};
    seconds_a_launch = 0;
    return 0;
}

static bool matches_in_every_order(void) {
    fsot_problem problem = small_torus();
    for (emulator.order = FORWARDS; emulator.order <= SHUFFLED; emulator.order++)
        if (difference(&problem, brief) > TOLERANCE)
            return false;
    return true;
}

TEST(thread_order_changes_nothing_and_every_barrier_is_needed) {
    assert_true(matches_in_every_order());
    assert_int_equal(emulator.barrier_count, 6);
    for (int i = 0; i < emulator.barrier_count; i++) {
        /* In a process of its own, since the sanitizer may stop it. */
        pid_t child = fork();
        if (!child) {
            close(STDERR_FILENO);
            emulator.skipped_barrier = emulator.barriers[i];
            _exit(!matches_in_every_order());
        }
        int status;
        assert_int_equal(waitpid(child, &status, 0), child);
        if (!status)
            fail_msg("nothing failed without the barrier on line %d", emulator.barriers[i]);
    }
}

TEST(short_memory_splits_the_work_or_falls_back) {
    fsot_problem problem = {.point_count = MOST_POINTS, .aspect = 400};
    const fsot_options options = {.quality = FSOT_DRAFT, .steps = 2, .slices = 4};
    bool split = false;
    for (emulator.memory_limit = 1 << 21; !strstr(report.message, "CPU"); emulator.memory_limit /= 2) {
        assert_near(difference(&problem, options), 0, TOLERANCE);
        split |= strstr(report.message, "split") != NULL;
    }
    assert_true(split);
}

TEST(a_fault_in_any_call_is_reported) {
    fsot_problem problem = {.point_count = 50};
    assert_near(difference(&problem, brief), 0, TOLERANCE);
    for (int call = emulator.calls; call > 0; call--) {
        emulator = (Emulator){.failing_call = call};
        assert_true(isinf(difference(&problem, brief)));
        assert_non_null(strstr(report.message, "emulated fault"));
    }
}

/* This build considers the device from 200 points. A torus has several batches in a sweep. */
static void solve_by_auto(size_t count, float *result) {
    const fsot_problem problem = {.point_count = count, .domain = FSOT_TOROIDAL};
    assert_int_equal(fsot_solve(&problem, &(fsot_options){.quality = FSOT_DRAFT, .steps = 3, .threads = 1},
                                result, &report),
                     FSOT_OK);
}

TEST(auto_keeps_only_a_sound_and_faster_device) {
    solve_by_auto(199, points[0]);
    assert_int_equal(emulator.calls, 0);

    seconds_a_launch = -1e-5;
    solve_by_auto(200, points[0]);
    assert_string_equal(report.kernels, "cuda");
    const int all_launches = emulator.launches;

    emulator = (Emulator){0};
    seconds_a_launch = 1e-3;
    solve_by_auto(200, points[1]);
    assert_string_not_equal(report.kernels, "cuda");
    assert_string_equal(report.message, "");
    assert_in_range(emulator.launches, 1, all_launches / 4);
    assert_memory_equal(points[0], points[1], 400 * sizeof(float));

    seconds_a_launch = -1e-5;
    emulator.spoils_results = true;
    solve_by_auto(200, points[1]);
    assert_non_null(strstr(report.message, "failed its check"));
    assert_memory_equal(points[0], points[1], 400 * sizeof(float));
}

TEST(under_auto_the_cpu_finishes_after_any_fault) {
    enum { OPENING_CALLS = 2 };
    seconds_a_launch = -1e-5;
    solve_by_auto(200, points[0]);
    const int calls = emulator.calls;

    /* Every call of the race and of the first batch, and then a few up to the last. */
    for (int call = calls; call > OPENING_CALLS; call -= call > 30 ? 17 : 1) {
        emulator = (Emulator){.failing_call = call};
        solve_by_auto(200, points[1]);
        assert_string_equal(report.message, "CUDA failed: emulated fault, so the CPU finished the job");
        assert_memory_equal(points[0], points[1], 400 * sizeof(float));
    }
}

TEST(one_tile_fills_launches_and_none_is_overlong) {
    const fsot_problem problem = four_inks(&inks, 2000);
    assert_near(difference(&problem, (fsot_options){.quality = FSOT_DRAFT, .steps = 1}), 0, TOLERANCE);
    assert_int_equal(emulator.most_blocks, FSOT_CUDA_MOST_BLOCKS);
}
#endif

/* An argument names the one test to run. */
int main(int count, char **arguments) {
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    if (fsot_check_backend(FSOT_BACKEND_CUDA, &report) != FSOT_OK) {
#ifdef EMULATED
        printf("the emulation must always give a back end: %s\n", report.message);
        return 1;
#else
        printf("GPU tests skipped: %s\n", report.message);
        return 0;
#endif
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_step_matches_the_cpu),
        cmocka_unit_test(halos_match_the_cpu),
        cmocka_unit_test(every_kind_of_job_matches),
        cmocka_unit_test(a_whole_cmyk_solve_reaches_the_cpus_scores),
#ifdef EMULATED
        cmocka_unit_test_setup(thread_order_changes_nothing_and_every_barrier_is_needed, reset),
        cmocka_unit_test_setup(short_memory_splits_the_work_or_falls_back, reset),
        cmocka_unit_test_setup(a_fault_in_any_call_is_reported, reset),
        cmocka_unit_test_setup(auto_keeps_only_a_sound_and_faster_device, reset),
        cmocka_unit_test_setup(under_auto_the_cpu_finishes_after_any_fault, reset),
        cmocka_unit_test_setup(one_tile_fills_launches_and_none_is_overlong, reset),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
