/* Every vector kernel against the portable one, on random input and in whole solves, and the time of each.
 * AVX-512 also runs through SIMDe's emulation, so that it is checked on processors that lack it. */
#include "tests/unit/check.h"

#include "kernels/binned/tiling.h"
#include "kernels/core/random.h"
#include "kernels/cpu/kernels.h"
#include "kernels/polish/eye.h"
#include "tests/unit/problems.h"

#include <stdlib.h>

enum { POINTS = 1024, ROWS = 5, ROW_LENGTH = 128, BINS = 112, WORDS = ROWS * ROW_LENGTH, SLICES = 7 };

typedef struct {
    Position positions[POINT_CHUNK];
    int32_t row_start[POINT_CHUNK];
    float x[POINTS], y[POINTS], mean_x[POINTS], mean_y[POINTS], square[POINTS], pace[POINTS];
    Pushes pushes[POINTS / POINT_BLOCK];
    uint32_t words[WORDS], splatted[WORDS];
    float table[WORDS], ranks[ROW_LENGTH + WORDS];
    int16_t forces[SLICES][WORDS];
    Slice slices[SLICES];
    int32_t starts[ROWS + 1];
    float carries[ROWS];
    Term terms[ROWS * ROWS];
    int slice; /* in hand */
} Bench;

static void fill(Bench *bench, uint64_t seed) {
    FsotRandom random = {seed};
    memset(bench, 0, sizeof *bench);
    for (int i = 0; i < SLICES; i++) {
        double angle = 2 * FSOT_PI * fsot_random_unit(&random);
        bench->slices[i] = (Slice){.cosine = (int16_t)(1200 * cos(angle)),
                                   .sine = (int16_t)(1200 * sin(angle)),
                                   .offset = 54 << BIN_SHIFT,
                                   .push_x = (int16_t)(PUSH_ONE * cos(angle)),
                                   .push_y = (int16_t)(PUSH_ONE * sin(angle)),
                                   .bins = BINS};
    }
    for (int i = 0; i < POINTS; i++) {
        bench->positions[i] = (Position){(int16_t)(fsot_random_below(&random, 65000) - 32500),
                                         (int16_t)(fsot_random_below(&random, 65000) - 32500)};
        bench->row_start[i] = i * ROWS / POINTS * ROW_LENGTH;
        bench->pace[i] = (float)fsot_random_unit(&random);
    }

    for (int row = 0; row < ROWS; row++) {
        bench->starts[row + 1] = bench->starts[row] + 1 + (int32_t)fsot_random_below(&random, ROWS);
        bench->carries[row] = row % 2 ? (float)fsot_random_unit(&random) : 0;
    }
    for (int i = 0; i < ROWS * ROWS; i++)
        bench->terms[i] = (Term){(int32_t)fsot_random_below(&random, ROWS) * ROW_LENGTH,
                                 (float)(fsot_random_unit(&random) - 0.5) / 8};
    /* Large enough that some forces saturate either way. */
    for (int i = 0; i < WORDS; i++)
        bench->table[i] = (float)(100000 * (fsot_random_unit(&random) - 0.5));
}

static Movers movers_of(Bench *bench) {
    return (Movers){bench->row_start, bench->pace,   bench->positions, bench->x,
                    bench->y,         bench->mean_x, bench->mean_y,    bench->square};
}

static void splat(const CpuKernels *kernels, void *user) {
    Bench *bench = user;
    const Movers movers = movers_of(bench);
    kernels->splat(&movers, 0, POINTS, &bench->slices[bench->slice], bench->words);
}

static void rank(const CpuKernels *kernels, void *user) {
    Bench *bench = user;
    for (size_t at = 0; at < WORDS; at += ROW_LENGTH)
        kernels->rank(bench->words + at, BINS, bench->ranks + at, bench->ranks + ROW_LENGTH + at);
}

static void mix(const CpuKernels *kernels, void *user) {
    Bench *bench = user;
    kernels->mix(&(Blend){ROWS, bench->starts, bench->carries, bench->terms}, bench->ranks + ROW_LENGTH,
                 bench->table, ROW_LENGTH, BINS, bench->forces[bench->slice]);
}

static void gather(const CpuKernels *kernels, void *user) {
    Bench *bench = user;
    const Movers movers = movers_of(bench);
    for (int first = 0; first < POINTS; first += POINT_BLOCK)
        kernels->gather(&movers, first, &(Forces){SLICES, bench->slices, *bench->forces, WORDS},
                        &bench->pushes[first / POINT_BLOCK]);
}

static void step(const CpuKernels *kernels, void *user) {
    Bench *bench = user;
    const Movers movers = movers_of(bench);
    for (int first = 0; first < POINTS; first += POINT_BLOCK)
        kernels->advance(&movers, first, &bench->pushes[first / POINT_BLOCK],
                         &(Step){3, 0.8F, 0.95F, 1, 2, 1000});
}

