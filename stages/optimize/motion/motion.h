/* The two ways of solving a clip, and what they share. */
#ifndef DOTWORK_MOTION_H
#define DOTWORK_MOTION_H

#include "pipeline/job.h"
#include "pipeline/values/neighbours.h"

typedef struct {
    Job *job;
    int ink_count;
    size_t (*counts)[MAX_INKS]; /* of each ink in each frame */
    size_t most_points;
    double crowding; /* in the fullest frame: dots a unit of area where the dots are, over their mean */
    long resumed;    /* frames that an earlier run had finished */
} Motion;

bool frame_densities(Job *job, long frame, Densities *densities, Error *error);
/* How many of an ink's points live on from a frame into the next, or from the last into the first. */
size_t points_kept(const Motion *motion, long frame, int ink);
/* Where an ink's points start in a frame; with ink_count, how many points it has. */
size_t ink_start(const Motion *motion, long frame, int ink);
/* Call it between frames. */
void motion_progress(const Motion *motion, long frames_done);

bool solve_fixed(Motion *motion, Error *error);
bool solve_glide(Motion *motion, Error *error);
/* Gives the last frame's points the ids of those in the first that they run into. */
bool close_loop(const Motion *motion, Error *error);

typedef struct {
    uint32_t from, to;
    float distance;
} Pair;

/* Pairs up to `wanted` of `from` with as many of `to`, closest first. Returns how many. */
size_t pair_closest(const Spot *from, size_t from_count, const Spot *to, size_t to_count, size_t wanted,
                    Pair *pairs);

static inline Spot spot_of(const float *point, double aspect) {
    return (Spot){(float)(point[0] * aspect), point[1]};
}

#endif
