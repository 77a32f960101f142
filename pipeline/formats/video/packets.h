/* What a video's headers leave out or get wrong, found by reading its packets without decoding them. */
#pragma once

#include "pipeline/formats/video/video.h"

/* In seconds. */
typedef struct {
    double end;           /* the time stamp at which the last picture ends */
    double longest_group; /* from a key frame to the next, or to the end */
} PacketTimes;

bool packets_read_times(Pool *pool, const Video *video, PacketTimes *times);
/* As ffmpeg counts them. An ffprobe of another version may not. */
bool packets_count_streams(Pool *pool, const char *path, int *count);
