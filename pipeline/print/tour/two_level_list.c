#include "pipeline/print/tour/two_level_list.h"

#include <math.h>
#include <string.h>

/* Blocks are cut afresh once there are so many times as many as at first. */
enum { MOST_SPLITTING = 3 };

static uint32_t fresh_block_count(const Ring *ring) {
    return (ring->count - 1) / ring->block_size + 1;
}

static void cut_blocks(Ring *ring) {
    ring->block_count = fresh_block_count(ring);
    for (uint32_t b = 0; b < ring->block_count; b++) {
        const uint32_t first = b * ring->block_size,
                       end = b + 1 < ring->block_count ? first + ring->block_size : ring->count;
        ring->blocks[b] = (RingBlock){first, end - 1, .rank = b};
        ring->sequence[b] = b;
        for (uint32_t slot = first; slot < end; slot++)
            ring->places[ring->items[slot]] = (RingPlace){slot, b};
    }
}

bool ring_begin(Pool *pool, Ring *ring, uint32_t *order, uint32_t count) {
    *ring = (Ring){count, .spare = pool_take(pool, count, sizeof(uint32_t)),
                   .places = pool_take(pool, count, sizeof(RingPlace)),
                   .block_size = 1 + (uint32_t)(1.5 * sqrt(count))};
    ring->items = order;
    const size_t most_blocks = MOST_SPLITTING * (size_t)fresh_block_count(ring) + 2;
    ring->blocks = pool_take(pool, most_blocks, sizeof(RingBlock));
    ring->sequence = pool_take(pool, most_blocks, sizeof(uint32_t));
    if (!ring->spare || !ring->places || !ring->blocks || !ring->sequence)
        return false;
    cut_blocks(ring);
    return true;
}

static void straighten(Ring *ring) {
    uint32_t *straight = ring->spare, *to = straight;
    for (uint32_t rank = 0; rank < ring->block_count; rank++) {
        const RingBlock *block = &ring->blocks[ring->sequence[rank]];
        for (uint32_t i = 0; i <= block->last - block->first; i++)
            *to++ = ring->items[block->is_reversed ? block->last - i : block->first + i];
    }
    ring->spare = ring->items;
    ring->items = straight;
    cut_blocks(ring);
}

/* Makes the item the first of its block, going forwards. The smaller part becomes the new block. */
static void split_before(Ring *ring, uint32_t item) {
    const RingPlace place = ring->places[item];
    RingBlock *old = &ring->blocks[place.block], *new = &ring->blocks[ring->block_count];
    const uint32_t cut = place.slot + old->is_reversed;
    if (cut == old->first || cut > old->last)
        return;

    const bool takes_lower = cut - old->first <= old->last - cut;
    *new = *old;
    (takes_lower ? new : old)->last = cut - 1;
    (takes_lower ? old : new)->first = cut;
    for (uint32_t slot = new->first; slot <= new->last; slot++)
        ring->places[ring->items[slot]].block = ring->block_count;

    const uint32_t rank = old->rank + (takes_lower == old->is_reversed);
    memmove(ring->sequence + rank + 1, ring->sequence + rank,
            (ring->block_count - rank) * sizeof *ring->sequence);
    ring->sequence[rank] = ring->block_count++;
    for (uint32_t later = rank; later < ring->block_count; later++)
        ring->blocks[ring->sequence[later]].rank = later;
}

/* Of the ranks from `first` up to `end`. */
static void reverse_blocks(const Ring *ring, uint32_t first, uint32_t end) {
    for (uint32_t i = 0; i < (end - first) / 2; i++) {
        const uint32_t held = ring->sequence[first + i];
        ring->sequence[first + i] = ring->sequence[end - 1 - i];
        ring->sequence[end - 1 - i] = held;
    }
    for (uint32_t rank = first; rank < end; rank++) {
        RingBlock *block = &ring->blocks[ring->sequence[rank]];
        block->rank = rank;
        block->is_reversed = !block->is_reversed;
    }
}

void ring_exchange(Ring *ring, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    if (ring->block_count >= MOST_SPLITTING * fresh_block_count(ring))
        straighten(ring);

    /* Reversing either stretch between the two cuts gives the same cycle. */
    const bool is_forwards = ring_step(ring, a, true) == b;
    const uint32_t starts[] = {is_forwards ? b : a, is_forwards ? d : c};
    split_before(ring, starts[0]);
    split_before(ring, starts[1]);
    const uint32_t one = ring->blocks[ring->places[starts[0]].block].rank,
                   other = ring->blocks[ring->places[starts[1]].block].rank;
    reverse_blocks(ring, one < other ? one : other, one < other ? other : one);
}
