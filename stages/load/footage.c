#include "stages/load/footage.h"

#include "pipeline/base/given.h"
#include "pipeline/base/journal.h"

#include <inttypes.h>
#include <math.h>

#define PICTURES_A_SECOND 12.0
/* Faster video has its rate halved: dots gain nothing by it. A GIF can show 50. */
#define MOST_OWN_VIDEO_FPS 30.5
#define MOST_OWN_FLIPBOOK_FPS 50.0

static bool open_flipbook(Pool *pool, const char *path, Flipbook *book) {
    Bytes file;
    return read_file(pool, path, MAX_PICTURE_BYTES, &file) &&
           (flipbook_open(pool, &file, book) || prefix_error(pool->context, "%s", path));
}

/* Its rate is that of its briefest frame, so that none is lost. */
static bool survey_flipbook(Context *context, Footage *footage, double *seconds, double *own_fps) {
    Pool scratch = {.context = context};
    Flipbook book;
    const bool is_open = open_flipbook(&scratch, footage_path(footage, 0), &book);
    if (is_open && book.frame_count > 1) {
        double briefest = book.ends[0];
        for (int64_t frame = 1; frame < book.frame_count; frame++)
            briefest = fmin(briefest, book.ends[frame] - book.ends[frame - 1]);

        footage->kind = FOOTAGE_FLIPBOOK;
        *seconds = book.ends[book.frame_count - 1];
        /* A GIF of 12 frames a second has some of 0.08 s and some of 0.09. */
        const double mean = *seconds / (double)book.frame_count;
        *own_fps = fmin(MOST_OWN_FLIPBOOK_FPS, 1 / (mean - briefest < 0.01 ? mean : briefest));
    }
    pool_free(&scratch);
    return is_open;
}

static bool survey_video(Pool *pool, Footage *footage, double *seconds, double *own_fps) {
    Video *video = &footage->video;
    if (!video_probe(pool, footage_path(footage, 0), video))
        return false;

    footage->kind = FOOTAGE_VIDEO;
    footage->timing.sound = video->sound;
    if (video->oddity)
        warn(pool->context, "%s: %s", video->path, video->oddity);
    *seconds = video->seconds;
    *own_fps = video->fps / ceil(video->fps / MOST_OWN_VIDEO_FPS);
    return true;
}

static bool count_frames(Context *context, Footage *footage, Excerpt excerpt, double seconds) {
    const double most_frames = 1e8;
    if (excerpt.end <= excerpt.start)
        return misuse(context, "the end, %g s, must be after the start, %g s", excerpt.end, excerpt.start);
    if (excerpt.start > 0 && excerpt.start >= seconds)
        return misuse(context, "%s lasts only %.2f s, so it cannot start at %g s", footage_path(footage, 0),
                      seconds, excerpt.start);

    const double count = fmax(1, round((fmin(seconds, excerpt.end) - excerpt.start) * footage->timing.fps));
    if (count > most_frames)
        return fail(context, "%s would give %.0f frames, over the limit of 100 million",
                    footage_path(footage, 0), count);
    footage->frame_count = (int64_t)count;
    return true;
}

bool footage_survey(Pool *pool, List paths, Excerpt excerpt, Footage *footage) {
    const char **copies = pool_take(pool, paths.count, sizeof *copies);
    for (size_t i = 0; copies && i < paths.count; i++)
        copies[i] = pool_print(pool, "%s", ((const char *const *)paths.items)[i]);
    if (!copies || !context_continues(pool->context))
        return false;

    *footage = (Footage){.paths = {copies, paths.count, NULL}, .timing.start = excerpt.start};
    double own_fps = isnan(excerpt.fps) ? PICTURES_A_SECOND : excerpt.fps,
           seconds = (double)paths.count / own_fps;
    const dotwork_frames *given = given_data(pool->context, copies[0], GIVEN_FRAMES);
    if (given) {
        footage->kind = FOOTAGE_GIVEN;
        own_fps = given->fps;
        seconds = (double)given->count / given->fps;
    } else if (paths.count == 1 && !given_data(pool->context, copies[0], GIVEN_PIXELS)) {
        const bool needs_ffmpeg =
            is_video_file(copies[0]) || file_starts_as(copies[0], looks_like_heif_sequence);
        if (!(needs_ffmpeg ? survey_video(pool, footage, &seconds, &own_fps)
                           : survey_flipbook(pool->context, footage, &seconds, &own_fps)))
            return false;
    }

    footage->timing.fps = isnan(excerpt.fps) ? own_fps : excerpt.fps;
    return count_frames(pool->context, footage, excerpt, seconds);
}

