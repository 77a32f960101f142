/* fsot_polish, judged by a brute-force drawing. */
#include "tests/unit/check.h"

#include "kernels/core/random.h"
#include "kernels/fsot.h"

/* Enough points for several patches. */
enum { COUNT = 5000, SIDE = 32, RASTER = 420 };

typedef struct {
    fsot_print print;
    float picture[SIDE * SIDE][3], overprints[1 << FSOT_MAX_INKS][3];
    uint8_t inks[COUNT];
    float points[COUNT][2], scales[COUNT];
} Job;

static Job job, other;

/* Random dots of black inks, that should show a flat grey. */
static void begin(Job *own, int inks, fsot_domain domain) {
    const double load = 0.3;
    FsotRandom random = {7};
    *own = (Job){.print = {.point_count = COUNT,
                           .inks = own->inks,
                           .dot_area = load / COUNT,
                           .ink_count = inks,
                           .overprints = own->overprints[0],
                           .width = SIDE,
                           .height = SIDE,
                           .picture = own->picture[0],
                           .domain = domain}};
    for (int c = 0; c < 3; c++) {
        own->overprints[0][c] = 1;
        for (int i = 0; i < SIDE * SIDE; i++)
            own->picture[i][c] = (float)(1 - load);
    }

    for (int i = 0; i < COUNT; i++) {
        own->inks[i] = (uint8_t)(i % inks);
        for (int axis = 0; axis < 2; axis++)
            own->points[i][axis] = (float)(0.9999 * fsot_random_unit(&random));
    }
}

static fsot_status polish(Job *own, fsot_options options) {
    options.quality = FSOT_DRAFT;
    return fsot_polish(&own->print, &options, own->points[0], own->scales, NULL);
}

typedef struct {
    double mean, deviation;
} Cover;

/* How much of each square of 3 by 3 spacings the dots cover. */
static Cover cover_of(const Job *own) {
    enum { BLOCK = 20, BLOCKS = RASTER / BLOCK };
    static bool covered[RASTER][RASTER];
    memset(covered, 0, sizeof covered);
    for (int i = 0; i < COUNT; i++) {
        double radius = RASTER * sqrt(own->print.dot_area / M_PI) * (own->scales[i] > 0 ? own->scales[i] : 1);
        double x = RASTER * own->points[i][0], y = RASTER * own->points[i][1];
        for (int row = (int)y - 8; row <= (int)y + 8; row++)
            for (int column = (int)x - 8; column <= (int)x + 8; column++)
                if (hypot(column + 0.5 - x, row + 0.5 - y) < radius)
                    covered[(row + RASTER) % RASTER][(column + RASTER) % RASTER] = true;
    }

    double shares[BLOCKS * BLOCKS] = {0}, mean = 0, square = 0;
    for (int y = 0; y < RASTER; y++)
        for (int x = 0; x < RASTER; x++)
            shares[y / BLOCK * BLOCKS + x / BLOCK] += covered[y][x] / (double)(BLOCK * BLOCK);
    for (int i = 0; i < BLOCKS * BLOCKS; i++) {
        mean += shares[i] / (BLOCKS * BLOCKS);
        square += shares[i] * shares[i] / (BLOCKS * BLOCKS);
    }
    return (Cover){mean, sqrt(square - mean * mean)};
}

TEST(noise_becomes_an_even_tone) {
    for (int inks = 1; inks <= FSOT_MAX_INKS; inks++) {
        begin(&job, inks, inks % 2 ? FSOT_TOROIDAL : FSOT_BOUNDED);
        Cover before = cover_of(&job);
        assert_int_equal(polish(&job, (fsot_options){0}), FSOT_OK);
        Cover after = cover_of(&job);
        assert_near(before.mean, 1 - exp(-0.3), 0.005);
        assert_near(after.mean, 0.3, 0.01);
        assert_true(after.deviation < 0.5 * before.deviation);
    }
}

