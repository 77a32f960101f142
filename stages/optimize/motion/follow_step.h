/* Takes a crowd of dots from one frame into another. */
#pragma once

#include "stages/optimize/motion/appearance.h"
#include "stages/optimize/motion/crowd.h"
#include "stages/optimize/motion/motion.h"

/* A frame, made ready. */
typedef struct {
    Pool pool;
    int64_t frame;
    const Densities *densities;
    Appearance appearance;
} FilmShot;

/* Free its pool in either case. */
bool shot_open(const Motion *motion, int64_t frame, FilmShot *shot);

/* A step is these in turn. Between the last two, dots may be added, or marked as dead. */

/* Replaces all the dots, as for a still. */
bool crowd_start(const Motion *motion, const FilmShot *shot, Crowd *crowd);
/* Moves each with the picture, and marks those that are hidden. */
bool crowd_carry(const Motion *motion, const FilmShot *from, const FilmShot *to, Crowd *crowd);
/* Fills gaps and thins heaps, and settles the dots near a change. It leaves only the living, in order of ink.
 */
bool crowd_mend(const Motion *motion, const FilmShot *shot, Crowd *crowd);

bool crowd_points(Pool *pool, const Clip *clip, const Crowd *crowd, Points *points);
