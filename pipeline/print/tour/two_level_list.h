/* A cycle of numbers in which any stretch can be reversed in about the root of its length. It is a sequence
 * of blocks, each a run of an array that is read forwards or backwards. */
#pragma once

#include "pipeline/base/pool.h"

#include <stdint.h>

typedef struct {
    uint32_t first, last; /* slots */
    uint32_t rank;        /* in the sequence */
    bool is_reversed;
} RingBlock;

typedef struct {
    uint32_t slot, block;
} RingPlace;

typedef struct {
    uint32_t count;
    uint32_t *items, *spare; /* by slot */
    RingPlace *places;       /* by item */
    RingBlock *blocks;
    uint32_t *sequence;
    uint32_t block_count, block_size;
} Ring;

/* `order` holds each number below `count` once, and becomes the ring's own. */
bool ring_begin(Pool *pool, Ring *ring, uint32_t *order, uint32_t count);
/* The edges a-b and c-d, which run the same way round, become a-c and b-d. Forwards may then be the other
 * way.
 */
void ring_exchange(Ring *ring, uint32_t a, uint32_t b, uint32_t c, uint32_t d);

static inline uint32_t ring_step(const Ring *ring, uint32_t item, bool is_forwards) {
    const RingPlace place = ring->places[item];
    const RingBlock *block = &ring->blocks[place.block];
    const bool rises = is_forwards != block->is_reversed;
    if (place.slot != (rises ? block->last : block->first))
        return ring->items[rises ? place.slot + 1 : place.slot - 1];

    uint32_t rank = block->rank + (is_forwards ? 1 : ring->block_count - 1);
    if (rank >= ring->block_count)
        rank -= ring->block_count;
    const RingBlock *beyond = &ring->blocks[ring->sequence[rank]];
    return ring->items[is_forwards != beyond->is_reversed ? beyond->first : beyond->last];
}

/* It rises forwards, but for one fall. */
static inline uint64_t ring_position(const Ring *ring, uint32_t item) {
    const RingPlace place = ring->places[item];
    const RingBlock *block = &ring->blocks[place.block];
    return (uint64_t)block->rank << 32 |
           (block->is_reversed ? block->last - place.slot : place.slot - block->first);
}

/* Whether going from one item to another meets `item`. Both ends count. */
static inline bool ring_passes(const Ring *ring, uint32_t from, uint32_t to, uint32_t item,
                               bool is_forwards) {
    const uint64_t start = ring_position(ring, is_forwards ? from : to),
                   end = ring_position(ring, is_forwards ? to : from);
    return ring_position(ring, item) - start <= end - start;
}
