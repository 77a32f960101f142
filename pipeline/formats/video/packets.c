#include "pipeline/formats/video/packets.h"

#include <math.h>
#include <string.h>

typedef struct {
    PacketTimes times;
    double frame_length, last_key;
} PacketTimeline;

/* Its time, its length and its flags. Either number may be "N/A". */
static void hear_packet(void *user, char *line) {
    PacketTimeline *timeline = user;
    char *comma;
    const double time = strtod(line, &comma);
    if (comma == line || *comma != ',')
        return;

    const double length = strtod(comma + 1, NULL);
    timeline->times.end = fmax(timeline->times.end, time + (length > 0 ? length : timeline->frame_length));
    timeline->times.longest_group = fmax(timeline->times.longest_group, time - timeline->last_key);
    if (strchr(comma, 'K'))
        timeline->last_key = time;
}

bool packets_read_times(Pool *pool, const Video *video, PacketTimes *times) {
    Program program = {.pool = pool};
    program_add(&program, "ffprobe", "-v", "error", "-of", "csv=p=0", "-fflags", "+genpts", "-select_streams",
                pool_print(pool, "%d", video->stream), "-show_entries",
                "packet=pts_time,duration_time,flags");
    program_add_input(&program, video->path);
    if (!ffmpeg_start(&program, PIPE_FROM_PROGRAM))
        return false;

    PacketTimeline timeline = {.frame_length = 1 / video->fps, .last_key = video->origin};
    program_read_lines(&program, hear_packet, &timeline);
    *times = timeline.times;

    const char *complaint;
    return program_finish(&program, &complaint) &&
           (!complaint || fail(pool->context, "the video is damaged or cut short (%s)", complaint));
}

static void hear_header(void *count, char *line) {
    if (!strncmp(line, "#media_type ", strlen("#media_type ")))
        ++*(int *)count;
}

bool packets_count_streams(Pool *pool, const char *path, int *count) {
    Program program = {.pool = pool};
    program_add(&program, "ffmpeg", "-v", "error", "-nostdin");
    program_add_input(&program, path);
    program_add(&program, "-map", "0", "-c", "copy", "-t", "0", "-f", "framecrc", "pipe:1");
    if (!ffmpeg_start(&program, PIPE_FROM_PROGRAM))
        return false;

    *count = 0;
    program_read_lines(&program, hear_header, count);
    return program_finish(&program, &(const char *){NULL});
}
