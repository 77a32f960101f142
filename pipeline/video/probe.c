/* Asks ffprobe what a video holds. */
#include "pipeline/video/video.h"

#include <fcntl.h>
#include <jansson.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

bool is_video_file(const char *path) {
    char start[64] = "";
    const int file = file_stamp(path, &(FileStamp){0}) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0)
        return false;
    const ssize_t size = read(file, start, sizeof start);
    close(file);
    return size > 0 && looks_like_video(&(Bytes){start, size});
}

static size_t read_piece(void *bytes, size_t size, void *program) {
    return program_read(program, bytes, size);
}

static void let_go(void *json) {
    json_decref(json);
}

/* It lasts as long as the pool. NULL on failure. */
static const json_t *ask_ffprobe(Pool *pool, const char *path) {
    Program program = {.pool = pool};
    program_add(&program, "ffprobe", "-v", "error", "-of", "json", "-show_streams", "-show_format");
    program_add_input(&program, path);
    if (!program_start(&program, PIPE_FROM_PROGRAM))
        return NULL;

    json_t *report = json_load_callback(read_piece, &program, JSON_ALLOW_NUL, NULL);
    const char *complaint;
    const bool has_ended_well = program_finish(&program, &complaint);
    if (!pool_defer(pool, let_go, report) || !has_ended_well)
        return NULL;
    if (!report)
        context_fail(pool->context, STATUS_FAILED, "ffprobe's report cannot be read");
    return report;
}

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

/* Of "1.5", "30000/1001" or "4:3". 0 if it is none of those. */
static double quantity_at(const json_t *object, const char *key) {
    char *end;
    double quantity = strtod(text_at(object, key), &end);
    if (*end == '/' || *end == ':')
        quantity /= strtod(end + 1, NULL);
    return isfinite(quantity) ? quantity : 0;
}

static double rotation_of(const json_t *stream) {
    const json_t *list = json_object_get(stream, "side_data_list");
    for (size_t i = 0; i < json_array_size(list); i++)
        if (json_object_get(json_array_get(list, i), "rotation"))
            return json_number_value(json_object_get(json_array_get(list, i), "rotation"));
    return 0;
}

static void read_shape(const json_t *stream, Video *video) {
    const double stretch = quantity_at(stream, "sample_aspect_ratio");
    const double width =
        json_number_value(json_object_get(stream, "width")) * (stretch > 0.1 && stretch < 10 ? stretch : 1);
    const double height = json_number_value(json_object_get(stream, "height"));
    const bool is_on_its_side = fabs(remainder(rotation_of(stream), 180)) > 45;
    video->width = (int)lround(is_on_its_side ? height : width);
    video->height = (int)lround(is_on_its_side ? width : height);
}

static void read_colour(Pool *pool, const json_t *stream, Video *video) {
    static const char *const with_alpha[] = {"yuva", "rgba", "bgra", "argb", "abgr", "gbrap", "ya"};
    for (size_t i = 0; i < COUNT_OF(with_alpha); i++)
        video->has_alpha |= !strncmp(text_at(stream, "pix_fmt"), with_alpha[i], strlen(with_alpha[i]));
    video->matrix = pool_print(pool, "%s", text_at(stream, "color_space"));
    video->primaries = pool_print(pool, "%s", text_at(stream, "color_primaries"));
    video->transfer = pool_print(pool, "%s", text_at(stream, "color_transfer"));
}

/* WebM does not say how long its pictures last, so their times are read through. Returns when the last ends,
 * or NAN on failure. */
static double find_end(Pool *pool, const Video *video) {
    Program program = {.pool = pool};
    program_add(&program, "ffprobe", "-v", "error", "-of", "csv=p=0", "-select_streams",
                pool_print(pool, "%d", video->stream), "-show_entries", "packet=pts_time,duration_time");
    program_add_input(&program, video->path);
    if (!program_start(&program, PIPE_FROM_PROGRAM))
        return NAN;

    double end = 0;
    char text[4096];
    size_t kept = 0, size;
    while ((size = program_read(&program, text + kept, sizeof text - 1 - kept))) {
        text[kept + size] = 0;
        char *rest = text, *line = strsep(&rest, "\n");
        for (; rest; line = strsep(&rest, "\n")) {
            char *comma;
            const double time = strtod(line, &comma), length = *comma == ',' ? strtod(comma + 1, NULL) : 0;
            if (comma > line)
                end = fmax(end, time + (length > 0 ? length : 1 / video->fps));
        }
        kept = strlen(line);
        memmove(text, line, kept);
    }

    const char *complaint;
    if (!program_finish(&program, &complaint))
        return NAN;
    if (complaint)
        context_fail(pool->context, STATUS_FAILED, "the video is damaged or cut short (%s)", complaint);
    return complaint ? NAN : end;
}

/* A phone states a steady rate, and keeps to it only roughly. */
static void read_rate(const json_t *stream, Video *video) {
    const double stated = quantity_at(stream, "r_frame_rate"), mean = quantity_at(stream, "avg_frame_rate");
    video->fps = mean > 0 && fabs(stated / mean - 1) > 0.1 ? mean : stated;
    if (!(video->fps > 0 && video->fps < 1000))
        video->fps = 30;
}

static bool read_report(Pool *pool, const json_t *report, Video *video) {
    const json_t *streams = json_object_get(report, "streams"), *format = json_object_get(report, "format"),
                 *own = NULL;
    for (size_t i = 0; i < json_array_size(streams); i++) {
        const json_t *stream = json_array_get(streams, i);
        const bool is_cover =
            json_integer_value(json_object_get(json_object_get(stream, "disposition"), "attached_pic"));
        video->has_sound |= !strcmp(text_at(stream, "codec_type"), "audio");
        if (!own && !is_cover && !strcmp(text_at(stream, "codec_type"), "video")) {
            own = stream;
            video->stream = (int)i;
        }
    }
    if (!own)
        return fail(pool->context, "it holds no moving pictures");

    read_shape(own, video);
    read_colour(pool, own, video);
    read_rate(own, video);
    video->is_webm = strstr(text_at(format, "format_name"), "webm");
    const json_t *tags = json_object_get(format, "tags");
    video->comment = pool_print(pool, "%s%s", text_at(tags, "comment"), text_at(tags, "COMMENT"));

    const double length = quantity_at(own, "duration");
    const double end = length > 0 ? quantity_at(own, "start_time") + length : find_end(pool, video);
    video->seconds = end - quantity_at(format, "start_time");
    return !isnan(end) &&
           decoded_fits(pool->context, &(Decoded){.width = video->width, .height = video->height});
}

bool video_probe(Pool *pool, const char *path, Video *video) {
    *video = (Video){.path = pool_print(pool, "%s", path)};
    const json_t *report = ask_ffprobe(pool, path);
    return (report && read_report(pool, report, video)) || blame(pool->context, "%s", path);
}
