/* A cycle of numbers in which any stretch can be reversed in about the root of its length. It is a two-level
 * list: a sequence of blocks, each a run of an array that is read forwards or backwards. */
#pragma once

#include "pipeline/base/pool.h"

#include <stdint.h>

typedef struct {
    uint32_t first, last; /* slots */
    uint32_t rank;        /* in the sequence */
    bool is_reversed;
} CycleBlock;

typedef struct {
    uint32_t slot, block;
} CyclePlace;

typedef struct {
    uint32_t count;
    uint32_t *items, *spare; /* by slot */
    CyclePlace *places;      /* by item */
    CycleBlock *blocks;
    uint32_t *sequence;
    uint32_t block_count, block_size;
} Cycle;

/* `order` holds each number below `count` once, and becomes the cycle's own. */
bool cycle_begin(Pool *pool, Cycle *cycle, uint32_t *order, uint32_t count);
/* The edges a-b and c-d, which run the same way round, become a-c and b-d. Forwards may then be the other
 * way.
 */
void cycle_exchange(Cycle *cycle, uint32_t a, uint32_t b, uint32_t c, uint32_t d);

static inline uint32_t cycle_step(const Cycle *cycle, uint32_t item, bool is_forwards) {
    const CyclePlace place = cycle->places[item];
    const CycleBlock *block = &cycle->blocks[place.block];
    const bool rises = is_forwards != block->is_reversed;
    if (place.slot != (rises ? block->last : block->first))
        return cycle->items[rises ? place.slot + 1 : place.slot - 1];

    uint32_t rank = block->rank + (is_forwards ? 1 : cycle->block_count - 1);
    if (rank >= cycle->block_count)
        rank -= cycle->block_count;
    const CycleBlock *beyond = &cycle->blocks[cycle->sequence[rank]];
    return cycle->items[is_forwards != beyond->is_reversed ? beyond->first : beyond->last];
}

/* It rises forwards, but for one fall. */
static inline uint64_t cycle_position(const Cycle *cycle, uint32_t item) {
    const CyclePlace place = cycle->places[item];
    const CycleBlock *block = &cycle->blocks[place.block];
    return (uint64_t)block->rank << 32 |
           (block->is_reversed ? block->last - place.slot : place.slot - block->first);
}

/* Whether going from one item to another meets `item`. Both ends count. */
static inline bool cycle_passes(const Cycle *cycle, uint32_t from, uint32_t to, uint32_t item,
                                bool is_forwards) {
    const uint64_t start = cycle_position(cycle, is_forwards ? from : to),
                   end = cycle_position(cycle, is_forwards ? to : from);
    return cycle_position(cycle, item) - start <= end - start;
}
