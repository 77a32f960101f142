/* Exchanges two or three edges at a time for shorter ones. As is usual, t1-t2, t3-t4 and t5-t6 are the edges
 * that go, and t2-t3, t4-t5 and t6-t1 those that come. */
#include "pipeline/print/tour/search.h"

/* What an edge has beyond its usual length counts so many times more. */
#define EMPTY_GROUND_COST 3.0F

typedef struct {
    TourSearch *search;
    bool is_forwards; /* from t1 to t2 */
    uint32_t t1, t2, t3, t4;
} EdgeExchange;

static float cost_of(const TourSearch *search, uint32_t a, uint32_t b) {
    if (a == search->count || b == search->count)
        return 0;

    const float x = search->spots[a].x - search->spots[b].x, y = search->spots[a].y - search->spots[b].y;
    const float length = sqrtf(x * x + y * y),
                beyond = search->usual ? length - (search->usual[a] + search->usual[b]) / 2 : 0;
    return beyond > 0 ? length + EMPTY_GROUND_COST * beyond : length;
}

void tour_enqueue(TourSearch *search, uint32_t spot) {
    if (spot == search->count)
        return;
    search->has_changed[spot] = true;
    if (search->is_queued[spot])
        return;
    search->is_queued[spot] = true;
    search->queue[(search->queue_start + search->queue_count++) % search->count] = spot;
}

static void exchange(TourSearch *search, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    cycle_exchange(&search->cycle, a, b, c, d);
    const uint32_t touched[] = {a, b, c, d};
    for (size_t i = 0; i < COUNT_OF(touched); i++)
        tour_enqueue(search, touched[i]);
}

/* A spot's nearest others, and after them the gap: an edge to that makes it an end. */
static uint32_t candidate_of(const TourSearch *search, uint32_t spot, int index) {
    return index < search->candidate_count ? search->candidates[(size_t)spot * CANDIDATES + index]
                                           : search->count;
}

/* Costs are floats and their sums doubles, which are then exact enough that no two moves undo each other. */
static bool gains(const EdgeExchange *move, double gain, uint32_t t5, uint32_t t6) {
    const double saved = gain + cost_of(move->search, t5, t6);
    return saved * (1 - 1e-6) > cost_of(move->search, t6, move->t1);
}

/* With t4 before t3, the path could close at once, and t6 is before t5 in that new path. */
static bool try_after_reversal(const EdgeExchange *move, double gain, uint32_t t5) {
    TourSearch *search = move->search;
    if (t5 == move->t1 || t5 == move->t3)
        return false;
    const bool is_reversed = cycle_passes(&search->cycle, move->t2, move->t4, t5, move->is_forwards);
    const uint32_t t6 = cycle_step(&search->cycle, t5, is_reversed == move->is_forwards);
    if (t6 == move->t4 || !gains(move, gain, t5, t6))
        return false;

    exchange(search, move->t1, move->t2, move->t4, move->t3);
    exchange(search, move->t1, move->t4, t6, t5);
    return true;
}

/* With t4 after t3, the stretch from t2 to t3 has become a loop, which t5 and t6 must open. */
static bool try_opening_loop(const EdgeExchange *move, double gain, uint32_t t5) {
    TourSearch *search = move->search;
    if (t5 == move->t3 || !cycle_passes(&search->cycle, move->t2, move->t3, t5, move->is_forwards))
        return false;

    const uint32_t after = cycle_step(&search->cycle, t5, move->is_forwards),
                   before = cycle_step(&search->cycle, t5, !move->is_forwards);
    if (gains(move, gain, t5, after)) {
        exchange(search, move->t1, move->t2, move->t3, move->t4);
        exchange(search, move->t1, move->t3, after, t5);
        exchange(search, move->t3, t5, move->t2, move->t4);
        return true;
    }
    if (t5 == move->t2 || !gains(move, gain, t5, before))
        return false;
    exchange(search, move->t1, move->t2, before, t5);
    exchange(search, move->t2, t5, move->t3, move->t4);
    return true;
}

/* `gain` is that of all the edges up to t2-t3. */
static bool try_from_t3(EdgeExchange *move, double gain, bool is_t4_before) {
    TourSearch *search = move->search;
    move->t4 = cycle_step(&search->cycle, move->t3, is_t4_before != move->is_forwards);
    if (move->t4 == move->t1)
        return false;
    if (is_t4_before && gains(move, gain, move->t3, move->t4)) {
        exchange(search, move->t1, move->t2, move->t4, move->t3);
        return true;
    }

    gain += cost_of(search, move->t3, move->t4);
    for (int i = 0; move->t4 != search->count && i <= search->candidate_count; i++) {
        const uint32_t t5 = candidate_of(search, move->t4, i);
        const double left = gain - cost_of(search, move->t4, t5);
        if (left > 0 && (is_t4_before ? try_after_reversal : try_opening_loop)(move, left, t5))
            return true;
    }
    return false;
}

static bool try_edge(TourSearch *search, uint32_t t2, bool is_forwards) {
    EdgeExchange move = {search, is_forwards, cycle_step(&search->cycle, t2, !is_forwards), .t2 = t2};
    const uint32_t next = cycle_step(&search->cycle, t2, is_forwards);
    const double first_cost = cost_of(search, move.t1, t2);

    for (int i = 0; i <= search->candidate_count; i++) {
        move.t3 = candidate_of(search, t2, i);
        const double gain = first_cost - cost_of(search, t2, move.t3);
        if (gain <= 0 || move.t3 == next || move.t3 == move.t1)
            continue;
        if (try_from_t3(&move, gain, true) || try_from_t3(&move, gain, false))
            return true;
    }
    return false;
}

void tour_improve(TourSearch *search) {
    while (search->queue_count && context_continues(search->pool->context)) {
        const uint32_t spot = search->queue[search->queue_start];
        search->queue_start = (search->queue_start + 1) % search->count;
        search->queue_count--;
        search->is_queued[spot] = false;
        if (!try_edge(search, spot, true))
            try_edge(search, spot, false);
    }
}
