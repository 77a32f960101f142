/* Every vector kernel against the portable one, on random input and in whole solves. AVX-512 also runs
 * through SIMDe's emulation, so that it is checked on processors that lack it. */
#include "tests/unit/check.h"

#include "kernels/core/random.h"
#include "kernels/cpu/kernels.h"
#include "tests/unit/problems.h"

extern const CpuKernels emulated_avx512_kernels;

enum { POINTS = 256, ROWS = 5, ROW_LENGTH = 112, BINS = 96, WORDS = 16 + (ROWS + 1) * ROW_LENGTH };

typedef struct {
    Position positions[POINTS];
    int32_t row_start[POINTS], push_x[POINTS], push_y[POINTS];
    float x[POINTS], y[POINTS], mean_x[POINTS], mean_y[POINTS], square[POINTS], pace[POINTS];
    uint32_t words[WORDS], splatted[WORDS];
    float coupling[ROWS * ROWS], table[WORDS], ranks[WORDS];
    int16_t forces[WORDS];
    Slice slice;
} Bench;

static void fill(Bench *bench, uint64_t seed) {
    FsotRandom random = {seed};
    double angle = 2 * FSOT_PI * fsot_random_unit(&random);
    memset(bench, 0, sizeof *bench);
    bench->slice = (Slice){.cosine = (int16_t)(1000 * cos(angle)),
                           .sine = (int16_t)(1000 * sin(angle)),
                           .offset = 47 << BIN_SHIFT,
                           .push_x = (int16_t)(PUSH_ONE * cos(angle)),
                           .push_y = (int16_t)(PUSH_ONE * sin(angle)),
                           .bins = BINS};
    for (int i = 0; i < POINTS; i++) {
        bench->positions[i] = (Position){(int16_t)(fsot_random_below(&random, 65000) - 32500),
                                         (int16_t)(fsot_random_below(&random, 65000) - 32500)};
        bench->row_start[i] = (int32_t)fsot_random_below(&random, ROWS) * ROW_LENGTH;
        bench->pace[i] = (float)fsot_random_unit(&random);
    }
    for (int i = 0; i < ROWS * ROWS; i++)
        bench->coupling[i] = (float)fsot_random_unit(&random) / 2;
    /* Large enough that some forces saturate either way. */
    for (int i = 0; i < WORDS; i++)
        bench->table[i] = (float)(100000 * (fsot_random_unit(&random) - 0.6));
}

static void run(const CpuKernels *kernels, Bench *bench) {
    Movers movers = {POINTS,   bench->row_start, bench->pace,   bench->positions, bench->x,
                     bench->y, bench->mean_x,    bench->mean_y, bench->square};
    kernels->splat(&movers, &bench->slice, bench->words + 16);
    memcpy(bench->splatted, bench->words, sizeof bench->words);
    for (size_t row = 0; row < ROWS; row++)
        kernels->rank(bench->words + 16 + row * ROW_LENGTH, BINS, bench->ranks + row * ROW_LENGTH);
    kernels->mix(bench->coupling, bench->ranks, bench->table, ROWS, ROW_LENGTH, BINS, bench->forces);
    kernels->gather(&movers, &bench->slice, bench->forces, bench->push_x, bench->push_y);
    kernels->advance(&movers, 0, POINTS / 2, bench->push_x, bench->push_y,
                     (Step){3, 0.8F, 0.95F, 1, 2, 1000});
}

static void compare_with_portable(const CpuKernels *kernels) {
    static Bench expected, got;
    for (uint64_t seed = 0; seed < 50; seed++) {
        fill(&expected, seed);
        fill(&got, seed);
        run(&fsot_portable_kernels, &expected);
        run(kernels, &got);
        assert_memory_equal(&expected, &got, sizeof got);
    }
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

TEST(emulated_avx512_matches_portable) {
    compare_with_portable(&emulated_avx512_kernels);
}

/* At a bin's centre, a point counts 1 a bin before it, a half on it and 0 a bin after it. */
TEST(ranks_match_counting_by_hand) {
    static Bench bench, before;
    fill(&before, 7);
    fill(&bench, 7);
    run(&fsot_portable_kernels, &bench);
    for (int at = 0; at < ROWS * ROW_LENGTH; at++) {
        double rank = 0;
        for (int i = 0; i < POINTS; i++) {
            double place = project(before.positions[i], &before.slice) / (double)(1 << BIN_SHIFT);
            if (before.row_start[i] == at - at % ROW_LENGTH)
                rank += fmax(0, fmin(1, (at % ROW_LENGTH - place + 1) / 2));
        }
        if (at % ROW_LENGTH < BINS)
            assert_near(bench.ranks[at] / RANK_ONE, rank, 0.03);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(avx2_matches_portable), cmocka_unit_test(avx512_matches_portable),
        cmocka_unit_test(emulated_avx512_matches_portable), cmocka_unit_test(ranks_match_counting_by_hand)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
