/* What the steps of finding a tour share. The path is kept as a cycle, closed by one more item, the gap, that
 * is no distance from any. */
#pragma once

#include "pipeline/base/neighbours.h"
#include "pipeline/print/tour/cycle.h"
#include "pipeline/values/trace.h"

enum { CANDIDATES = 7 };

typedef struct {
    Pool *pool;
    const Vec2 *spots;
    uint32_t count;       /* of spots; the gap's number */
    uint32_t *candidates; /* each spot's nearest others, nearest first */
    int candidate_count;
    float
        *usual; /* how long an edge may be at each spot before it counts as crossing empty ground; or NULL */

    Cycle cycle;
    uint32_t *queue; /* of the spots whose edges may yet be improved */
    bool *is_queued;
    size_t queue_start, queue_count;
    bool *has_changed; /* an edge at that spot has, since crossings were last looked for */
} TourSearch;

/* A first order, with room for the gap after it. NULL on failure. */
uint32_t *tour_join_greedily(const TourSearch *search);
void tour_enqueue(TourSearch *search, uint32_t spot);
/* Until the queue is empty, or the run stops. */
void tour_improve(TourSearch *search);
/* Undoes the crossings of changed edges, and sets `count` to how many. That may make new ones. */
bool tour_uncross(TourSearch *search, size_t *count);
/* Writes the spots from one end to the other. */
void tour_list(const TourSearch *search, uint32_t *order);
