#include "pipeline/print/tour/cycle.h"

#include <math.h>
#include <string.h>

/* Blocks are cut afresh once there are so many times as many as at first. */
enum { MOST_SPLITTING = 3 };

static uint32_t fresh_block_count(const Cycle *cycle) {
    return (cycle->count - 1) / cycle->block_size + 1;
}

static void cut_blocks(Cycle *cycle) {
    cycle->block_count = fresh_block_count(cycle);
    for (uint32_t b = 0; b < cycle->block_count; b++) {
        const uint32_t first = b * cycle->block_size,
                       end = b + 1 < cycle->block_count ? first + cycle->block_size : cycle->count;
        cycle->blocks[b] = (CycleBlock){first, end - 1, .rank = b};
        cycle->sequence[b] = b;
        for (uint32_t slot = first; slot < end; slot++)
            cycle->places[cycle->items[slot]] = (CyclePlace){slot, b};
    }
}

bool cycle_begin(Pool *pool, Cycle *cycle, uint32_t *order, uint32_t count) {
    *cycle = (Cycle){count, .spare = pool_take(pool, count, sizeof(uint32_t)),
                     .places = pool_take(pool, count, sizeof(CyclePlace)),
                     .block_size = 1 + (uint32_t)(1.5 * sqrt(count))};
    cycle->items = order;
    const size_t most_blocks = MOST_SPLITTING * (size_t)fresh_block_count(cycle) + 2;
    cycle->blocks = pool_take(pool, most_blocks, sizeof(CycleBlock));
    cycle->sequence = pool_take(pool, most_blocks, sizeof(uint32_t));
    if (!cycle->spare || !cycle->places || !cycle->blocks || !cycle->sequence)
        return false;
    cut_blocks(cycle);
    return true;
}

static void straighten(Cycle *cycle) {
    uint32_t *straight = cycle->spare, *to = straight;
    for (uint32_t rank = 0; rank < cycle->block_count; rank++) {
        const CycleBlock *block = &cycle->blocks[cycle->sequence[rank]];
        for (uint32_t i = 0; i <= block->last - block->first; i++)
            *to++ = cycle->items[block->is_reversed ? block->last - i : block->first + i];
    }
    cycle->spare = cycle->items;
    cycle->items = straight;
    cut_blocks(cycle);
}

/* Makes the item the first of its block, going forwards. The smaller part becomes the new block. */
static void split_before(Cycle *cycle, uint32_t item) {
    const CyclePlace place = cycle->places[item];
    CycleBlock *old = &cycle->blocks[place.block], *new = &cycle->blocks[cycle->block_count];
    const uint32_t cut = place.slot + old->is_reversed;
    if (cut == old->first || cut > old->last)
        return;

    const bool takes_lower = cut - old->first <= old->last - cut;
    *new = *old;
    (takes_lower ? new : old)->last = cut - 1;
    (takes_lower ? old : new)->first = cut;
    for (uint32_t slot = new->first; slot <= new->last; slot++)
        cycle->places[cycle->items[slot]].block = cycle->block_count;

    const uint32_t rank = old->rank + (takes_lower == old->is_reversed);
    memmove(cycle->sequence + rank + 1, cycle->sequence + rank,
            (cycle->block_count - rank) * sizeof *cycle->sequence);
    cycle->sequence[rank] = cycle->block_count++;
    for (uint32_t later = rank; later < cycle->block_count; later++)
        cycle->blocks[cycle->sequence[later]].rank = later;
}

/* Of the ranks from `first` up to `end`. */
static void reverse_blocks(const Cycle *cycle, uint32_t first, uint32_t end) {
    for (uint32_t i = 0; i < (end - first) / 2; i++) {
        const uint32_t held = cycle->sequence[first + i];
        cycle->sequence[first + i] = cycle->sequence[end - 1 - i];
        cycle->sequence[end - 1 - i] = held;
    }
    for (uint32_t rank = first; rank < end; rank++) {
        CycleBlock *block = &cycle->blocks[cycle->sequence[rank]];
        block->rank = rank;
        block->is_reversed = !block->is_reversed;
    }
}

void cycle_exchange(Cycle *cycle, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    if (cycle->block_count >= MOST_SPLITTING * fresh_block_count(cycle))
        straighten(cycle);

    /* Reversing either stretch between the two cuts gives the same cycle. */
    const bool is_forwards = cycle_step(cycle, a, true) == b;
    const uint32_t starts[] = {is_forwards ? b : a, is_forwards ? d : c};
    split_before(cycle, starts[0]);
    split_before(cycle, starts[1]);
    const uint32_t one = cycle->blocks[cycle->places[starts[0]].block].rank,
                   other = cycle->blocks[cycle->places[starts[1]].block].rank;
    reverse_blocks(cycle, one < other ? one : other, one < other ? other : one);
}
