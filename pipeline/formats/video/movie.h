/* Writes sheets as a video file, a frame at a time. */
#pragma once

#include "pipeline/formats/drawings/sheet_files.h"
#include "pipeline/formats/video/video.h"

enum { MAX_VIDEO_SIDE = 8192, USUAL_VIDEO_SIDE = 1280 };

/* Sizes the raster in even numbers of pixels, as players need. With a `width` of 0, its longer side is the
 * usual one. The sheet may be an outline. */
bool movie_raster(Context *context, const Sheet *sheet, int64_t width, Raster *raster);

/* Draws the frame once for all the encoders. Those that are not running are passed over. */
bool movie_add_frame(Context *context, const Raster *raster, Program *encoders, int count);
/* Ends an encoder that is running, and then closes its output. */
bool movie_close(Program *encoder, Output *output, bool written);
