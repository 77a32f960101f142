/* Footage: numbered pictures, an animated picture, a video or a host's frames, as frames at a steady rate. */
#pragma once

#include "pipeline/formats/keys/parameter.h"
#include "pipeline/formats/pictures/load.h"
#include "pipeline/formats/video/video.h"
#include "pipeline/values/flipbook.h"
#include "pipeline/values/picture.h"

/* In seconds. NAN leaves the end, or the rate, to the footage. */
typedef struct {
    double start, end, fps;
} Excerpt;

typedef enum { FOOTAGE_PICTURES, FOOTAGE_FLIPBOOK, FOOTAGE_VIDEO, FOOTAGE_GIVEN } FootageKind;

/* What is known once it has been surveyed. It holds nothing open, and may be copied. */
typedef struct {
    FootageKind kind;
    List paths;
    Video video;
    Timing timing;
    int64_t frame_count;
} Footage;

/* Starts as {footage, pool}. What it opens stays open until the pool is freed. */
typedef struct {
    const Footage *footage;
    Pool *pool;
    Flipbook book;
    VideoReader *video;
} FootageReader;

/* It copies the paths. */
bool footage_survey(Pool *pool, List paths, Excerpt excerpt, Footage *footage);
const char *footage_path(const Footage *footage, int64_t frame);
/* As picture_load. A video is decoded at the size that the first call needs. */
bool footage_load(FootageReader *reader, int64_t frame, const Adjustments *adjustments, double most_pixels,
                  Pool *pool, Picture *picture);
