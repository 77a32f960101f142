/* libfsot against hand-worked cases, closed forms and brute force. */
#include "tests/unit/check.h"

#include "kernels/binned/tile.h"
#include "kernels/core/random.h"
#include "kernels/paper/paper.h"
#include "tests/unit/problems.h"

#include <complex.h>
#include <stdlib.h>

static float points[2][8 * 15000];
static Inks inks;

static void solve(const fsot_problem *problem, fsot_options options, float *result) {
    fsot_report report;
    if (fsot_solve(problem, &options, result, &report) != FSOT_OK)
        fail_msg("%s", report.message);
}

/* The bins are {0, 1} and {3, 8}: means 0.5 and 5.5, lengths 2 and 6 about a mean of 4. */
TEST(the_1d_step_matches_hand_work) {
    const double sorted[] = {1, 4}, samples[] = {0, 1, 3, 8};
    double offsets[2];
    fsot_paper_offsets(sorted, 2, samples, 2, false, offsets);
    assert_near(offsets[0], -0.5, 1e-12);
    assert_near(offsets[1], 1.5, 1e-12);
    fsot_paper_offsets(sorted, 2, samples, 2, true, offsets);
    assert_near(offsets[0], -0.5 * 4 / 2, 1e-12);
    assert_near(offsets[1], 1.5 * 4 / 6, 1e-12);
}

