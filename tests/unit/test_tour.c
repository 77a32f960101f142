/* Tours against brute force, and the cycle against a plain array. */
#include "tests/unit/check.h"

#include "kernels/core/random.h"
#include "pipeline/print/tour/cycle.h"
#include "pipeline/print/tour/tour.h"
#include "pipeline/values/trace.h"

TEST(a_cycle_reverses_as_an_array_does) {
    enum { COUNT = 61 };
    Pool pool = {.context = &(Context){0}};
    uint32_t plain[COUNT], order[COUNT];
    for (uint32_t i = 0; i < COUNT; i++)
        plain[i] = order[i] = i;
    Cycle cycle;
    assert_true(cycle_begin(&pool, &cycle, order, COUNT));

    FsotRandom random = {1};
    for (int round = 0; round < 3000; round++) {
        int first = (int)(fsot_random_unit(&random) * (COUNT - 1));
        int last = first + 1 + (int)(fsot_random_unit(&random) * (COUNT - 1 - first));
        cycle_exchange(&cycle, plain[first], plain[first + 1], plain[last], plain[(last + 1) % COUNT]);
        for (first++; first < last; first++, last--) {
            const uint32_t held = plain[first];
            plain[first] = plain[last];
            plain[last] = held;
        }

        const bool is_forwards = cycle_step(&cycle, plain[0], true) == plain[1];
        for (int i = 0; i < COUNT; i++) {
            assert_int_equal(cycle_step(&cycle, plain[i], is_forwards), plain[(i + 1) % COUNT]);
            assert_int_equal(cycle_step(&cycle, plain[(i + 1) % COUNT], !is_forwards), plain[i]);
            assert_int_equal(cycle_passes(&cycle, plain[40], plain[9], plain[i], is_forwards),
                             i >= 40 || i <= 9);
        }
    }
    pool_free(&pool);
}

enum { MOST_SPOTS = 11 };

/* By Held and Karp's table over every subset. */
static double shortest_path(const Vec2 *spots, int count) {
    static double best[1 << MOST_SPOTS][MOST_SPOTS];
    double least = INFINITY;
    for (int set = 1; set < 1 << count; set++)
        for (int end = 0; end < count; end++) {
            const int before = set & ~(1 << end);
            best[set][end] = before ? INFINITY : 0;
            for (int from = 0; set >> end & 1 && from < count; from++)
                if (before >> from & 1)
                    best[set][end] =
                        fmin(best[set][end], best[before][from] + vec2_distance(spots[from], spots[end]));
            if (set == (1 << count) - 1)
                least = fmin(least, best[set][end]);
        }
    return least;
}

/* Also checks that it meets each spot once. */
static double length_of_tour(const Vec2 *spots, size_t count, TourUse use) {
    Pool pool = {.context = &(Context){.threads = 1}};
    const uint32_t *order = tour_through(&pool, spots, count, use);
    bool *is_met = pool_take(&pool, count + 1, sizeof *is_met);
    double length = 0;
    for (size_t i = 0; i < count; i++) {
        assert_true(order[i] < count && !is_met[order[i]]);
        is_met[order[i]] = true;
        length += i ? vec2_distance(spots[order[i - 1]], spots[order[i]]) : 0;
    }
    pool_free(&pool);
    return length;
}

TEST(small_tours_are_nearly_the_shortest) {
    enum { TRIES = 220 };
    FsotRandom random = {2};
    double ours = 0, shortest = 0;
    for (int try = 0; try < TRIES; try++) {
        Vec2 spots[MOST_SPOTS];
        const int count = 1 + try % MOST_SPOTS;
        for (int i = 0; i < count; i++)
            spots[i] = (Vec2){(float)fsot_random_unit(&random), (float)fsot_random_unit(&random)};
        ours += length_of_tour(spots, count, TOUR_TO_TRAVEL);
        shortest += shortest_path(spots, count);
    }
    assert_true(ours >= shortest - 1e-9 && ours < 1.01 * shortest);
}

TEST(spots_in_one_place_on_a_line_or_on_a_lattice_are_toured) {
    enum { SIDE = 20, COUNT = SIDE * SIDE };
    static Vec2 same[COUNT], line[COUNT], lattice[COUNT];
    for (int i = 0; i < COUNT; i++) {
        const int row = i / SIDE;
        line[i] = (Vec2){(float)(i * 7 % COUNT), 0};
        lattice[i] = (Vec2){(float)(i % SIDE), (float)row};
    }
    for (TourUse use = TOUR_TO_TRAVEL; use <= TOUR_TO_DRAW; use++) {
        assert_near(length_of_tour(same, COUNT, use), 0, 0);
        assert_near(length_of_tour(line, COUNT, use), COUNT - 1, 0);
        assert_near(length_of_tour(lattice, COUNT, use), COUNT - 1, 0.03 * COUNT);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cycle_reverses_as_an_array_does),
        cmocka_unit_test(small_tours_are_nearly_the_shortest),
        cmocka_unit_test(spots_in_one_place_on_a_line_or_on_a_lattice_are_toured)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
