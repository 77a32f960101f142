/* Asks ffprobe what a video holds. */
#include "pipeline/formats/video/packets.h"
#include "pipeline/formats/video/report.h"

#include <math.h>
#include <string.h>

bool is_video_file(const char *path) {
    return file_starts_as(path, looks_like_video) && !file_starts_as(path, looks_like_picture);
}

/* A playlist could name other files, or addresses, so only plain containers are let in. */
void program_add_input(Program *program, const char *path) {
    program_add(program, "-protocol_whitelist", "file", "-format_whitelist",
                "mov,matroska,avi,mpegts,mpeg,mxf", "-i", pool_print(program->pool, "file:%s", path));
}

bool ffmpeg_start(Program *program, PipeDirection direction) {
    return program_start(program, direction, "install the package ffmpeg, and have it on the PATH");
}

static bool ask_ffprobe(Pool *pool, const char *path, ProbeSection *report) {
    Program program = {.pool = pool};
    program_add(&program, "ffprobe", "-v", "error", "-of", "flat", "-show_streams", "-show_format");
    program_add_input(&program, path);
    char *text = pool_take(pool, MAX_REPORT_BYTES + 2, 1);
    if (!text || !ffmpeg_start(&program, PIPE_FROM_PROGRAM))
        return false;

    *text = '\n';
    *report = (ProbeSection){pool, text, ""};
    if (program_read(&program, text + 1, MAX_REPORT_BYTES) < MAX_REPORT_BYTES)
        return program_finish(&program, &(const char *){NULL});
    program_stop(&program);
    return fail(pool->context, "ffprobe's report is over the limit of %d MB", MAX_REPORT_BYTES >> 20);
}

static ProbeSection side_data(ProbeSection stream, int index) {
    return section_numbered(stream, "side_data_list.side_data", index);
}

static ProbeSection stream_of(ProbeSection report, int index) {
    return section_numbered(report, "streams.stream", index);
}

/* Over all of a stream's side data. */
static double side_number(ProbeSection stream, const char *key) {
    double sum = 0;
    for (int i = 0; side_data(stream, i).text; i++)
        sum += number_at(side_data(stream, i), key);
    return sum;
}

static void read_shape(ProbeSection stream, Video *video) {
    const double stretch = number_at(stream, "sample_aspect_ratio"),
                 rotation = side_number(stream, "rotation");
    const double columns =
        number_at(stream, "width") - side_number(stream, "crop_left") - side_number(stream, "crop_right");
    const double height =
        number_at(stream, "height") - side_number(stream, "crop_top") - side_number(stream, "crop_bottom");
    const double width = columns * (stretch > 0.1 && stretch < 10 ? stretch : 1);
    const bool is_on_its_side = fabs(remainder(rotation, 180)) > 45;
    video->is_turned = rotation != 0;
    video->width = (int)lround(is_on_its_side ? height : width);
    video->height = (int)lround(is_on_its_side ? width : height);
}

static void read_alpha(ProbeSection stream, Video *video) {
    static const char *const with_alpha[] = {"yuva", "rgba", "bgra", "argb", "abgr", "gbrap", "ya", "pal8"};
    for (size_t i = 0; i < COUNT_OF(with_alpha); i++)
        video->has_alpha |= !strncmp(text_at(stream, "pix_fmt"), with_alpha[i], strlen(with_alpha[i]));

    /* WebM keeps alpha beside the pictures, where ffmpeg's own decoders do not look. */
    const ProbeSection tags = section_in(stream, "tags");
    const char *codec = text_at(stream, "codec_name");
    if (number_at(tags, "alpha_mode") + number_at(tags, "ALPHA_MODE") > 0)
        video->decoder = !strcmp(codec, "vp8") ? "libvpx" : !strcmp(codec, "vp9") ? "libvpx-vp9" : NULL;
    video->has_alpha |= video->decoder || video->alpha_stream;
}

/* Returns the first of its colour tags that the reader does not obey, or NULL. */
static const char *read_colour(Pool *pool, ProbeSection stream, Video *video) {
    static const char *const obeyed[] = {
        "",         "unknown",   "reserved",  "gbr",          "bt709",        "fcc",          "bt470m",
        "bt470bg",  "smpte170m", "smpte240m", "bt2020",       "bt2020nc",     "bt2020-10",    "bt2020-12",
        "smpte431", "smpte432",  "smpte2084", "arib-std-b67", "iec61966-2-1", "iec61966-2-4", NULL};
    video->matrix = pool_print(pool, "%s", text_at(stream, "color_space"));
    video->primaries = pool_print(pool, "%s", text_at(stream, "color_primaries"));
    video->transfer = pool_print(pool, "%s", text_at(stream, "color_transfer"));

    const char *const tags[] = {video->matrix, video->primaries, video->transfer};
    for (size_t i = 0; i < COUNT_OF(tags); i++)
        if (!is_one_of(tags[i], obeyed))
            return pool_print(pool, "its colour tag '%s' is not applied, so its tones may be wrong", tags[i]);
    return NULL;
}

