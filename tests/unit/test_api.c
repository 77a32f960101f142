/* The contracts of dotwork.h. */
#include "tests/unit/job_checks.h"

#include "tests/unit/host.h"

#include <locale.h>
#include <string.h>

enum { WIDTH = 60, HEIGHT = 40 };

static dotwork_job *job;
static dotwork_cache *cache;
static char heard[4096];
static const char *refused;

static void hear(void *user, dotwork_note kind, const char *text) {
    (void)user;
    if (kind != DOTWORK_STAGE_DONE)
        append_to(heard, sizeof heard, text, "\n");
}

static const char *check_path(void *user, const char *path) {
    (void)user;
    return refused && strstr(path, refused) ? "not yours" : NULL;
}

static int open_job(void **state) {
    (void)state;
    cache = dotwork_cache_new(100 << 20);
    job = dotwork_new(&(dotwork_host){.cache = cache, .note = hear, .check_path = check_path});
    *heard = 0;
    refused = NULL;
    return !job;
}

static int close_job(void **state) {
    (void)state;
    dotwork_free(job);
    dotwork_cache_free(cache);
    return 0;
}

/* White, with one black half. It lasts until the next call. */
static dotwork_pixels half_black(bool is_left) {
    static uint8_t samples[HEIGHT][WIDTH];
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            samples[y][x] = (x < WIDTH / 2) == is_left ? 0 : 255;
    return (dotwork_pixels){WIDTH, HEIGHT, .colours = 1, .samples = samples};
}

static void open_small(const char *recipe) {
    assert_done(dotwork_open(job, recipe));
    assert_done(dotwork_set(job, "points", "200"));
    assert_done(dotwork_set(job, "quality", "draft"));
}

static void give_half(bool is_left) {
    const dotwork_pixels pixels = half_black(is_left);
    assert_done(dotwork_give_pixels(job, "image", &pixels));
}

static const dotwork_column *column_of(size_t file, const char *name, size_t *row_count) {
    const dotwork_column *columns;
    size_t count;
    assert_done(dotwork_columns(job, file, &columns, &count, row_count));
    for (size_t i = 0; i < count; i++)
        if (!strcmp(columns[i].name, name))
            return &columns[i];
    fail_msg("no column %s", name);
    abort();
}

static double mean_of(size_t file, const char *name) {
    size_t count;
    const double *numbers = column_of(file, name, &count)->numbers;
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += numbers[i];
    return sum / (double)count;
}

TEST(points_follow_each_new_picture_despite_the_cache) {
    open_small("mono");
    for (int turn = 0; turn < 3; turn++) {
        give_half(turn % 2 == 0);
        assert_done(dotwork_run(job, DOTWORK_POINTS));
        assert_near(mean_of(0, "u"), turn % 2 ? 0.75 : 0.25, 0.02);
    }

    size_t count;
    assert_string_equal(column_of(0, "ink", &count)->texts[199], "black");
    assert_int_equal(count, 200);
    assert_string_equal(dotwork_file(job, 0, NULL, NULL), "mono.csv");
    assert_null(dotwork_file(job, 1, NULL, NULL));
    assert_contains(heard, "wrote mono.csv");
}

TEST(bytes_are_the_files_on_disk_and_a_cached_run_lists_them_too) {
    Host disk;
    host_open(&disk, NULL);
    open_small("cmyk");
    give_half(true);
    assert_done(dotwork_set(job, "formats", "csv,svg,plate-svg"));
    assert_done(dotwork_set(job, "out", disk.folder));
    assert_done(dotwork_run(job, DOTWORK_FILES));
    assert_done(dotwork_run(job, DOTWORK_FILES));
    const void *bytes;
    assert_contains(dotwork_file(job, 2, &bytes, NULL), disk.folder);
    assert_null(bytes);

    assert_done(dotwork_run(job, DOTWORK_BYTES));
    uint64_t sum = 1;
    size_t size;
    for (size_t i = 0; dotwork_file(job, i, NULL, NULL); i++) {
        const char *name = dotwork_file(job, i, &bytes, &size);
        sum += hash_bytes(hash_bytes(0, name, strlen(name)), bytes, size);
    }
    assert_true(sum == host_results(&disk));
    assert_misuse(dotwork_columns(job, 2, &(const dotwork_column *){0}, &size, &size), "no CSV");
    host_close(&disk);
}

TEST(a_view_and_its_original_outlast_their_job) {
    open_small("mono");
    give_half(true);
    assert_done(dotwork_set(job, "margin", "0"));
    assert_done(dotwork_run(job, DOTWORK_VIEWS));
    dotwork_view *views[] = {dotwork_view_take(job, 0, false), dotwork_view_take(job, 0, true)};
    assert_null(dotwork_view_take(job, 1, false));
    dotwork_free(job);

    job = dotwork_new(NULL);
    for (int i = 0; i < 2; i++) {
        dotwork_viewport viewport = {.columns = 30};
        const uint8_t *pixels;
        assert_done(dotwork_draw(job, views[i], &viewport, &pixels));
        assert_int_equal(viewport.rows, 20);
        assert_true(pixels[4 * (size_t)(10 * 30 + 5)] < 100 && pixels[4 * (size_t)(10 * 30 + 25)] == 255);
        assert_misuse(dotwork_draw(job, views[i], &(dotwork_viewport){.columns = 9, .only_ink = 2}, &pixels),
                      "no ink 2");
        dotwork_view_free(views[i]);
    }
}

