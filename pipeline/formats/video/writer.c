/* Has ffmpeg encode frames, or join parts, with the sound of their source. */
#include "pipeline/formats/video/video.h"

#include <string.h>

#define SPAN_PREFIX "dotwork span "
/* In seconds: how early sound is sought, since a search may land late. */
#define SOUND_LEAD 1.0

static const struct {
    const char *name, *pictures, *sound;
} encoders[] = {[VIDEO_MP4] = {"MP4", "libx264", "aac"}, [VIDEO_WEBM] = {"WebM", "libvpx-vp9", "libopus"}};

/* Encoders take no more than 7.1, and ffmpeg cannot mix down what has no layout. So the first two channels
 * are left and right, and the others go to both. */
static const char *downmix_filters(Pool *pool, int channels) {
    enum { MOST_CHANNELS = 8 };
    if (channels <= MOST_CHANNELS)
        return "";

    const char *others = "";
    for (int channel = 2; channel < channels; channel++)
        others = pool_print(pool, "%s+0.5*c%d", others, channel);
    return pool_print(pool, "aformat=sample_fmts=fltp,pan=stereo|c0=c0%s|c1=c1%s,alimiter=level=0:attack=1,",
                      others, others);
}

/* As the second input. Sound that starts late or ends early is filled out with silence. Its own time stamps
 * are kept, since ffmpeg would count those of an MPEG stream from the start of the sound. */
static void add_sound(Program *program, const Encoding *encoding) {
    const Timing *timing = &encoding->timing;
    Pool *pool = program->pool;
    if (!timing->sound.path)
        return;

    program_add(program, "-copyts");
    if (timing->start > SOUND_LEAD)
        program_add(program, "-noaccurate_seek", "-ss", pool_print(pool, "%.6f", timing->start - SOUND_LEAD));
    program_add_input(program, timing->sound.path);

    const bool is_mp4 = encoding->format == VIDEO_MP4;
    const char *filters =
        pool_print(pool,
                   "%sasetpts=PTS-%.6f/TB,aresample=async=1:min_hard_comp=0.01:first_pts=0,apad,"
                   "atrim=duration=%.6f,aformat=channel_layouts=7.1|5.1|stereo|mono",
                   downmix_filters(pool, timing->sound.channels), timing->sound.origin + timing->start,
                   encoding->seconds);
    program_add(program, "-map", "1:a:0", "-af", filters, "-c:a", encoders[encoding->format].sound, "-b:a",
                is_mp4 ? "192k" : "128k");
}

/* No date, version or random id, so that a seed gives the same bytes. */
static void add_output(Program *program, const Encoding *encoding) {
    Pool *pool = program->pool;
    program_add(
        program, "-map", "0:v:0", "-map_metadata", "-1", "-map_chapters", "-1", "-metadata",
        pool_print(pool, "comment=" SPAN_PREFIX "%.6f %.6f", encoding->timing.start, encoding->seconds),
        "-fflags", "+bitexact", "-flags", "+bitexact");
    if (!encoding->path) {
        program_add(program, "-f", "null", "-");
        return;
    }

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

    /* From 7.1 on, ffmpeg takes the colour tags from the frames. The number of threads changes an encoder's
     * bytes, so it is fixed. */
    const char *filters = "scale=out_color_matrix=bt709:out_range=tv:flags=area+accurate_rnd,format=yuv420p,"
                          "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv";
    program_add(program, "-vf", filters, "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc",
                "iec61966-2-1", "-color_range", "tv", "-threads", "4", "-c:v",
                encoders[encoding->format].pictures);
    if (encoding->format == VIDEO_MP4)
        program_add(program, "-preset", "faster", "-crf", "18");
    else
        program_add(program, "-deadline", "good", "-cpu-used", "5", "-row-mt", "1", "-crf", "28", "-b:v",
                    "0");
    add_output(program, encoding);
    return ffmpeg_start(program, PIPE_TO_PROGRAM);
}

bool video_try_encoder(Pool *pool, const Encoding *encoding) {
    enum { SIDE = 16 };
    static const uint8_t black[SIDE * SIDE * 3];
    Encoding trial = *encoding;
    trial.path = NULL;
    trial.seconds = 0.1;

    Program program = {.pool = pool};
    if (!video_start_encoder(&program, &trial, SIDE, SIDE))
        return false;
    program_write(&program, black, sizeof black);
    if (program_finish(&program, &(const char *){NULL}))
        return true;

    const char *cause = pool_print(pool, "%s", pool->context->message);
    return fail(pool->context,
                "%s. %s needs an ffmpeg that has %s and %s; install one, %sor choose other --formats", cause,
                encoders[trial.format].name, encoders[trial.format].pictures, encoders[trial.format].sound,
                trial.timing.sound.path ? "try --set film.sound=false, " : "");
}

bool video_start_joiner(Program *program, const Encoding *encoding, const char *list_path) {
    program_add(program, "ffmpeg", "-v", "error", "-nostdin", "-protocol_whitelist", "file", "-f", "concat",
                "-i", pool_print(program->pool, "file:%s", list_path));
    add_sound(program, encoding);
    program_add(program, "-c:v", "copy");
    add_output(program, encoding);
    return ffmpeg_start(program, PIPE_TO_PROGRAM);
}

bool video_read_span(const Video *video, double *start, double *seconds) {
    if (strncmp(video->comment, SPAN_PREFIX, strlen(SPAN_PREFIX)) != 0)
        return false;
    char *rest;
    *start = strtod(video->comment + strlen(SPAN_PREFIX), &rest);
    *seconds = strtod(rest, NULL);
    return *start >= 0 && *seconds > 0;
}
