/* How many threads there are by default on Linux. */
#include "tests/unit/check.h"

#include "kernels/threads/cores.h"

#include <ftw.h>
#include <sched.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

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
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_tightest_quota_of_a_group_and_its_parents_holds),
                                       cmocka_unit_test(the_default_follows_affinity_and_the_environment)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