TEST(a_sketch_gives_way_to_a_result_that_is_cached) {
    const char *text;
    open_small("mono");
    give_half(true);
    for (int turn = 0; turn < 2; turn++) {
        assert_done(dotwork_run(job, DOTWORK_SKETCH));
        assert_done(dotwork_describe(job, "result", NULL, &text));
        assert_contains(text, turn ? "\"sketch\":false" : "\"sketch\":true");
        assert_done(dotwork_run(job, DOTWORK_VIEWS));
    }
}

static const char *get_frame(void *last_good, int64_t frame, dotwork_pixels *pixels) {
    *pixels = half_black(frame < 2);
    return frame > *(int *)last_good ? "the camera is gone" : NULL;
}

TEST(frames_come_from_the_host_at_their_own_rate) {
    int last_good = 3;
    open_small("animation");
    assert_done(dotwork_give_frames(job, "frames", &(dotwork_frames){4, 8, get_frame, .user = &last_good}));
    assert_done(dotwork_set(job, "formats", "svg-frames"));
    assert_done(dotwork_run(job, DOTWORK_BYTES));
    assert_non_null(dotwork_file(job, 3, NULL, NULL));
    assert_null(dotwork_file(job, 4, NULL, NULL));

    /* The second half alone is black on the right. */
    assert_done(dotwork_set(job, "frames.start", "0.25"));
    assert_done(dotwork_run(job, DOTWORK_POINTS));
    assert_near(mean_of(0, "u"), 0.75, 0.03);

    last_good = 2;
    assert_int_equal(dotwork_run(job, DOTWORK_POINTS), DOTWORK_FAILED);
    assert_contains(dotwork_message(job), "frame 3: the camera is gone");
    assert_null(dotwork_file(job, 0, NULL, NULL));
}

TEST(a_mesh_is_covered_and_a_broken_one_is_refused) {
    const float positions[] = {0, 5, 0, 0, 5, 3, 3, 5, 0};
    dotwork_mesh mesh = {3, 1, positions, .triangles = (const uint32_t[]){0, 1, 2}};
    open_small("surface");
    assert_done(dotwork_give_mesh(job, "mesh", &mesh));
    assert_done(dotwork_run(job, DOTWORK_POINTS));
    assert_near(mean_of(0, "x"), 1, 0.03);
    assert_near(mean_of(0, "y"), 5, 1e-6);

    assert_done(dotwork_open(job, "mono"));
    assert_done(dotwork_give_mesh(job, "image", &mesh));
    assert_misuse(dotwork_run(job, DOTWORK_CHECK), "--image does not take a mesh");
    mesh.triangles = (const uint32_t[]){0, 1, 3};
    assert_misuse(dotwork_give_mesh(job, "image", &mesh), "--image: a face names a vertex");
}

TEST(a_recipe_may_be_a_tree) {
    const dotwork_node keys[] = {{.text = "points"}, {.text = "30"}};
    const dotwork_node solver[] = {{.text = "optimize"}, {DOTWORK_MAP, .items = keys, .count = 2}};
    const dotwork_node stages[] = {
        {.text = "colors"}, {DOTWORK_MAP, .items = solver, .count = 2}, {.text = "dots"}};
    const dotwork_node root[] = {{.text = "stages"}, {DOTWORK_LIST, .items = stages, .count = 3}};
    assert_done(dotwork_open_tree(job, &(dotwork_node){DOTWORK_MAP, .items = root, .count = 2}, "mine.yaml"));
    assert_done(dotwork_run(job, DOTWORK_POINTS));

    size_t count;
    column_of(0, "radius", &count);
    assert_int_equal(count, 30);
    assert_misuse(dotwork_open_tree(job, root, "mine.yaml"), "mine.yaml: a recipe needs 'stages:'");
    assert_misuse(dotwork_run(job, DOTWORK_CHECK), "no recipe is open");
}

