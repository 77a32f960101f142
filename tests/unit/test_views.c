/* Views and sketches, against the files of the same recipes as libpng reads them. */
#include "tests/unit/check.h"

#include "tests/unit/host.h"

#include <math.h>
#include <png.h>

static Host host;
static Pool pool;

static int open_host(void **state) {
    (void)state;
    host_open(&host, cache_new(200 << 20));
    pool = (Pool){.context = &host.context};
    return 0;
}

static int close_host(void **state) {
    (void)state;
    pool_free(&pool);
    host_close(&host);
    cache_free(host.settings.cache);
    return 0;
}

static void run_for(Purpose purpose, const char *recipe, const char *const *changes) {
    host.settings.purpose = purpose;
    if (!host_run(&host, recipe, changes))
        fail_msg("%s", host.context.message);
}

typedef struct {
    int columns, rows;
    uint8_t *rgba;
} Pixels;

static Pixels read_png(const char *path) {
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(&image, path));
    image.format = PNG_FORMAT_RGBA;
    Pixels pixels = {(int)image.width, (int)image.height, pool_take(&pool, PNG_IMAGE_SIZE(image), 1)};
    assert_true(png_image_finish_read(&image, NULL, pixels.rgba, 0, NULL));
    return pixels;
}

static Pixels draw(const View *view, Viewport viewport) {
    Pixels pixels = {viewport.columns, viewport.rows,
                     pool_take(&pool, viewport.columns, 4 * (size_t)viewport.rows)};
    if (!view_draw(&host.context, view, &viewport, pixels.rgba))
        fail_msg("%s", host.context.message);
    return pixels;
}

/* Of 255, between the view and the file, over the lower right quarter of both. */
static double quarter_difference(const View *view, Pixels file, long frame) {
    const int left = file.columns / 2, top = file.rows / 2, columns = file.columns - left,
              rows = file.rows - top;
    const double across = view->width / file.columns, down = view->height / file.rows;
    const Pixels shown =
        draw(view,
             (Viewport){
                 {left * across, top * down, columns * across, rows * down}, columns, rows, frame, ALL_INKS});

    double sum = 0;
    for (int y = 0; y < rows; y++)
        for (int i = 0; i < 4 * columns; i++)
            sum +=
                abs(shown.rgba[4 * y * columns + i] - file.rgba[4 * ((top + y) * file.columns + left) + i]);
    return sum / (4.0 * columns * rows);
}

static double difference_from_file(const char *recipe, const char *const *changes, const char *ending,
                                   long frame) {
    run_for(FOR_VIEWS, recipe, changes);
    run_for(FOR_FILES, recipe, changes);
    assert_null(strstr(host.worked, "optimize"));
    assert_null(strstr(host.worked, "animate"));
    return quarter_difference(host.view, read_png(pool_print(&pool, "%s/result%s", host.folder, ending)),
                              frame);
}

TEST(a_view_shows_what_the_png_does) {
    assert_true(difference_from_file(PRINT_RECIPE, CHANGES("dots.dpi=150"), ".png", 0) < 0.05);
    assert_true(difference_from_file(PRINT_RECIPE,
                                     CHANGES("dots.dpi=150", "dots.transparent=true",
                                             "optimize.domain=toroidal", "dots.margin=0"),
                                     ".png", 0) < 0.05);
    assert_true(difference_from_file(CLIP_RECIPE, CHANGES("film.dpi=40"), "-0002.png", 2) < 0.05);
    assert_true(
        quarter_difference(host.view, read_png(pool_print(&pool, "%s/result-0002.png", host.folder)), 0) > 1);
    assert_true(difference_from_file(SCENE_RECIPE, CHANGES("sprites.pixels=300"), ".png", 0) < 0.5);
    assert_true(difference_from_file("stages: [colors, optimize: {points: 300}, plotter: {dpi: 150}]", NULL,
                                     ".png", 0) < 0.05);
    assert_true(difference_from_file("stages: [tile: {size: 8}, preview]", NULL, ".png", 0) < 0.05);
}

TEST(a_view_writes_no_file_and_outlasts_its_run) {
    run_for(FOR_VIEWS, PRINT_RECIPE, NULL);
    assert_true(host_results(&host) == 1);
    assert_int_equal(host.view->figures[0].count + host.view->figures[1].count, 150);

    const View *first = host.view;
    run_for(FOR_VIEWS, PRINT_RECIPE, NULL);
    assert_string_equal(host.worked, "");
    assert_ptr_equal(host.view, first);
}

