/* A clip as one SVG. A dot is written once for each stretch of frames in which it stays put. */
#pragma once

#include "stages/render/frame_points.h"

/* Cost: it fetches every frame once for each ink. Faults of the file stay on it. */
bool animated_svg_write(Context *context, FILE *file, const Clip *clip, const Style *style, double fps,
                        double grow);