static int compare_floats(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

TEST(points_on_a_line_reach_their_bins_middles) {
    for (fsot_solver solver = FSOT_FAST; solver <= FSOT_PAPER; solver++) {
        solve(&(fsot_problem){.point_count = 10, .dimensions = 1}, (fsot_options){.solver = solver},
              points[0]);
        qsort(points[0], 10, sizeof(float), compare_floats);
        for (int i = 0; i < 10; i++)
            assert_near(points[0][i], (i + 0.5) / 10, solver == FSOT_FAST ? 1e-3 : 0.03);
    }
}

TEST(one_point_finds_the_centre) {
    solve(&(fsot_problem){.point_count = 1, .aspect = 2}, (fsot_options){0}, points[0]);
    assert_near(points[0][0], 0.5, 0.01);
    assert_near(points[0][1], 0.5, 0.01);
}

TEST(thresholds_select_the_points_above_them) {
    const fsot_knot knots[] = {{0.1, 0}, {0.3, 2}, {0.5, 2}, {0.5, 0.5}, {0.7, 0}, {0.8, 0}, {1, 2}};
    const fsot_class class = {.knots = knots, .knot_count = 7};
    for (int step = 0; step < 14; step++) {
        Run runs[7];
        bool selected[1000] = {false};
        for (int r = fsot_class_filter(&class, step * 0.0731, 1000, runs); r--;)
            for (size_t i = runs[r].first; i < runs[r].end; i++)
                selected[i] = true;
        for (int i = 0; i < 1000; i++)
            assert_int_equal(selected[i], fsot_class_value(&class, (i + 0.5) / 1000) > 2 * step * 0.0731);
    }
}

TEST(fast_is_at_least_as_good_as_paper) {
    fsot_problem problem = four_inks(&inks, 240);
    solve(&problem, (fsot_options){.solver = FSOT_PAPER, .steps = 100}, points[0]);
    solve(&problem, (fsot_options){0}, points[1]);
    for (size_t ink = 0; ink < 4; ink++) {
        double paper = blurred_error(points[0] + 120 * ink, 60, &inks.densities[ink]);
        assert_true(paper < -9);
        assert_true(blurred_error(points[1] + 120 * ink, 60, &inks.densities[ink]) < paper);
    }
}

/* Two slabs pull one set of points. Their barycentre is the slab halfway; their mixture is both. */
TEST(transport_finds_the_barycentre) {
    const float left[] = {1, 0, 0, 0, 0}, right[] = {0, 0, 0, 0, 1};
    const fsot_density slabs[] = {{5, 1, left}, {5, 1, right}};
    const fsot_class classes[] = {{.target = &(fsot_term){0, 1}, .term_count = 1},
                                  {.target = &(fsot_term){1, 1}, .term_count = 1}};
    for (fsot_blend blend = FSOT_MIX; blend <= FSOT_TRANSPORT; blend++) {
        solve(&(fsot_problem){.point_count = 100,
                              .densities = slabs,
                              .density_count = 2,
                              .classes = classes,
                              .class_count = 2,
                              .blend = blend},
              (fsot_options){0}, points[0]);
        for (size_t i = 0; i < 100; i++)
            assert_near(fabs(points[0][2 * i] - 0.5), blend == FSOT_MIX ? 0.4 : 0, 0.11);
    }
}

TEST(thousands_of_classes_are_each_spread) {
    enum { CLASSES = 2000, EACH = 4 };
    static fsot_knot knots[CLASSES][2];
    static fsot_class classes[CLASSES];
    for (int c = 0; c < CLASSES; c++) {
        knots[c][0] = (fsot_knot){(double)c / CLASSES, 1};
        knots[c][1] = (fsot_knot){(c + 1.0) / CLASSES, 1};
        classes[c] = (fsot_class){.knots = knots[c], .knot_count = 2};
    }
    solve(&(fsot_problem){.point_count = (size_t)CLASSES * EACH,
                          .dimensions = 1,
                          .classes = classes,
                          .class_count = CLASSES},
          (fsot_options){.steps = 400, .slices = 2}, points[0]);
    for (size_t c = 0; c < CLASSES; c++) {
        qsort(points[0] + c * EACH, EACH, sizeof(float), compare_floats);
        for (int i = 0; i < EACH; i++)
            assert_near(points[0][c * EACH + i], (i + 0.5) / EACH, 0.05);
    }
}

static void check_random_problem(uint64_t seed) {
    FsotRandom random = {seed};
    fsot_problem problem = four_inks(&inks, fsot_random_below(&random, seed % 2 ? 9 : 400));
    problem.aspect = exp(10 * (fsot_random_unit(&random) - 0.5));
    problem.domain = fsot_random_below(&random, seed % 8 ? 2 : 3);
    fsot_knot curve[3] = {{0}};
    for (int i = 0; i < 3; i++)
        curve[i] = (fsot_knot){(i + fsot_random_unit(&random)) / 3, fsot_random_unit(&random)};
    if (seed % 3 == 0) {
        inks.classes[0] = (fsot_class){.knots = curve, .knot_count = 3};
        problem.density_count = 0;
        problem.class_count = 1;
        problem.dimensions = problem.domain == FSOT_DISC ? 2 : 1 + (int)fsot_random_below(&random, 8);
    }
    size_t dimensions = problem.dimensions ? problem.dimensions : 2, count = problem.point_count;
    points[0][count * dimensions] = -1;
    solve(&problem,
          (fsot_options){.seed = seed,
                         .steps = 12,
                         .slices = 8,
                         .solver = seed % 7 == 0,
                         .axis_share = seed % 5 ? 0 : 0.3},
          points[0]);
    assert_true(points[0][count * dimensions] == -1);
    for (size_t i = 0; i < count * dimensions; i++)
        assert_true(points[0][i] >= 0 && points[0][i] < 1);
    for (size_t i = 0; i < count && dimensions == 2; i++) {
        double u = points[0][2 * i], v = points[0][2 * i + 1];
        assert_true(problem.domain != FSOT_DISC || hypot(u - 0.5, v - 0.5) <= 0.5);
        if (problem.density_count && count >= 40)
            assert_true(
                inks.pixels[(4 * i + 2) / count][(int)(v * INK_SIDE) * INK_SIDE + (int)(u * INK_SIDE)] > 0);
    }
}

TEST(random_problems_keep_points_on_their_targets) {
    for (uint64_t seed = 0; seed < 90; seed++)
        check_random_problem(seed);
}

TEST(threads_do_not_change_the_points) {
    const fsot_problem problems[] = {
        four_inks(&inks, 2000), four_inks(&inks, 15000), {.point_count = 500, .dimensions = 3}};
    for (int p = 0; p < 3; p++) {
        size_t dimensions = problems[p].dimensions ? problems[p].dimensions : 2;
        size_t size = problems[p].point_count * dimensions * sizeof(float);
        solve(&problems[p], (fsot_options){.steps = 12, .threads = 1}, points[0]);
        for (int threads = 2; threads < 6; threads += 3) {
            solve(&problems[p], (fsot_options){.steps = 12, .threads = threads}, points[1]);
            assert_memory_equal(points[0], points[1], size);
        }
        solve(&problems[p], (fsot_options){.steps = 12, .seed = 1}, points[1]);
        assert_memory_not_equal(points[0], points[1], size);
    }
}

TEST(pinned_points_stay_and_free_ones_move) {
    static float mobility[600];
    fsot_problem problem = four_inks(&inks, 600);
    assert_int_equal(fsot_start(&problem, 0, points[0], NULL), FSOT_OK);
    memcpy(points[1], points[0], sizeof *points);
    for (int i = 0; i < 600; i++)
        mobility[i] = i % 3 == 0 ? 1 : 0;
    solve(&problem, (fsot_options){.warm_start = true, .mobility = mobility, .quality = FSOT_DRAFT},
          points[1]);
    for (size_t i = 0; i < 600; i++)
        assert_int_equal(points[0][2 * i] != points[1][2 * i] || points[0][2 * i + 1] != points[1][2 * i + 1],
                         i % 3 == 0);
}

static bool stop_halfway(void *last, double done) {
    assert_true(done >= *(double *)last && done <= 1);
    *(double *)last = done;
    return done < 0.5;
}

TEST(the_callback_sees_progress_and_cancels) {
    const fsot_problem problems[] = {
        {.point_count = 300}, {.point_count = 15000}, {.point_count = 300, .dimensions = 4}};
    for (int p = 0; p < 3; p++) {
        double last = 0;
        assert_int_equal(
            fsot_solve(&problems[p],
                       &(fsot_options){.steps = 12, .threads = 1, .progress = stop_halfway, .user = &last},
                       points[0], NULL),
            FSOT_CANCELLED);
        assert_near(last, 0.6, 0.1);
    }
}

static bool stop_at_call(void *calls_left, double done) {
    (void)done;
    assert_true(*(int *)calls_left > 0);
    return --*(int *)calls_left > 0;
}

/* Wherever the call is, it ends, and the callback hears no more. The sanitizers find what it would leak. */
TEST(every_solver_cancels_at_any_moment) {
    fsot_problem problems[] = {
        four_inks(&inks, 15000), {.point_count = 9000, .dimensions = 3}, {.point_count = 9000}};
    for (int p = 0; p < 3; p++)
        for (int calls = 1; calls < 150; calls += 1 + calls / 4) {
            int left = calls;
            fsot_options options = {
                .solver = p == 2 ? FSOT_PAPER : FSOT_FAST, .progress = stop_at_call, .user = &left};
            assert_int_equal(fsot_solve(&problems[p], &options, points[0], NULL), FSOT_CANCELLED);
        }
}

/* Past 16,384 points the paper solver splits its samples before it sorts them. */
TEST(the_paper_solver_sorts_long_lists) {
    enum { COUNT = 40000 };
    solve(&(fsot_problem){.point_count = COUNT, .dimensions = 1},
          (fsot_options){.solver = FSOT_PAPER, .steps = 2, .slices = 2, .skip_offset_correction = true},
          points[0]);
    qsort(points[0], COUNT, sizeof(float), compare_floats);
    for (int i = 0; i < COUNT; i++)
        assert_near(points[0][i], (i + 0.5) / COUNT, 0.005);
}

/* Along the line's normal, every point falls in one or two bins. */
TEST(points_on_a_thin_line_are_even) {
    enum { COUNT = 12000, SIDE = 2001 };
    static float column[SIDE], along[COUNT];
    column[SIDE / 2] = 1;
    solve(&(fsot_problem){.point_count = COUNT,
                          .densities = &(fsot_density){1, SIDE, column},
                          .density_count = 1},
          (fsot_options){.quality = FSOT_DRAFT}, points[0]);
    for (size_t i = 0; i < COUNT; i++)
        along[i] = points[0][2 * i];
    qsort(along, COUNT, sizeof(float), compare_floats);
    for (int i = 0; i < COUNT; i++)
        assert_near(along[i], (i + 0.5) / COUNT, 0.001);
}

/* One row of one tile holds more points than 2^31 / RANK_ONE, all in one bin. The table cancels their rank
 * but for 1% either way, so they move the right way only if it is right. */
TEST(a_rank_of_millions_does_not_overflow) {
    enum { COUNT = 1500 * POINT_CHUNK, BINS = 16, LENGTH = 32 };
    float *floats = calloc(3 * (size_t)COUNT, sizeof(float));
    int32_t *row_start = calloc(COUNT, sizeof(int32_t));
    const float ranks = (float)COUNT * RANK_ONE / 2;
    for (size_t i = 0; floats && i < COUNT; i++)
        floats[2 * (size_t)COUNT + i] = 1;

    /* They lie between bins 3 and 4, with ranks of a quarter and three quarters of the count. */
    for (int excess = -1; floats && row_start && excess <= 1; excess += 2) {
        memset(floats, 0, COUNT * sizeof(float));
        Tile tile = {.count = COUNT,
                     .padded_count = COUNT,
                     .row_count = 1,
                     .row_length = LENGTH,
                     .row_first = (int32_t[]){0, COUNT},
                     .x = floats,
                     .y = floats + COUNT,
                     .pace = floats + 2 * (size_t)COUNT,
                     .row_start = row_start,
                     .coupling = {1, (int32_t[]){0, 1}, (float[]){0}, &(Term){0, 20000 / ranks}},
                     .sources = {1, (int32_t[]){0, 0}, (float[]){0}, NULL},
                     .bias = (float[]){-20000 - 200.0F * (float)excess},
                     .slice_count = 1,
                     .slices_a_step = 1,
                     .step_count = 1,
                     .slices = &(Slice){.offset = (7 << BIN_SHIFT) / 2, .push_x = PUSH_ONE, .bins = BINS},
                     .steps = &(Step){.rate = 1, .limit_x = 5, .limit_y = 5, .quantum = 1},
                     .first_slice = (int32_t[]){0}};
        Backend cpu;
        assert_int_equal(fsot_cpu_backend(FSOT_SIMD_AUTO, &cpu, &(fsot_report){0}), FSOT_OK);
        assert_int_equal(cpu.solve(&cpu, &tile, 1, 1, NULL, &(fsot_report){0}), FSOT_OK);
        assert_near(tile.x[0], -excess, 0.01);
        assert_near(tile.x[COUNT - 1], -excess, 0.01);
    }
    free(floats);
    free(row_start);
}

/* The centres of a square's strata can form a lattice, as they do for these counts. */
TEST(a_flat_target_leaves_no_lattice) {
    for (size_t count = 2048; count <= 4096; count *= 2) {
        solve(&(fsot_problem){.point_count = count}, (fsot_options){.quality = FSOT_DRAFT}, points[0]);
        for (int across = 32; across <= 64; across += 32)
            for (int down = 0; down <= 64; down += 32) {
                double complex sum = 0;
                for (size_t i = 0; i < count; i++)
                    sum += cexp(2 * FSOT_PI * I *
                                ((double)across * points[0][2 * i] + (double)down * points[0][2 * i + 1]));
                assert_true(pow(cabs(sum), 2) < 30.0 * (double)count);
            }
    }
}

/* The error in a few of the coarsest waves, against that of random points. */
TEST(the_start_is_even_at_coarse_scales) {
    enum { COUNT = 15000 };
    assert_int_equal(fsot_start(&(fsot_problem){.point_count = COUNT}, 0, points[0], NULL), FSOT_OK);
    double power = 0;
    for (int across = 1; across <= 4; across++)
        for (int down = 1; down <= 4; down++) {
            double sum = 0;
            for (size_t i = 0; i < COUNT; i++)
                sum +=
                    2 * sin(FSOT_PI * across * points[0][2 * i]) * sin(FSOT_PI * down * points[0][2 * i + 1]);
            double exact = across % 2 && down % 2 ? 8 * COUNT / (FSOT_PI * FSOT_PI * across * down) : 0;
            power += pow(sum - exact, 2) / COUNT / 16;
        }
    assert_true(10 * log10(power) < -42);
}

TEST(hundreds_of_colours_use_bins) {
    enum { COLOURS = 200, EACH = 30 };
    static fsot_knot knots[COLOURS][2];
    static fsot_class classes[COLOURS + 1];
    for (int c = 0; c < COLOURS; c++) {
        knots[c][0] = (fsot_knot){(double)c / COLOURS, 1};
        knots[c][1] = (fsot_knot){(c + 1.0) / COLOURS, 1};
        classes[c] = (fsot_class){.knots = knots[c], .knot_count = 2};
    }
    const fsot_problem problem = {
        .point_count = (size_t)COLOURS * EACH, .classes = classes, .class_count = COLOURS + 1};
    fsot_report report;
    assert_int_equal(fsot_solve(&problem, &(fsot_options){.quality = FSOT_DRAFT}, points[0], &report),
                     FSOT_OK);
    assert_string_not_equal(report.kernels, "sorted");
    for (size_t c = 0; c < COLOURS; c += 19)
        assert_true(blurred_error(points[0] + 2 * c * EACH, EACH, &(fsot_density){1, 1, (float[]){1}}) < -12);
}

TEST(bad_problems_are_named) {
    const float nothing[] = {0}, broken[] = {NAN};
    const struct {
        fsot_problem problem;
        const char *words;
    } cases[] = {
        {{.point_count = 5, .dimensions = 9}, "dimensions"},
        {{.point_count = 5, .aspect = -1}, "aspect"},
        {{.point_count = 5, .mask = &(fsot_density){1, 1, nothing}}, "mask"},
        {{.point_count = 5, .densities = &(fsot_density){1, 1, broken}, .density_count = 1}, "not finite"},
        {{.point_count = 5,
          .classes = &(fsot_class){.target = &(fsot_term){3, 1}, .term_count = 1},
          .class_count = 1},
         "does not exist"},
        {{.point_count = 5,
          .classes = &(fsot_class){.knots = (fsot_knot[]){{1, 1}, {0, 1}}, .knot_count = 2},
          .class_count = 1},
         "order"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        fsot_report report;
        assert_int_equal(fsot_solve(&cases[i].problem, NULL, points[0], &report), FSOT_INVALID);
        assert_non_null(strstr(report.message, cases[i].words));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_1d_step_matches_hand_work),
                                       cmocka_unit_test(points_on_a_line_reach_their_bins_middles),
                                       cmocka_unit_test(one_point_finds_the_centre),
                                       cmocka_unit_test(thresholds_select_the_points_above_them),
                                       cmocka_unit_test(fast_is_at_least_as_good_as_paper),
                                       cmocka_unit_test(transport_finds_the_barycentre),
                                       cmocka_unit_test(thousands_of_classes_are_each_spread),
                                       cmocka_unit_test(random_problems_keep_points_on_their_targets),
                                       cmocka_unit_test(threads_do_not_change_the_points),
                                       cmocka_unit_test(pinned_points_stay_and_free_ones_move),
                                       cmocka_unit_test(the_callback_sees_progress_and_cancels),
                                       cmocka_unit_test(every_solver_cancels_at_any_moment),
                                       cmocka_unit_test(the_paper_solver_sorts_long_lists),
                                       cmocka_unit_test(points_on_a_thin_line_are_even),
                                       cmocka_unit_test(a_rank_of_millions_does_not_overflow),
                                       cmocka_unit_test(a_flat_target_leaves_no_lattice),
                                       cmocka_unit_test(the_start_is_even_at_coarse_scales),
                                       cmocka_unit_test(hundreds_of_colours_use_bins),
                                       cmocka_unit_test(bad_problems_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
