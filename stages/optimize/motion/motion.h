/* The ways of solving a clip, and what they share. */
#pragma once

#include "pipeline/base/hash.h"
#include "pipeline/base/solve.h"
#include "pipeline/base/value.h"
#include "pipeline/values/clip.h"
#include "pipeline/values/frames.h"

typedef struct {
    Context *context;
    Clip *clip;
    const Windows *windows;
    fsot_options solver;

    int ink_count;
    double weights[1 << MAX_INKS]; /* of each mixture */
    size_t (*counts)[MAX_INKS];    /* of each ink in each frame */
    size_t most_points;
    int64_t fullest_frame;
    double crowding; /* in the fullest frame: dots a unit of area where the dots are, over their mean */
    uint64_t key;    /* of every frame's densities */
    int64_t resumed; /* frames that an earlier run had finished */
} Motion;

/* They last as long as the pool. NULL on failure. */
const Densities *frame_densities(Pool *pool, const Motion *motion, int64_t frame);
/* How many of an ink's points live on from a frame into the next, or from the last into the first. */
size_t points_kept(const Motion *motion, int64_t frame, int ink);
/* Where an ink's points start in a frame; with ink_count, how many points it has. */
size_t ink_start(const Motion *motion, int64_t frame, int ink);
/* Call it between frames. */
bool motion_progress(const Motion *motion, int64_t frames_done);

/* Fails if frames that share points would hold too many together. */
bool check_fixed(const Motion *motion);
bool solve_fixed(Motion *motion);
bool solve_glide(Motion *motion);
bool solve_follow(Motion *motion);
/* Gives the last frame's points the ids of those in the first that they run into. */
bool close_loop(const Motion *motion);
