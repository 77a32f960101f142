/* The points of one frame of a clip, sized for drawing. */
#pragma once

#include "pipeline/values/clip.h"
#include "pipeline/values/view.h"

/* A dot is smaller by `grow` in its first and last frame. */
bool frame_points(Pool *pool, const Clip *clip, int64_t frame, double grow, Points *points);
double clip_dot_diameter(const Clip *clip, const Style *style);
/* The view holds the clip. */
bool view_of_clip(View *view, const Clip *clip, const Style *style, double fps, double grow);
