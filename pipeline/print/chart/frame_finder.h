/* Finds a step chart's frame in a scan, wherever it lies and however it is turned. */
#pragma once

#include "kernels/space/vector.h"
#include "pipeline/values/picture.h"

/* The four corners, in order and in pixels, of the largest patch of joined ink that keeps clear of the scan's
 * edges. They are all 0 if there is none. */
bool find_frame(Context *context, const Picture *scan, Vec2 *corners);
