/* The sharing of work among threads, and how many there are by default. */
#include "tests/unit/check.h"

#include "kernels/threads/cores.h"
#include "kernels/threads/team.h"

#include <ftw.h>
#include <math.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { ITEMS = 3000, THREADS = 5, PHASE = 7, LAG = 11 };

typedef struct {
    atomic_int visits[ITEMS], faults;
    size_t failing_item;
    unsigned first_item_sleep; /* microseconds */
} Tally;

static void visit(void *user, size_t index, int thread) {
    Tally *tally = user;
    tally->faults += thread < 0 || thread >= THREADS;
    if (!index)
        usleep(tally->first_item_sleep);
    if (index % 13 == 0)
        sched_yield();
    tally->visits[index]++;
}

static size_t phase_start(void *user, size_t index) {
    (void)user;
    return index - index % PHASE;
}

static bool visit_in_phase(void *user, size_t index, int thread) {
    Tally *tally = user;
    for (size_t earlier = 0; earlier < phase_start(user, index); earlier++)
        tally->faults += !tally->visits[earlier];
    visit(user, index, thread);
    return index != tally->failing_item;
}

static bool lag_is_finished(void *user, size_t index, const bool *finished) {
    (void)user;
    return !index || finished[index < LAG ? 0 : index - LAG];
}

static bool visit_after_lag(void *user, size_t index, int thread) {
    Tally *tally = user;
    tally->faults += index >= LAG && !tally->visits[index - LAG];
    visit(user, index, thread);
    return index != tally->failing_item;
}

enum { LOOP, PHASES, GRAPH, WAYS };

static bool share_by(int way, Tally *tally) {
    if (way == PHASES)
        return fsot_share_phases(THREADS, &(FsotPhases){ITEMS, phase_start, visit_in_phase, tally});
    if (way == GRAPH)
        return fsot_share_graph(THREADS, &(FsotGraph){ITEMS, lag_is_finished, visit_after_lag, NULL, tally});
    fsot_share(THREADS, ITEMS, 64, visit, tally);
    return true;
}

TEST(each_item_is_done_once_and_after_those_it_needs) {
    for (int way = 0; way < WAYS; way++) {
        Tally tally = {.failing_item = ITEMS};
        assert_true(share_by(way, &tally));
        assert_int_equal(tally.faults, 0);
        for (int i = 0; i < ITEMS; i++)
            assert_int_equal(tally.visits[i], 1);
    }
}

TEST(a_failure_stops_what_depends_on_it) {
    for (int way = PHASES; way < WAYS; way++) {
        Tally tally = {.failing_item = 100};
        assert_false(share_by(way, &tally));
        assert_int_equal(tally.visits[100 + LAG], 0);
    }
}

/* Four threads that spun while the first item sleeps would use at least as much time as it takes. */
TEST(waiting_threads_sleep) {
    for (int way = PHASES; way < WAYS; way++) {
        Tally tally = {.first_item_sleep = 300000};
        clock_t started = clock();
        share_by(way, &tally);
        assert_true(clock() - started < CLOCKS_PER_SEC / 10);
    }
}

static void put(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

TEST(the_tightest_quota_of_a_group_and_its_parents_holds) {
    char folder[] = "/tmp/dotwork-test-XXXXXX";
    assert_true(mkdtemp(folder) && !chdir(folder));
    assert_false(mkdir("a", 0700) || mkdir("a/b", 0700) || mkdir("cpu", 0700));
    assert_true(isinf(fsot_cpu_quota("self", ".")));

    put("self", "0::/a/b\n");
    put("a/b/cpu.max", "max 100000\n");
    assert_true(isinf(fsot_cpu_quota("self", ".")));
    put("a/cpu.max", "250000 100000\n");
    assert_near(fsot_cpu_quota("self", "."), 2.5, 0);
    put("a/b/cpu.max", "25000 50000\n");
    assert_near(fsot_cpu_quota("self", "."), 0.5, 0);

    /* Version 1, in a container that sees its own group as the root. */
    put("self", "nonsense\n\n3:cpuset:/a/b\n2:cpu,cpuacct:/docker/1234\n");
    put("cpu/cpu.cfs_period_us", "100000\n");
    put("cpu/cpu.cfs_quota_us", "-1\n");
    assert_true(isinf(fsot_cpu_quota("self", ".")));
    put("cpu/cpu.cfs_quota_us", "300000\n");
    assert_near(fsot_cpu_quota("self", "."), 3, 0);
    assert_int_equal(nftw(folder, remove_entry, 8, FTW_DEPTH), 0);
}

TEST(the_default_follows_affinity_and_the_environment) {
    cpu_set_t allowed, one;
    assert_int_equal(sched_getaffinity(0, sizeof allowed, &allowed), 0);
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);

    setenv("OMP_NUM_THREADS", "3,2", 1);
    assert_int_equal(fsot_default_threads(), 3);
    setenv("OMP_NUM_THREADS", "many", 1);
    assert_int_equal(fsot_default_threads(), 1);
    assert_int_equal(sched_setaffinity(0, sizeof allowed, &allowed), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_item_is_done_once_and_after_those_it_needs),
                                       cmocka_unit_test(a_failure_stops_what_depends_on_it),
                                       cmocka_unit_test(waiting_threads_sleep),
                                       cmocka_unit_test(the_tightest_quota_of_a_group_and_its_parents_holds),
                                       cmocka_unit_test(the_default_follows_affinity_and_the_environment)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
