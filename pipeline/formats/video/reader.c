/* Has ffmpeg decode a video into raw frames, at a steady rate and in sRGB. */
#include "pipeline/formats/video/video.h"

#include <math.h>
#include <string.h>

/* Players take untagged video of HD size for BT.709. ffmpeg would take it for BT.601. */
static const char *matrix_of(const Video *video) {
    const bool is_tagged = *video->matrix && strcmp(video->matrix, "unknown") != 0;
    if (is_tagged)
        return "auto";
    return fmax(video->width, video->height) >= 1280 || fmin(video->width, video->height) > 576 ? "bt709"
                                                                                                : "bt601";
}

/* Ordinary video is taken to be sRGB, as browsers show it. HDR has its diffuse white of 203 nits brought to
 * about white, and its highlights rolled off. */
static const char *colour_filters(Pool *pool, const Video *video) {
    static const char *const wide[] = {"bt2020", "smpte431", "smpte432", NULL};
    static const char *const high_range[] = {"smpte2084", "arib-std-b67", NULL};
    const char *primaries = is_one_of(video->primaries, wide) ? video->primaries : "bt709";
    const bool is_hdr = is_one_of(video->transfer, high_range);
    if (!is_hdr && primaries != video->primaries)
        return "";

    const char *alpha = video->has_alpha ? "a" : "";
    return pool_print(
        pool,
        ",format=gbr%sp16le,setparams=range=pc:colorspace=gbr:color_primaries=%s:color_trc=%s,"
        "zscale=t=linear:npl=203,format=gbr%spf32le,zscale=p=bt709%s,zscale=t=iec61966-2-1,format=gbr%sp",
        alpha, primaries, is_hdr ? video->transfer : "iec61966-2-1", alpha,
        is_hdr ? ",tonemap=mobius:param=0.6:peak=5:desat=0" : "", alpha);
}

/* A frame is the last of the video's that begins by its time, give or take the rounding of time stamps. The
 * filters give a steady rate, so ffmpeg's own choice of frames, whose option differs by version, is idle.
 * Newer scalers refuse some colour tags, so those are hidden from them. */
static const char *filters_from(Pool *pool, const VideoReader *reader, int64_t frame) {
    const Video *video = &reader->video;
    const Timing *timing = &reader->timing;
    const double slack = 0.25 / fmax(timing->fps, video->fps);
    const char *steady =
        pool_print(pool, "%ssettb=AVTB,setpts=PTS-%.0f,fps=fps=%.12g:start_time=%.9f:round=up",
                   video->may_be_interlaced ? "yadif=deint=interlaced," : "",
                   1e6 * (video->origin + timing->start + slack), timing->fps, (double)frame / timing->fps);
    const char *source = pool_print(pool, "[0:%d]%s", video->stream, steady);
    if (video->alpha_stream)
        source = pool_print(pool, "[0:%d]%s[alpha];%s[colour];[colour][alpha]alphamerge", video->alpha_stream,
                            steady, source);

    return pool_print(pool,
                      "%s,setparams=color_primaries=bt709:color_trc=bt709,"
                      "scale=%d:%d:flags=area+accurate_rnd+full_chroma_int:in_color_matrix=%s%s",
                      source, reader->frame.width, reader->frame.height, matrix_of(video),
                      colour_filters(pool, video));
}

/* Decoding starts at the key frame before, since a long frame may have begun well before its time. */
static bool start_at(VideoReader *reader, int64_t frame) {
    const Video *video = &reader->video;
    const Timing *timing = &reader->timing;
    Pool *pool = &reader->words;
    program_stop(&reader->program);
    pool_free(pool);

    Program *program = &reader->program;
    *program = (Program){.pool = pool};
    program_add(program, "ffmpeg", "-v", "error", "-nostdin", "-copyts");

    /* Deinterlacing looks at the frame before. */
    const double lead = video->preroll + (video->may_be_interlaced ? 2 / video->fps : 0);
    const double from = timing->start + (double)frame / timing->fps - lead;
    reader->has_sought = from > 0;
    if (reader->has_sought)
        program_add(program, "-noaccurate_seek", "-ss", pool_print(pool, "%.6f", from));

    /* Where the frame size changes, new filters would lose a frame. But only `scale` can do without them. */
    if (!video->is_turned && !video->may_be_interlaced && !video->alpha_stream)
        program_add(program, "-reinit_filter", "0");
    if (video->decoder)
        program_add(program, "-c:v", video->decoder);
    program_add_input(program, video->path);
    program_add(program, "-filter_complex", filters_from(pool, reader, frame), "-an", "-sn", "-f", "rawvideo",
                "-pix_fmt", reader->frame.has_alpha ? "rgba" : "rgb24", "pipe:1");
    reader->next = frame;
    reader->has_ended = false;
    return ffmpeg_start(program, PIPE_FROM_PROGRAM);
}

/* ffmpeg may end a frame or two sooner than the file says. That is no fault unless it has complained. */
static bool meet_end(VideoReader *reader, bool has_frame) {
    const char *complaint;
    if (!program_finish(&reader->program, &complaint))
        return false;

    /* With no index it started between key frames, which decoders complain of. */
    const bool is_excused = reader->has_sought && reader->video.preroll > 0;
    reader->has_ended = has_frame && (!complaint || is_excused);
    return reader->has_ended || fail(reader->words.context, "the video is damaged or cut short at %.2f s%s%s",
                                     reader->timing.start + (double)reader->next / reader->timing.fps,
                                     complaint ? ": " : "", complaint ? complaint : "");
}

/* A fresh start is some way back if the video may end before the frame, so that there is one to repeat. */
static int64_t start_for(const VideoReader *reader, int64_t frame) {
    const Timing *timing = &reader->timing;
    const double safe_until = reader->video.seconds - 2 / fmin(timing->fps, reader->video.fps);
    return (int64_t)fmin((double)frame, floor((fmax(0, safe_until) - timing->start) * timing->fps));
}

bool video_read(VideoReader *reader, int64_t frame) {
    const bool is_open = reader->program.process.id || reader->has_ended;
    const bool is_near = frame >= reader->next - 1 && (double)(frame - reader->next) < 2 * reader->timing.fps;
    bool has_frame = is_open && is_near;
    bool is_well = has_frame || start_at(reader, start_for(reader, frame));

    const size_t size = decoded_row_size(&reader->frame) * reader->frame.height;
    for (; is_well && reader->next <= frame; reader->next++) {
        if (!reader->has_ended && program_read(&reader->program, reader->frame.samples, size) < size)
            is_well = meet_end(reader, has_frame);
        has_frame = true;
    }
    return is_well || prefix_error(reader->words.context, "%s", reader->video.path);
}

static void close_reader(void *object) {
    VideoReader *reader = object;
    program_stop(&reader->program);
    pool_free(&reader->words);
}

VideoReader *video_open(Pool *pool, const Video *video, Timing timing, int width, int height) {
    VideoReader *reader = pool_take(pool, 1, sizeof *reader);
    if (!reader)
        return NULL;
    *reader = (VideoReader){.video = *video,
                            .timing = timing,
                            .frame = {width, height, 3, video->has_alpha, .orientation = 1},
                            .words.context = pool->context};
    return decoded_allocate(pool, &reader->frame) && pool_defer(pool, close_reader, reader) ? reader : NULL;
}