TEST(sizes_make_up_for_too_little_ink) {
    begin(&job, 1, FSOT_TOROIDAL);
    job.print.dot_area *= 0.7;
    job.print.least_scale = 0.9;
    job.print.most_scale = 1.4;
    assert_int_equal(polish(&job, (fsot_options){0}), FSOT_OK);
    assert_near(cover_of(&job).mean, 0.3, 0.01);
    for (int i = 0; i < COUNT; i++)
        assert_near(job.scales[i], 1.15, 0.2501);
}

TEST(threads_and_instruction_sets_change_no_bit) {
    for (int inks = 1; inks <= 5; inks += 2) {
        for (fsot_simd simd = FSOT_SIMD_PORTABLE; simd <= FSOT_SIMD_AVX512; simd++) {
            Job *own = simd == FSOT_SIMD_PORTABLE ? &job : &other;
            begin(own, inks, inks == 3 ? FSOT_TOROIDAL : FSOT_BOUNDED);
            own->print.most_scale = 1.2;
            own->print.aspect = 2.5;
            own->print.plate_shift = inks == 3 ? 2 : 0;
            fsot_status status =
                polish(own, (fsot_options){.simd = simd, .threads = 2 * simd - 1, .steps = 6});
            if (status == FSOT_UNAVAILABLE)
                continue;
            assert_int_equal(status, FSOT_OK);
            assert_memory_equal(own->points, job.points, sizeof job.points);
            assert_memory_equal(own->scales, job.scales, sizeof job.scales);
        }
    }
}

/* The picture asks for ink everywhere, so only the mask holds the dots back. */
TEST(dots_stay_within_a_mask) {
    const float values[] = {1, 0};
    const fsot_density left = {2, 1, values};
    begin(&job, 1, FSOT_BOUNDED);
    for (int i = 0; i < COUNT; i++)
        job.points[i][0] /= 2;
    job.print.mask = &left;
    assert_int_equal(polish(&job, (fsot_options){0}), FSOT_OK);
    for (int i = 0; i < COUNT; i++)
        assert_true(job.points[i][0] < 0.5);
}

static bool stop_half_way(void *user, double done) {
    (void)user;
    return done < 0.5;
}

TEST(it_can_be_cancelled) {
    begin(&job, 1, FSOT_BOUNDED);
    assert_int_equal(polish(&job, (fsot_options){.progress = stop_half_way, .threads = 1}), FSOT_CANCELLED);
}

static void assert_refused(const char *cause) {
    fsot_report report;
    assert_int_equal(fsot_polish(&job.print, NULL, job.points[0], NULL, &report), FSOT_INVALID);
    assert_non_null(strstr(report.message, cause));
    begin(&job, 2, FSOT_BOUNDED);
}

TEST(bad_arguments_are_named) {
    begin(&job, 2, FSOT_BOUNDED);
    job.print.ink_count = 9;
    assert_refused("1 to 8 inks");
    job.inks[COUNT - 1] = 2;
    assert_refused("does not exist");
    job.picture[5][1] = NAN;
    assert_refused("picture");
    job.points[9][1] = 1;
    assert_refused("[0, 1)");
    job.print.most_scale = 2;
    assert_refused("array of scales");
    job.print.least_scale = 1.5;
    assert_refused("least scale");
    job.print.dot_area = -1;
    assert_refused("dot area");
    assert_int_equal(fsot_polish(NULL, NULL, NULL, NULL, NULL), FSOT_INVALID);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(noise_becomes_an_even_tone),
                                       cmocka_unit_test(sizes_make_up_for_too_little_ink),
                                       cmocka_unit_test(threads_and_instruction_sets_change_no_bit),
                                       cmocka_unit_test(dots_stay_within_a_mask),
                                       cmocka_unit_test(it_can_be_cancelled),
                                       cmocka_unit_test(bad_arguments_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