/* Returns what its side data asks of a player and the reader does not do, or NULL. */
static const char *unheeded_side_data(ProbeSection stream) {
    enum { DOLBY_VISION_ALONE = 5 };
    for (int i = 0; side_data(stream, i).text; i++) {
        const ProbeSection entry = side_data(stream, i);
        const char *type = text_at(entry, "side_data_type");
        if (!strcmp(type, "Stereo 3D") &&
            !is_one_of(text_at(entry, "type"), (const char *[]){"2D", "unspecified", NULL}))
            return "it is stereoscopic, and both views are taken as one picture; crop it to one";
        if (!strcmp(type, "Spherical Mapping") && strcmp(text_at(entry, "projection"), "rectilinear") != 0)
            return "it is a 360-degree video, and is taken as the flat picture that it stores";
        if (!strcmp(type, "ICC Profile"))
            return "its ICC profile is not applied";
        if (number_at(entry, "dv_profile") == DOLBY_VISION_ALONE)
            return "its Dolby Vision colours are not applied, so they will be wrong; export it as SDR or "
                   "HDR10";
    }
    return NULL;
}

/* The stated rate is that of the video's time grid, which a variable one leaves gaps in. Some state the
 * resolution of their clock instead. Returns whether the rate varies. */
static bool read_rate(ProbeSection stream, Video *video) {
    const double most_nominal = 240;
    const double stated = number_at(stream, "r_frame_rate"), mean = number_at(stream, "avg_frame_rate");
    video->fps = stated > 0 && stated <= most_nominal ? stated : mean;
    if (!(video->fps > 0 && video->fps < 1000))
        video->fps = 30;
    return fabs(stated - mean) > 0.01 * stated;
}

/* WebM states no length, an MPEG stream's is a guess, and an MP4 of variable rate may leave out its end. */
static bool read_times(Pool *pool, ProbeSection stream, ProbeSection format, Video *video) {
    const char *container = text_at(format, "format_name");
    const bool has_no_index = is_one_of(container, (const char *[]){"mpegts", "mpeg", NULL});
    const bool has_variable_rate = read_rate(stream, video);
    const double length = number_at(stream, "duration"), whole = number_at(format, "duration");
    video->origin = video->sound.origin = number_at(format, "start_time");
    video->seconds = number_at(stream, "start_time") + length - video->origin;

    /* A broadcast or a camcorder may say so frame by frame. */
    video->may_be_interlaced = has_no_index || is_one_of(text_at(stream, "field_order"),
                                                         (const char *[]){"tt", "bb", "tb", "bt", NULL});
    if (length > 0 && !has_no_index && !has_variable_rate)
        return true;

    PacketTimes times;
    if (!packets_read_times(pool, video, &times))
        return false;
    const double end = times.end - video->origin;
    if (length <= 0 || has_no_index)
        video->seconds = end;
    else
        video->seconds = fmax(video->seconds, fmin(end, whole));
    video->preroll = has_no_index ? times.longest_group + 0.5 : 0;
    return true;
}

/* An animated AVIF or HEIC lists its stills first. Then come its pictures, and any alpha. Returns how many
 * streams it lists. */
static int choose_streams(ProbeSection report, bool is_heif, Video *video) {
    video->stream = -1;
    int i = 0;
    for (; stream_of(report, i).text; i++) {
        const ProbeSection stream = stream_of(report, i);
        if (!video->sound.path && !strcmp(text_at(stream, "codec_type"), "audio"))
            video->sound = (Sound){video->path, .channels = (int)number_at(stream, "channels")};

        const bool is_cover = number_at(section_in(stream, "disposition"), "attached_pic") > 0;
        const bool is_still = is_cover || (is_heif && !*text_at(stream, "duration"));
        if (is_still || strcmp(text_at(stream, "codec_type"), "video") != 0)
            continue;
        if (video->stream < 0)
            video->stream = i;
        else if (is_heif && !strncmp(text_at(stream, "pix_fmt"), "gray", 4))
            video->alpha_stream = i;
    }
    return i;
}

/* Only newer versions list the stills, and ffmpeg need not be of ffprobe's. */
static bool renumber_for_ffmpeg(Pool *pool, int listed, Video *video) {
    int count;
    if (!packets_count_streams(pool, video->path, &count))
        return false;
    const int stills = count - listed;
    video->stream += stills;
    video->alpha_stream += video->alpha_stream ? stills : 0;
    return true;
}

static bool read_report(Pool *pool, ProbeSection report, Video *video) {
    const ProbeSection format = section_in(report, "format");
    const bool is_heif = file_starts_as(video->path, looks_like_heif_sequence);
    const int listed = choose_streams(report, is_heif, video);
    if (video->stream < 0)
        return fail(pool->context, "it holds no moving pictures");

    const ProbeSection stream = stream_of(report, video->stream), tags = section_in(format, "tags");
    read_shape(stream, video);
    read_alpha(stream, video);
    video->oddity = read_colour(pool, stream, video);
    if (!video->oddity)
        video->oddity = unheeded_side_data(stream);
    video->is_webm = strstr(text_at(format, "format_name"), "webm");
    video->comment = pool_print(pool, "%s%s", text_at(tags, "comment"), text_at(tags, "COMMENT"));

    return read_times(pool, stream, format, video) &&
           (!is_heif || renumber_for_ffmpeg(pool, listed, video)) &&
           decoded_fits(pool->context, &(Decoded){.width = video->width, .height = video->height});
}

bool video_probe(Pool *pool, const char *path, Video *video) {
    *video = (Video){.path = pool_print(pool, "%s", path)};
    Pool scratch = {.context = pool->context};
    ProbeSection report;
    const bool is_read = ask_ffprobe(&scratch, path, &report) && read_report(pool, report, video);
    pool_free(&scratch);
    return is_read || prefix_error(pool->context, "%s", path);
}
