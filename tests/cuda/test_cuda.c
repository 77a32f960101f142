/* The CUDA back end against the CPU's. Built with EMULATED it runs the real kernels and host code with no
 * GPU, and also tries what only an emulation can: thread orders, missing barriers and faults. */
#include "tests/unit/check.h"

#include "tests/cuda/emulation/emulator.h"
#include "tests/unit/problems.h"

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
    /* Seventeen steps take a second launch. */
    for (int steps = 1; steps < 20; steps += steps < 5 ? 1 : 12)
        assert_near(difference(&problem, (fsot_options){.steps = steps, .slices = 8}), 0, TOLERANCE);
}

TEST(every_kind_of_job_matches) {
    fsot_problem torus = small_torus(), tiled = four_inks(&inks, MOST_POINTS);
    assert_near(difference(&torus, brief), 0, TOLERANCE);
    assert_near(difference(&tiled, (fsot_options){.quality = FSOT_DRAFT, .steps = 2, .slices = 4}), 0,
                TOLERANCE);
    /* The ramps' 32 rows of bins do not fit in shared memory. */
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
static int reset(void **state) {
    (void)state;
    emulator = (Emulator){0};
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
    assert_int_equal(emulator.barrier_count, 9);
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

/* This build takes the device from 1000 points. */
TEST(auto_takes_only_a_sound_device_for_a_large_job) {
    assert_int_equal(fsot_solve(&(fsot_problem){.point_count = 999}, &brief, points[0], &report), FSOT_OK);
    assert_int_equal(emulator.calls, 0);
    assert_int_equal(fsot_solve(&(fsot_problem){.point_count = 1000}, &brief, points[0], &report), FSOT_OK);
    assert_string_equal(report.kernels, "cuda");
    emulator.spoils_results = true;
    assert_int_equal(fsot_solve(&(fsot_problem){.point_count = 1000}, &brief, points[1], &report), FSOT_OK);
    assert_non_null(strstr(report.message, "failed its check"));
    assert_memory_equal(points[0], points[1], 2000 * sizeof(float));
}
#endif

int main(void) {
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
        cmocka_unit_test(every_kind_of_job_matches),
        cmocka_unit_test(a_whole_cmyk_solve_reaches_the_cpus_scores),
#ifdef EMULATED
        cmocka_unit_test_setup(thread_order_changes_nothing_and_every_barrier_is_needed, reset),
        cmocka_unit_test_setup(short_memory_splits_the_work_or_falls_back, reset),
        cmocka_unit_test_setup(a_fault_in_any_call_is_reported, reset),
        cmocka_unit_test_setup(auto_takes_only_a_sound_device_for_a_large_job, reset),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