static void run(const CpuKernels *kernels, Bench *bench) {
    for (int slice = 0; slice < SLICES; slice++) {
        bench->slice = slice;
        splat(kernels, bench);
        memcpy(bench->splatted, bench->words, sizeof bench->words);
        rank(kernels, bench);
        mix(kernels, bench);
    }
    gather(kernels, bench);
    step(kernels, bench);
}

/* A whole chunk at the far end of one bin fills both parts of its word. */
static void check_a_full_bin(const CpuKernels *kernels) {
    static Bench bench;
    memset(&bench, 0, sizeof bench);
    const Movers movers = movers_of(&bench);
    kernels->splat(&movers, 0, POINT_CHUNK, &(Slice){.offset = (8 << BIN_SHIFT) - 1}, bench.words);
    assert_int_equal(count_in(bench.words[7]), POINT_CHUNK);

    kernels->rank(bench.words, BINS, bench.ranks, bench.ranks);
    const double shares[] = {0, 0.5 / 256, 0.5 + 0.5 / 256, 1};
    for (int i = 0; i < 4; i++)
        assert_near(bench.ranks[6 + i] / RANK_ONE, POINT_CHUNK * shares[i], 0);
}

static void compare_with_portable(const CpuKernels *kernels) {
    static Bench expected, got;
    for (uint64_t seed = 0; seed < 20; seed++) {
        fill(&expected, seed);
        fill(&got, seed);
        run(&fsot_portable_kernels, &expected);
        run(kernels, &got);
        assert_memory_equal(&expected, &got, sizeof got);
    }
    check_a_full_bin(kernels);
}

/* A torus has halos, so whole solves cover the table kernel as well. */
static void compare_solves(fsot_simd simd) {
    static Inks inks;
    static float points[2][2 * 500];
    fsot_problem problem = four_inks(&inks, 500);
    problem.domain = FSOT_TOROIDAL;
    for (int i = 0; i < 2; i++)
        assert_int_equal(
            fsot_solve(&problem,
                       &(fsot_options){.simd = i ? simd : FSOT_SIMD_PORTABLE, .quality = FSOT_DRAFT},
                       points[i], NULL),
            FSOT_OK);
    assert_memory_equal(points[0], points[1], sizeof *points);
}

static void check_level(fsot_simd simd) {
    const CpuKernels *kernels = fsot_cpu_kernels(simd);
    if (!kernels) {
        print_message("this processor lacks the instructions\n");
        skip();
        return;
    }
    compare_with_portable(kernels);
    compare_solves(simd);
}

TEST(avx2_matches_portable) {
    check_level(FSOT_SIMD_AVX2);
}

TEST(avx512_matches_portable) {
    check_level(FSOT_SIMD_AVX512);
}

#ifdef __x86_64__
extern const CpuKernels emulated_avx512_kernels;

TEST(emulated_avx512_matches_portable) {
    compare_with_portable(&emulated_avx512_kernels);
}
#endif

/* At a bin's centre, a point counts 1 a bin before it, a half on it and 0 a bin after it.
 * Places are cut to 1/256 of a bin, and after that nothing is rounded. */
TEST(ranks_match_counting_by_hand) {
    static Bench bench;
    fill(&bench, 7);
    splat(&fsot_portable_kernels, &bench);
    rank(&fsot_portable_kernels, &bench);
    for (int at = 0; at < WORDS; at++) {
        double rank = 0;
        for (int i = 0; i < POINTS; i++) {
            double place = project(bench.positions[i], bench.slices) / (double)(1 << BIN_SHIFT);
            place = floor(place * FRACTION_ONE) / FRACTION_ONE;
            if (bench.row_start[i] <= at)
                rank += fmax(0, fmin(1, (at % ROW_LENGTH - place + 1) / 2));
        }
        if (at % ROW_LENGTH < BINS)
            assert_near(bench.ranks[ROW_LENGTH + at] / RANK_ONE, rank, 1e-6);
    }
    check_a_full_bin(&fsot_portable_kernels);
}

static void hold_up_one_set(const CpuKernels *kernels, void *slow_set) {
    double until = fsot_seconds() + (kernels == slow_set ? 0.01 : 0);
    while (fsot_seconds() < until)
        continue;
}

TEST(auto_keeps_the_faster_set) {
    const CpuKernels *widest = fsot_cpu_kernels(FSOT_SIMD_AVX512),
                     *narrower = fsot_cpu_kernels(FSOT_SIMD_AVX2);
    if (!widest) {
        skip();
        return;
    }
    assert_ptr_equal(fsot_fastest_kernels(FSOT_SIMD_AUTO, hold_up_one_set, (void *)widest), narrower);
    assert_ptr_equal(fsot_fastest_kernels(FSOT_SIMD_AUTO, hold_up_one_set, (void *)narrower), widest);
    assert_ptr_equal(fsot_fastest_kernels(FSOT_SIMD_AVX512, hold_up_one_set, (void *)widest), widest);
}

