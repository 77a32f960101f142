/* Leads a following crowd into a loop's first frame.
 *
 * The first frame's dots are followed backwards through the last frames, and kept as guides. Going forwards,
 * a line then crosses the picture, behind which guides replace the crowd. Where nothing has moved they are
 * the same dots. The last frame is all guides, so the join is a step like any other. */
#pragma once

#include "stages/optimize/motion/follow_step.h"

/* The first frame that has guides; the clip's length if none has. */
int64_t first_guided_frame(const Motion *motion);
/* From the first frame's crowd, whose ids the guides use up. */
bool store_guides(const Motion *motion, const FilmShot *first, Crowd *crowd);
/* After crowd_carry. */
bool take_guides(const Motion *motion, const FilmShot *shot, Crowd *crowd);
