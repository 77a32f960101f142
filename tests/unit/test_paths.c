/* Results reach their files, and replace older ones safely, under any name that a system allows. */
#include "tests/unit/job_checks.h"

#include "pipeline/base/files.h"
#include "pipeline/dotwork.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#define FOREIGN_NAME "Zo\xc3\xab \xe7\x82\xb9\xe6\x8f\x8f \xf0\x9f\x8e\xa8"

static dotwork_job *job;
static char folder[PATH_SIZE];
static Context context;
static Pool pool;
static atomic_bool has_progressed;

static void hear_progress(void *user, const char *stage, double done) {
    (void)user, (void)done;
    has_progressed = has_progressed || !strcmp(stage, "optimize");
}

static int open_job(void **state) {
    (void)state;
    pool = (Pool){.context = &context};
    job = dotwork_new(&(dotwork_host){.progress = hear_progress});
    return !folder_make_temporary(folder) || dotwork_open(job, "colors") ||
           dotwork_set(job, "points", "90") || dotwork_set(job, "formats", "csv") ||
           dotwork_set(job, "out", folder);
}

static int close_job(void **state) {
    (void)state;
    dotwork_free(job);
    pool_free(&pool);
    folder_remove_all(folder);
    return 0;
}

/* With backslashes, where those are separators. */
static const char *in_folder(const char *name) {
    char *path = pool_take(&pool, PATH_SIZE, 1);
    assert_true(snprintf(path, PATH_SIZE, "%s/%s", folder, name) < PATH_SIZE);
    for (char *at = path; *at && path_is_separator('\\'); at++)
        if (*at == '/')
            *at = '\\';
    return path;
}

static const char *text_of(const char *path) {
    Bytes bytes;
    assert_true(read_file(&pool, path, 1 << 20, &bytes));
    return bytes.data;
}

static size_t count_matches(const char *pattern) {
    const char *start = glob_escape(&pool, folder);
    return paths_matching(&pool, pool_print(&pool, "%s/%s", start, pattern)).count;
}

static void assert_only_file_is(const char *text) {
    assert_string_equal(text_of(in_folder("colors.csv")), text);
    assert_int_equal(count_matches("*") + count_matches(".[!.]*"), 1);
}

static const char *write_first_result(void) {
    assert_done(dotwork_run(job, DOTWORK_FILES));
    assert_done(dotwork_set(job, "seed", "2"));
    return text_of(in_folder("colors.csv"));
}

TEST(a_result_is_written_and_read_again_under_a_long_foreign_path) {
    const char *nested = FOREIGN_NAME;
    for (int level = 0; level < 30; level++)
        nested = pool_print(&pool, "%s/" FOREIGN_NAME, nested);
    assert_done(dotwork_set(job, "out", in_folder(nested)));
    assert_done(dotwork_set(job, "name", FOREIGN_NAME));
    assert_done(dotwork_run(job, DOTWORK_FILES));
    assert_int_equal(count_matches(pool_print(&pool, "%s/Zo* *.csv", nested)), 1);

    assert_done(dotwork_open(job, "restyle"));
    assert_done(dotwork_set(job, "csv", in_folder(pool_print(&pool, "%s/" FOREIGN_NAME ".csv", nested))));
    assert_done(dotwork_run(job, DOTWORK_POINTS));
    const dotwork_column *columns;
    size_t count, rows;
    assert_done(dotwork_columns(job, 0, &columns, &count, &rows));
    assert_int_equal(rows, 90);
}

TEST(a_result_replaces_the_last) {
    const char *first = write_first_result();
    assert_done(dotwork_run(job, DOTWORK_FILES));

    const char *second = text_of(in_folder("colors.csv"));
    assert_string_not_equal(first, second);
    assert_only_file_is(second);
}

/* Windows refuses to replace it, where other systems leave its reader the old one. */
TEST(a_file_that_is_being_read_stays_whole) {
    const char *first = write_first_result();
    FILE *reader = fopen(in_folder("colors.csv"), "rb");
    assert_non_null(reader);
    const dotwork_status status = dotwork_run(job, DOTWORK_FILES);

    char *read = pool_take(&pool, strlen(first) + 1, 1);
    assert_int_equal(fread(read, 1, strlen(first) + 1, reader), strlen(first));
    fclose(reader);
    assert_string_equal(read, first);
    if (status != DOTWORK_DONE) {
        assert_contains(dotwork_message(job), "another program");
        assert_only_file_is(first);
    }
}

TEST(an_input_is_kept_under_any_spelling) {
    const char *first = write_first_result();
    assert_done(dotwork_open(job, "restyle"));
    assert_done(dotwork_set(job, "csv", in_folder("./colors.csv")));
    assert_done(dotwork_set(job, "out", folder));
    assert_done(dotwork_set(job, "name", "colors"));
    assert_done(dotwork_set(job, "formats", "csv"));

    assert_int_not_equal(dotwork_run(job, DOTWORK_FILES), DOTWORK_DONE);
    assert_contains(dotwork_message(job), "input");
    assert_only_file_is(first);
}

static void *cancel_once_it_solves(void *unused) {
    while (!has_progressed)
        sched_yield();
    dotwork_cancel(job);
    return unused;
}

TEST(a_run_that_another_thread_cancels_leaves_the_last_result) {
    const char *first = write_first_result();
    assert_done(dotwork_set(job, "points", "1M"));
    assert_done(dotwork_set(job, "threads", "3"));

    pthread_t thread;
    has_progressed = false;
    assert_false(pthread_create(&thread, NULL, cancel_once_it_solves, NULL));
    assert_int_equal(dotwork_run(job, DOTWORK_FILES), DOTWORK_CANCELLED);
    pthread_join(thread, NULL);
    assert_only_file_is(first);
}

#define WITH_JOB(test) cmocka_unit_test_setup_teardown(test, open_job, close_job)

int main(void) {
    const struct CMUnitTest tests[] = {WITH_JOB(a_result_is_written_and_read_again_under_a_long_foreign_path),
                                       WITH_JOB(a_result_replaces_the_last),
                                       WITH_JOB(a_file_that_is_being_read_stays_whole),
                                       WITH_JOB(an_input_is_kept_under_any_spelling),
                                       WITH_JOB(a_run_that_another_thread_cancels_leaves_the_last_result)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
