/* The sharing of work among threads. */
#include "tests/unit/check.h"

#include "kernels/threads/team.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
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

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_item_is_done_once_and_after_those_it_needs),
                                       cmocka_unit_test(a_failure_stops_what_depends_on_it),
                                       cmocka_unit_test(waiting_threads_sleep)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