static void print_time(const char *name, KernelTrial trial, void *user, double units, const char *unit) {
    print_message("%-9s", name);
    for (fsot_simd simd = FSOT_SIMD_PORTABLE; simd <= FSOT_SIMD_AVX512; simd++) {
        const CpuKernels *kernels = fsot_cpu_kernels(simd);
        if (kernels)
            print_message(" %s %6.2f", kernels->name, 1e9 * fsot_time_kernels(kernels, trial, user) / units);
    }
    print_message("  ns %s\n", unit);
}

typedef struct {
    Tile tile;
    float *room;
} Tabling;

static void tabulate(const CpuKernels *kernels, void *user) {
    const Tabling *tabling = user;
    const Tile *tile = &tabling->tile;
    kernels->tabulate(tile, &tile->slices[1], tabling->room, tabling->room + tabulate_scratch(tile));
}

static void time_tables(void) {
    static Inks inks;
    static float points[2 * 9000];
    const fsot_problem problem = four_inks(&inks, 9000);
    SolveTask task = {.report = &(fsot_report){0}, .progress = &(Progress){0}, .points = points};
    Groups groups = {0};
    Tiling tiling = {0};
    const Sweep sweep = {.tile_points = 1000,
                         .steps = 1,
                         .slices = 8,
                         .paces = &(Step){0},
                         .bins_a_spacing = 2,
                         .cell = 1,
                         .force_range = 1,
                         .halo = 4};
    Tabling tabling = {0};
    if (fsot_task_open(&task, &problem, NULL) == FSOT_OK && fsot_begin_points(&task, &groups) == FSOT_OK &&
        fsot_tiling_build(&tiling, &task, &groups, &sweep) &&
        fsot_tile_prepare(&tabling.tile, &(Survey){&task, &groups, NULL, &sweep, &tiling}, 0))
        tabling.room =
            calloc(tabulate_scratch(&tabling.tile) + 4 * (size_t)tabling.tile.row_length, sizeof(float));
    if (tabling.room)
        print_time("tabulate", tabulate, &tabling, tabling.tile.count, "a point and direction");

    free(tabling.room);
    fsot_tile_free(&tabling.tile);
    fsot_tiling_free(&tiling);
    fsot_groups_free(&groups);
    fsot_task_close(&task);
}

typedef struct {
    Eye eye;
    Dots dots;
    Overprints overprints;
} Judging;

static void judge(const CpuKernels *kernels, void *user) {
    Judging *judging = user;
    judging->eye.kernels = kernels->polish;
    fsot_eye_judge(&judging->eye, &judging->overprints, &judging->dots);
}

static void time_polishing(void) {
    enum { NODES = 64, DOTS = NODES * NODES / 4 };
    static float x[DOTS], y[DOTS], radii[DOTS];
    static uint8_t inks[DOTS];
    static Judging judging = {.dots = {DOTS, x, y, radii, inks, NULL}, .overprints.rows = 2};
    for (int i = 0; i < DOTS; i++) {
        x[i] = (float)(fmod(i * FSOT_GOLDEN, 1) * NODES * SAMPLES_A_NODE);
        y[i] = (float)i * NODES * SAMPLES_A_NODE / DOTS;
        radii[i] = 10;
    }

    if (fsot_eye_open(&judging.eye, NULL, &(Vision){16, 0.5, {1, 1, 1, 1}, {1, 1, 1, 1}}, NODES, NODES, 12,
                      1)) {
        fsot_eye_set_window(&judging.eye, NODES, NODES);
        print_time("polish", judge, &judging, DOTS, "a dot and step");
    }
    free(judging.eye.memory);
}

/* No test: times vary too much to assert. A slow version shows here at once. */
static void print_times(void) {
    static Bench bench;
    fill(&bench, 0);
    print_time("splat", splat, &bench, POINTS, "a point and slice");
    print_time("rank", rank, &bench, ROWS * BINS, "a bin");
    print_time("mix", mix, &bench, ROWS * BINS, "a bin");
    print_time("gather", gather, &bench, POINTS * SLICES, "a point and slice");
    print_time("advance", step, &bench, POINTS, "a point");
    time_tables();
    time_polishing();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(avx2_matches_portable), cmocka_unit_test(avx512_matches_portable),
#ifdef __x86_64__
        cmocka_unit_test(emulated_avx512_matches_portable),
#endif
        cmocka_unit_test(ranks_match_counting_by_hand), cmocka_unit_test(auto_keeps_the_faster_set)};
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    print_times();
    return failures;
}