TEST(flags_are_set_and_got_and_a_wrong_one_changes_nothing) {
    const char *words[] = {"a.png", "--points", "5k", "--invert", "b.png", "--seed=7"};
    int count, is_set;
    assert_done(dotwork_open(job, "cmyk"));
    assert_done(dotwork_set_words(job, 6, words, &count));
    assert_true(count == 2 && !strcmp(words[0], "a.png") && !strcmp(words[1], "b.png"));
    assert_string_equal(dotwork_get(job, "invert", &is_set), "true");
    assert_true(is_set);
    assert_string_equal(dotwork_get(job, "job.name", &is_set), "cmyk");
    assert_false(is_set);
    assert_null(dotwork_get(job, "seed", NULL));

    assert_misuse(dotwork_set(job, "seed", "x"), "--seed: ");
    assert_misuse(dotwork_set(job, "points", ""), "needs a value");
    assert_misuse(dotwork_set(job, "pionts", "1"), "did you mean --points?");
    assert_string_equal(dotwork_get(job, "job.seed", NULL), "7");
    assert_string_equal(dotwork_get(job, "points", NULL), "5k");
    assert_done(dotwork_set(job, "job.name", "auto"));
    assert_string_equal(dotwork_get(job, "job.name", NULL), "auto");
}

TEST(the_host_may_refuse_a_path) {
    const char *text;
    refused = "samples";
    assert_done(dotwork_open(job, "mono"));
    assert_misuse(dotwork_run(job, DOTWORK_CHECK), "not yours");
    assert_misuse(dotwork_open(job, "samples/machines/grbl.yaml"), "not yours");
    assert_misuse(dotwork_describe(job, "inks", "samples/points.csv", &text), "not yours");
    assert_misuse(dotwork_describe(job, "stage", NULL, &text), "did you mean 'stages'?");
}

TEST(a_format_of_the_job_is_written_alone) {
    open_small("cmyk");
    give_half(true);
    assert_done(dotwork_set(job, "job.format", "svg"));
    assert_done(dotwork_run(job, DOTWORK_BYTES));
    assert_string_equal(dotwork_file(job, 0, NULL, NULL), "cmyk.svg");
    assert_null(dotwork_file(job, 1, NULL, NULL));

    assert_done(dotwork_set(job, "job.format", "glb"));
    assert_misuse(dotwork_run(job, DOTWORK_BYTES), "writes the format 'glb'");
}

TEST(a_job_stays_cancelled) {
    open_small("mono");
    dotwork_cancel(job);
    for (int turn = 0; turn < 2; turn++)
        assert_int_equal(dotwork_run(job, DOTWORK_BYTES), DOTWORK_CANCELLED);
}

static uint64_t sum_of_results(const char *recipe) {
    dotwork_job *own = dotwork_new(NULL);
    if (dotwork_open_text(own, recipe, strlen(recipe), "test.yaml") || dotwork_set(own, "quality", "draft") ||
        dotwork_run(own, DOTWORK_BYTES))
        fail_msg("%s", dotwork_message(own));

    const char *text;
    assert_int_equal(dotwork_describe(own, "recipe", NULL, &text), DOTWORK_DONE);
    uint64_t sum = hash_bytes(0, text, strlen(text));
    const void *bytes;
    size_t size;
    for (size_t i = 0; dotwork_file(own, i, &bytes, &size); i++)
        sum = hash_bytes(sum, bytes, size);
    dotwork_free(own);
    return sum;
}

/* Turkish has a decimal comma, and an I whose lower case is not i. */
TEST(the_hosts_locale_changes_nothing) {
    const char *const recipes[] = {
        PRINT_RECIPE, PLOT_RECIPE, SCENE_RECIPE, CLIP_RECIPE,
        "STAGES: [COLORS, OPTIMIZE: {POINTS: 50, AXIS_SHARE: 0.25}, MEASURE: {FORMATS: [PNG, CSV]}]"};
    for (size_t r = 0; r < COUNT_OF(recipes); r++) {
        const uint64_t expected = sum_of_results(recipes[r]);

        assert_non_null(setlocale(LC_ALL, "tr_TR.UTF-8"));
        const uint64_t found = sum_of_results(recipes[r]);
        char half[8];
        snprintf(half, sizeof half, "%.1f", 0.5);
        setlocale(LC_ALL, "C");
        assert_string_equal(half, "0,5");
        assert_true(found == expected);
    }
}

#define WITH_JOB(test) cmocka_unit_test_setup_teardown(test, open_job, close_job)

int main(void) {
    putenv((char *)"DOTWORK_DATA=.");
    const struct CMUnitTest tests[] = {WITH_JOB(points_follow_each_new_picture_despite_the_cache),
                                       WITH_JOB(bytes_are_the_files_on_disk_and_a_cached_run_lists_them_too),
                                       WITH_JOB(a_view_and_its_original_outlast_their_job),
                                       WITH_JOB(a_sketch_gives_way_to_a_result_that_is_cached),
                                       WITH_JOB(frames_come_from_the_host_at_their_own_rate),
                                       WITH_JOB(a_mesh_is_covered_and_a_broken_one_is_refused),
                                       WITH_JOB(a_recipe_may_be_a_tree),
                                       WITH_JOB(flags_are_set_and_got_and_a_wrong_one_changes_nothing),
                                       WITH_JOB(the_host_may_refuse_a_path),
                                       WITH_JOB(a_format_of_the_job_is_written_alone),
                                       WITH_JOB(a_job_stays_cancelled),
                                       cmocka_unit_test(the_hosts_locale_changes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
