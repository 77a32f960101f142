/* Has ffmpeg encode frames, or join parts, with the sound of their source. */
#include "pipeline/video/video.h"

#include <string.h>

#define SPAN_PREFIX "dotwork span "

/* As the second input. Sound that starts late or ends early is filled out with silence. */
static void add_sound(Program *program, const Encoding *encoding) {
    const Timing *timing = &encoding->timing;
    Pool *pool = program->pool;
    if (!timing->sound)
        return;

    if (timing->start > 0)
        program_add(program, "-ss", pool_print(pool, "%.6f", timing->start));
    program_add_input(program, timing->sound);
    const bool is_mp4 = encoding->format == VIDEO_MP4;
    program_add(program, "-map", "1:a:0", "-af",
                pool_print(pool, "aresample=async=1:first_pts=0,apad,atrim=duration=%.6f%s",
                           encoding->seconds, is_mp4 ? "" : ",aformat=channel_layouts=7.1|5.1|stereo|mono"),
                "-c:a", is_mp4 ? "aac" : "libopus", "-b:a", is_mp4 ? "192k" : "128k");
}

/* No date, version or random id, so that a seed gives the same bytes. */
static void add_output(Program *program, const Encoding *encoding) {
    Pool *pool = program->pool;
    program_add(
        program, "-map", "0:v:0", "-map_metadata", "-1", "-map_chapters", "-1", "-metadata",
        pool_print(pool, "comment=" SPAN_PREFIX "%.6f %.6f", encoding->timing.start, encoding->seconds),
        "-fflags", "+bitexact", "-flags", "+bitexact");
    if (encoding->format == VIDEO_MP4)
        program_add(program, "-movflags", "+faststart");
    program_add(program, "-f", encoding->format == VIDEO_MP4 ? "mp4" : "webm", "-y",
                pool_print(pool, "file:%s", encoding->path));
}

bool video_start_encoder(Program *program, const Encoding *encoding, int width, int height) {
    Pool *pool = program->pool;
    program_add(program, "ffmpeg", "-v", "error", "-f", "rawvideo", "-pix_fmt", "rgb24", "-s",
                pool_print(pool, "%dx%d", width, height), "-framerate",
                pool_print(pool, "%.12g", encoding->timing.fps), "-i", "pipe:0");
    add_sound(program, encoding);

    /* The number of threads changes an encoder's bytes, so it is fixed. */
    program_add(program, "-vf",
                "scale=out_color_matrix=bt709:out_range=tv:flags=area+accurate_rnd,format=yuv420p",
                "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1",
                "-color_range", "tv", "-threads", "4");
    if (encoding->format == VIDEO_MP4)
        program_add(program, "-c:v", "libx264", "-preset", "faster", "-crf", "18");
    else
        program_add(program, "-c:v", "libvpx-vp9", "-deadline", "good", "-cpu-used", "5", "-row-mt", "1",
                    "-crf", "28", "-b:v", "0");
    add_output(program, encoding);
    return program_start(program, PIPE_TO_PROGRAM);
}

bool video_start_joiner(Program *program, const Encoding *encoding, const char *list_path) {
    program_add(program, "ffmpeg", "-v", "error", "-nostdin", "-protocol_whitelist", "file", "-f", "concat",
                "-i", pool_print(program->pool, "file:%s", list_path));
    add_sound(program, encoding);
    program_add(program, "-c:v", "copy");
    add_output(program, encoding);
    return program_start(program, PIPE_TO_PROGRAM);
}

bool video_read_span(const Video *video, double *start, double *seconds) {
    if (strncmp(video->comment, SPAN_PREFIX, strlen(SPAN_PREFIX)) != 0)
        return false;
    char *rest;
    *start = strtod(video->comment + strlen(SPAN_PREFIX), &rest);
    *seconds = strtod(rest, NULL);
    return *start >= 0 && *seconds > 0;
}