const char *footage_path(const Footage *footage, int64_t frame) {
    const double index = round(footage->timing.start * footage->timing.fps) + (double)frame;
    return ((const char *const *)footage->paths.items)[(size_t)fmin(index, (double)footage->paths.count - 1)];
}

/* A file's times are rounded, so a frame takes what shows in its middle. */
static double middle_of(const Timing *timing, int64_t frame) {
    return timing->start + ((double)frame + 0.5) / timing->fps - 1e-6;
}

static bool load_from_host(FootageReader *reader, int64_t frame, const Adjustments *adjustments,
                           double most_pixels, Pool *pool, Picture *picture) {
    const char *name = footage_path(reader->footage, 0);
    const dotwork_frames *frames = given_data(pool->context, name, GIVEN_FRAMES);
    const int64_t shown =
        (int64_t)fmin((double)frames->count - 1, middle_of(&reader->footage->timing, frame) * frames->fps);
    dotwork_pixels pixels = {0};
    const char *fault = frames->get(frames->user, shown, &pixels);
    if (fault)
        return fail(pool->context, "%s, frame %" PRId64 ": %s", name, shown, fault);

    Pool scratch = {.context = pool->context};
    Decoded decoded;
    const bool loaded = (decoded_from_host(&scratch, &pixels, &decoded) ||
                         prefix_error(pool->context, "%s, frame %" PRId64, name, shown)) &&
                        picture_develop(pool, &scratch, &decoded, name, adjustments, most_pixels, picture);
    pool_free(&scratch);
    return loaded;
}

static bool load_from_flipbook(FootageReader *reader, int64_t frame, const Adjustments *adjustments,
                               double most_pixels, Pool *pool, Picture *picture) {

    const char *path = footage_path(reader->footage, 0);
    Flipbook *book = &reader->book;
    if (!book->frame_count && !open_flipbook(reader->pool, path, book))
        return false;
    if (!book->frame_count)
        return fail(pool->context, "%s has changed", path);

    const double time = middle_of(&reader->footage->timing, frame);
    int64_t shown = 0;
    while (shown + 1 < book->frame_count && book->ends[shown] < time)
        shown++;

    Pool scratch = {.context = pool->context};
    Decoded decoded;
    const bool loaded = (flipbook_frame(book, shown, &scratch, &decoded) ||
                         prefix_error(pool->context, "%s, frame %" PRId64, path, shown)) &&
                        picture_develop(pool, &scratch, &decoded, path, adjustments, most_pixels, picture);
    pool_free(&scratch);
    return loaded;
}

static bool load_from_video(FootageReader *reader, int64_t frame, const Adjustments *adjustments,
                            double most_pixels, Pool *pool, Picture *picture) {
    const Video *video = &reader->footage->video;
    Scaling scaling;
    if (!picture_plan_scaling(pool->context, (int[]){video->width, video->height}, adjustments, most_pixels,
                              &scaling))
        return prefix_error(pool->context, "%s", video->path);

    const double scale = fmin(1, scaling.scale);
    if (!reader->video)
        reader->video = video_open(reader->pool, video, reader->footage->timing,
                                   (int)ceil(video->width * scale), (int)ceil(video->height * scale));
    return reader->video && video_read(reader->video, frame) &&
           picture_develop_scaled(pool, &reader->video->frame, video->path, adjustments, &scaling, picture);
}

bool footage_load(FootageReader *reader, int64_t frame, const Adjustments *adjustments, double most_pixels,
                  Pool *pool, Picture *picture) {
    switch (reader->footage->kind) {
    case FOOTAGE_FLIPBOOK:
        return load_from_flipbook(reader, frame, adjustments, most_pixels, pool, picture);
    case FOOTAGE_VIDEO:
        return load_from_video(reader, frame, adjustments, most_pixels, pool, picture);
    case FOOTAGE_GIVEN:
        return load_from_host(reader, frame, adjustments, most_pixels, pool, picture);
    default:
        return picture_load(pool, footage_path(reader->footage, frame), adjustments, most_pixels, picture);
    }
}