TEST(inks_alone_multiply_to_the_whole) {
    run_for(FOR_VIEWS, PRINT_RECIPE, NULL);
    Pixels inks[3];
    for (int ink = ALL_INKS; ink < 2; ink++)
        inks[ink + 1] = draw(host.view, (Viewport){{10, 10, 30, 20}, 150, 100, 0, ink});

    assert_true(memcmp(inks[1].rgba, inks[2].rgba, 4 * (size_t)150 * 100) != 0);
    for (int i = 0; i < 4 * 150 * 100; i++)
        assert_true(abs(inks[0].rgba[i] - inks[1].rgba[i] * inks[2].rgba[i] / 255) <= 1);
}

TEST(an_original_is_whole_and_unadjusted) {
    run_for(FOR_VIEWS, PRINT_RECIPE, CHANGES("load.gamma=2", "load.invert=true"));
    assert_true(quarter_difference(host.original, read_png("samples/coffee.png"), 0) < 0.05);

    for (int turn = 0; turn < 8; turn++) {
        run_for(FOR_SKETCH, PRINT_RECIPE,
                CHANGES(pool_print(&pool, "load.rotate=%d", turn / 2 * 90),
                        pool_print(&pool, "load.mirror=%d", turn % 2)));
        const Rectangle part = host.original->picture;
        assert_true(part.x == 280 && part.y == 90 && part.width == 48 && part.height == 32);
    }
}

TEST(a_sketch_of_a_clip_is_one_frame_and_changes_no_file) {
    host.settings.sketch_frame = 2;
    run_for(FOR_SKETCH, CLIP_RECIPE, CHANGES("frames.crop=none"));
    assert_int_equal(host.view->frame_count, 1);
    assert_int_equal(host.original->frame_count, 3);
    assert_true(quarter_difference(host.original, read_png("samples/orbit/02.png"), 2) < 0.05);

    run_for(FOR_FILES, CLIP_RECIPE, CHANGES("frames.crop=none"));
    assert_string_equal(host.worked, "windows animate film ");
}

/* Of 255, between the means of blocks of about 70 dots. */
static double tone_difference(const char *recipe, const char *const *changes) {
    enum { BLOCKS = 12, BLOCK = 40, SIDE = BLOCKS * BLOCK };
    double means[BLOCKS * BLOCKS][3] = {{0}}, sum = 0;
    for (Purpose purpose = FOR_VIEWS; purpose <= FOR_SKETCH; purpose++) {
        run_for(purpose, recipe, changes);
        const Pixels pixels = draw(host.view, (Viewport){host.view->picture, SIDE, SIDE, 0, ALL_INKS});
        for (int i = 0; i < SIDE * SIDE; i++)
            for (int c = 0; c < 3; c++)
                means[i / SIDE / BLOCK * BLOCKS + i % SIDE / BLOCK][c] +=
                    (purpose == FOR_VIEWS ? 1 : -1) * pixels.rgba[4 * i + c];
    }

    for (int block = 0; block < BLOCKS * BLOCKS; block++)
        for (int c = 0; c < 3; c++)
            sum += fabs(means[block][c]);
    return sum / (3 * SIDE * SIDE);
}

TEST(a_sketch_has_the_tone_of_the_print) {
    const char *recipe = "stages: [load: {path: samples/astronaut.png}, separate, mixtures, optimize: "
                         "{points: 10k}, polish, dots]";
    assert_true(tone_difference(recipe, NULL) < 5);
    assert_true(tone_difference(recipe, CHANGES("separate.inks=black", "optimize.domain=disc")) < 5);
    assert_true(tone_difference(recipe, CHANGES("separate.inks=white,red", "separate.paper=black")) < 5);
}

TEST(a_wrong_viewport_is_refused) {
    run_for(FOR_SKETCH, PRINT_RECIPE, NULL);
    const Viewport wrong[] = {{{0, 0, 9, 9}, 0, 9, 0, 0},        {{0, 0, 9, 9}, 9000, 9000, 0, 0},
                              {{0, 0, 0, 9}, 9, 9, 0, 0},        {{NAN, 0, 9, 9}, 9, 9, 0, 0},
                              {{0, 0, 9, 9}, 9, 9, 1, ALL_INKS}, {{0, 0, 9, 9}, 9, 9, 0, 2}};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_false(view_draw(&host.context, host.view, &wrong[i], NULL));
}

#define WITH_HOST(test) cmocka_unit_test_setup_teardown(test, open_host, close_host)

int main(void) {
    const struct CMUnitTest tests[] = {WITH_HOST(a_view_shows_what_the_png_does),
                                       WITH_HOST(a_view_writes_no_file_and_outlasts_its_run),
                                       WITH_HOST(inks_alone_multiply_to_the_whole),
                                       WITH_HOST(an_original_is_whole_and_unadjusted),
                                       WITH_HOST(a_sketch_of_a_clip_is_one_frame_and_changes_no_file),
                                       WITH_HOST(a_sketch_has_the_tone_of_the_print),
                                       WITH_HOST(a_wrong_viewport_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
