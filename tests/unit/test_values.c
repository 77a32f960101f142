/* The pipeline's readers and small algorithms. */
#include "tests/unit/check.h"

#include "kernels/core/random.h"
#include "pipeline/base/neighbours.h"
#include "pipeline/base/sort.h"
#include "pipeline/formats/tables/points_csv.h"

static Context context;

TEST(counts_are_read_as_people_write_them) {
    const char *same[] = {"100000",  "100k",    "100K", "100 k",   "100_000", "1e5",
                          "100,000", "100 000", "0.1M", "+100000", "100000.0"};
    const char *refused[] = {"",    "k",   "1.5",   "100.000", "1,5",  "1,500k", "0x10",
                             "nan", "inf", "1e999", "10 dots", "1__0", "5%"};
    double count;
    for (size_t i = 0; i < COUNT_OF(same); i++) {
        assert_true(parse_count(&context, same[i], &count));
        assert_near(count, 100000, 0);
    }
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_false(parse_count(&context, refused[i], &count));
}

TEST(lengths_and_pages_have_their_true_sizes) {
    const char *inches[] = {"25.4mm", "25.4 MM", "2.54cm", "1in", "1\"", "72pt", "0.0254m"};
    double length;
    for (size_t i = 0; i < COUNT_OF(inches); i++) {
        assert_true(parse_length(&context, inches[i], &length));
        assert_near(length, 25.4, 1e-9);
    }
    assert_false(parse_length(&context, "210", &length));
    assert_non_null(strstr(context.message, "unit"));
    assert_false(parse_length(&context, "2,5mm", &length));
    assert_non_null(strstr(context.message, "comma"));

    const char *times[] = {"1h 2min 5.5s", "62m5.5s", "1 hour 125.5 s", "3725.5",
                           "3725.5 s",     "62:05.5", "1:02:05.5"},
               *not_times[] = {"1:60", "1:", "1:2:3:4", "2 days", "2min 1h", "1h 2 3", "-1:30"};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        assert_true(parse_time(&context, times[i], &length));
        assert_near(length, 3725.5, 1e-9);
    }
    for (size_t i = 0; i < COUNT_OF(not_times); i++)
        assert_false(parse_time(&context, not_times[i], &length));

    Page page;
    const char *letters[] = {"letter landscape", "11x8.5in", "279.4mm x 8.5 in"};
    for (size_t i = 0; i < COUNT_OF(letters); i++) {
        assert_true(parse_page(&context, letters[i], &page));
        assert_near(page.width, 279.4, 1e-9);
        assert_near(page.height, 215.9, 1e-9);
    }
}

static void check_round_trip(uint64_t seed) {
    static Palette palette;
    static Style style;
    static const char *const names[] = {"plain", "with, comma", "\"quoted\"", "=1+1", "'tis", "grün; blau"};
    enum { COUNT = 60 };
    FsotRandom random = {seed};
    float coordinates[2 * COUNT];
    uint8_t groups[COUNT];
    Points points = {.count = COUNT,
                     .dimensions = 2,
                     .coordinates = coordinates,
                     .groups = groups,
                     .aspect = fsot_random_between(&random, 0.2, 5),
                     .dot_area = fsot_random_between(&random, 1e-4, 1e-2)},
           read;
    palette_default(&palette, COUNT_OF(names));
    for (size_t i = 0; i < COUNT; i++) {
        coordinates[2 * i] = (float)fsot_random_unit(&random);
        coordinates[2 * i + 1] = (float)fsot_random_unit(&random);
        groups[i] = (uint8_t)(i * COUNT_OF(names) / COUNT);
        snprintf(palette.inks[groups[i]].name, INK_NAME_SIZE, "%s", names[groups[i]]);
    }
    assert_true(style_begin(&context, &style, &palette, &(Layout){.width = 200, .margin = 7}, points.aspect));
    MemoryFile memory;
    assert_true(memory_file_open(&memory));
    csv_put_header(memory.file, &points, &style, NO_FRAME);
    assert_true(csv_put_rows(&context, memory.file, &points, &style, NO_FRAME));
    assert_true(memory_file_close(&memory));
    Bytes bytes = {memory.bytes, memory.size};

    Pool pool = {.context = &context};
    assert_true(points_parse_csv(&pool, &pool, &bytes, 0, &read));
    assert_int_equal(read.count, COUNT);
    assert_memory_equal(read.groups, groups, COUNT);
    for (int i = 0; i < 2 * COUNT; i++)
        assert_near(read.coordinates[i], coordinates[i], 1e-8);
    assert_near(read.aspect / points.aspect, 1, 1e-4);
    assert_near(read.dot_area / points.dot_area, 1, 1e-3);
    for (int ink = 0; ink < palette.count; ink++) {
        assert_string_equal(read.palette->inks[ink].name, names[ink]);
        assert_int_equal(colour_to_hex(read.palette->inks[ink].colour),
                         colour_to_hex(palette.inks[ink].colour));
    }
    pool_free(&pool);
    free(bytes.data);
}

TEST(points_survive_the_csv) {
    for (uint64_t seed = 0; seed < 100; seed++)
        check_round_trip(seed);
}

TEST(the_tree_finds_what_brute_force_does) {
    enum { COUNT = 300 };
    FsotRandom random = {1};
    Vec2 spots[COUNT];
    for (int i = 0; i < COUNT; i++)
        spots[i] = (Vec2){(float)fsot_random_unit(&random), (float)floor(5 * fsot_random_unit(&random)) / 5};
    Neighbours tree;
    Pool pool = {.context = &context};
    assert_true(neighbours_build(&pool, &tree, spots, COUNT));
    for (int taken = 0; taken < COUNT; neighbours_take(&tree, taken++)) {
        Vec2 near = {(float)fsot_random_unit(&random), (float)fsot_random_unit(&random)};
        float least = INFINITY;
        for (int i = taken; i < COUNT; i++)
            least = fminf(least, hypotf(spots[i].x - near.x, spots[i].y - near.y));
        Found found;
        assert_int_equal(neighbours_find(&tree, near, 1, &found), 1);
        assert_near(found.distance, least, 1e-6);
    }
    pool_free(&pool);
}

static int compare_numbers(const void *left, const void *right) {
    return *(const int *)left - *(const int *)right;
}

TEST(long_lists_sort_as_qsort_has_them) {
    enum { COUNT = 300001 };
    static int ours[COUNT], theirs[COUNT];
    FsotRandom random = {2};
    for (int i = 0; i < COUNT; i++)
        ours[i] = theirs[i] = (int)(fsot_random_unit(&random) * 100000);
    qsort(theirs, COUNT, sizeof(int), compare_numbers);
    assert_true(sort_items(&context, ours, COUNT, sizeof(int), compare_numbers));
    assert_memory_equal(ours, theirs, sizeof ours);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(counts_are_read_as_people_write_them),
                                       cmocka_unit_test(lengths_and_pages_have_their_true_sizes),
                                       cmocka_unit_test(points_survive_the_csv),
                                       cmocka_unit_test(long_lists_sort_as_qsort_has_them),
                                       cmocka_unit_test(the_tree_finds_what_brute_force_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
