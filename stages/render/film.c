#include "pipeline/engine/stage.h"
#include "pipeline/formats/drawings/sheet_files.h"
#include "pipeline/formats/pictures/gif_writer.h"
#include "pipeline/formats/tables/points_csv.h"
#include "pipeline/formats/video/movie.h"
#include "stages/render/animated_svg.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* The drawing formats give numbered frames. The others are one file each. */
enum { GIF = DRAWING_FORMAT_COUNT, SVG, PDF, CSV, MP4, WEBM, FORMAT_COUNT };
static const char *const formats[] = {[DRAW_PNG] = "png",
                                      [DRAW_SVG] = "svg-frames",
                                      [DRAW_PDF] = "pdf-frames",
                                      [GIF] = "gif",
                                      [SVG] = "svg",
                                      [PDF] = "pdf",
                                      [CSV] = "csv",
                                      [MP4] = "mp4",
                                      [WEBM] = "webm",
                                      NULL};

typedef struct {
    Layout layout;
    unsigned formats;
    double dpi, fps, grow;
    int64_t pixels;
    bool sound;
    int renderer;
    const char *suffix;
} Film;

static const Parameter parameters[] = {
    KEY(Film, formats, FORMATS, "gif",
        "The first three are numbered frames; svg is animated, and pdf has a page a frame",
        .choices = formats),
    LAYOUT_KEYS(Film),
    KEY(Film, dpi, NUMBER, "120", "Resolution of PNG frames and the GIF", RANGE(1, 10000),
        USUAL(30, 120, 600), .unit = "dpi"),
    KEY(Film, pixels, COUNT, "auto", "Width of the MP4 and WebM, made even; auto: 1280 on the longer side",
        RANGE(16, MAX_VIDEO_SIDE), USUAL(320, 1280, 3840), .unit = "px"),
    KEY(Film, sound, SWITCH, "true", "Keep a video's sound in the MP4 and WebM"),
    KEY(Film, fps, NUMBER, "auto",
        "Frames a second; a GIF shows at most 50. auto: a video's own, divided until it is at most 30; 12 "
        "for pictures",
        RANGE(0.1, 240), USUAL(1, 12, 60)),
    KEY(Film, grow, NUMBER, "0",
        "How much smaller a dot is in its first and last frame, so that it grows in and shrinks out",
        RANGE(0, 0.9), .unit = "%"),
    RENDERER_KEY(Film, renderer),
    SUFFIX_KEY(Film, "none"),
    {0}};

/* Numbered frames that this or an earlier run has drawn, and with what settings. */
typedef struct {
    uint64_t look;
    int64_t frames;
} Drawn;

typedef struct {
    Style style;
    Sheet sheet; /* of the frame in hand */
    Raster raster, video_raster;
    Program encoders[2]; /* by VideoFormat */
    Output outputs[FORMAT_COUNT];
    Gif gif;
    SheetPages pages;
    Drawn drawn;
    FileStamp record; /* of the file that held that when this run began */
} Reel;

static void request(const void *arguments, Request *upstream, Request *own) {
    const Film *film = arguments;
    (void)own;
    request_page(upstream, film->layout);
    upstream->fps = isnan(film->fps) ? 0 : film->fps;
}

/* `path` has room for PATH_SIZE bytes. */
static bool numbered_path(const Call *call, int64_t frame, DrawingFormat format, char *path) {
    char suffix[32];
    snprintf(suffix, sizeof suffix, "-%04" PRId64 ".%s", frame, drawing_formats[format]);
    return folder_path_of(call->context, call->folder, suffix, path);
}

static bool plan_files(Call *call) {
    const Film *film = call->arguments;
    for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++)
        for (int64_t frame = 0; has_format(film->formats, format) && frame < call->in.clip->frame_count;
             frame++) {
            char path[PATH_SIZE];
            if (!numbered_path(call, frame, format, path))
                return false;
            note(call->context, NOTE_FILE, "%s", path);
        }
    return call_plan_formats(call, film->formats >> GIF, formats + GIF);
}

static bool has_video(const Film *film) {
    return has_format(film->formats, MP4) || has_format(film->formats, WEBM);
}

/* Where two films share frames, each plays them at its own rate. */
static double fps_of(const Call *call) {
    const Film *film = call->arguments;
    return isnan(film->fps) ? call->in.clip->timing.fps : film->fps;
}

static Encoding encoding_of(const Call *call, VideoFormat format) {
    const Film *film = call->arguments;
    const Clip *clip = call->in.clip;
    Encoding encoding = {format, NULL, clip->timing, (double)clip->frame_count / fps_of(call)};
    if (!film->sound || fps_of(call) != clip->timing.fps)
        encoding.timing.sound.path = NULL;
    encoding.timing.fps = fps_of(call);
    return encoding;
}

/* So that what ffmpeg cannot do is found before the solving. */
static bool try_encoders(const Call *call) {
    const Film *film = call->arguments;
    for (VideoFormat format = VIDEO_MP4; format <= VIDEO_WEBM; format++) {
        const Encoding encoding = encoding_of(call, format);
        if (has_format(film->formats, MP4 + (int)format) && !video_try_encoder(call->scratch, &encoding))
            return false;
    }
    return true;
}

static bool prepare(Call *call) {
    const Film *film = call->arguments;
    const Clip *clip = call->in.clip;
    Reel *reel = call->state;
    Layout layout = layout_complete(film->layout, NULL);
    if (!style_begin(call->context, &reel->style, &clip->palette, &layout, clip->aspect))
        return false;

    reel->style.renderer = film->renderer;
    if (film->renderer == RENDERER_CAIRO && has_format(film->formats, SVG))
        warn(call->context,
             "Cairo cannot animate, so the animated SVG is written directly; svg-frames are Cairo's");
    sheet_begin(&reel->sheet, &reel->style, false);
    if (has_video(film) &&
        !(movie_raster(call->context, &reel->sheet, film->pixels, &reel->video_raster) && try_encoders(call)))
        return false;

    const Listener *listener = &call->context->listener;
    if (listener->plan)
        listener->plan(listener->user, &(FilmPlan){clip->frame_count, clip->timing.start, clip->timing.fps,
                                                   clip_dot_diameter(clip, &reel->style), clip->is_cut});

    bool has_pixels = has_format(film->formats, DRAW_PNG) || has_format(film->formats, GIF);
    return (!has_pixels || sheet_raster(call->context, &reel->sheet, film->dpi, &reel->raster)) &&
           plan_files(call);
}

/* Another run under the same name may have replaced it since it was recorded. */
static bool is_still_as_drawn(const Call *call, int64_t frame, DrawingFormat format) {
    const Reel *reel = call->state;
    char path[PATH_SIZE];
    FileStamp stamp;
    return numbered_path(call, frame, format, path) && file_stamp(path, &stamp) &&
           stamp.changed <= reel->record.changed;
}

static bool write_numbered(const Call *call, int64_t frame) {
    const Film *film = call->arguments;
    Reel *reel = call->state;
    Folder folder = *call->folder;
    folder.is_unlisted = true;
    char stem[32];
    snprintf(stem, sizeof stem, "-%04" PRId64, frame);

    bool is_new = frame >= reel->drawn.frames, wrote = false;
    for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++) {
        if (!has_format(film->formats, format) || (!is_new && is_still_as_drawn(call, frame, format)))
            continue;
        if (!sheet_write(call->context, &reel->sheet, format, film->dpi, &folder, stem))
            return false;
        wrote = true;
    }
    if (!wrote || !is_new || call->in.clip->work->is_spent)
        return true;

    reel->drawn.frames = frame + 1;
    return work_store(call->context, call->in.clip->work, "drawn", &reel->drawn, sizeof reel->drawn);
}

/* In hundredths of a second. Rounding each frame's end, not its length, keeps the clip's length true. */
static int gif_delay(double fps, int64_t frame) {
    double length = 100 / fmin(50, fps);
    return (int)(lround((double)(frame + 1) * length) - lround((double)frame * length));
}

static bool show_frame(const Call *call, Pool *scratch, int64_t frame) {
    const Film *film = call->arguments;
    Context *context = call->context;
    Reel *reel = call->state;
    const Output *outputs = reel->outputs;
    Points points;
    if (!frame_points(scratch, call->in.clip, frame, film->grow, &points))
        return false;

    if (outputs[CSV].file && !frame)
        csv_put_header(outputs[CSV].file, &points, &reel->style, frame);
    if (outputs[CSV].file && !csv_put_rows(context, outputs[CSV].file, &points, &reel->style, frame))
        return false;
    if (!(film->formats & ~(1U << CSV | 1U << SVG)))
        return true;

    if (!sheet_fill(scratch, &reel->sheet, &points, &reel->style))
        return false;
    if (outputs[GIF].file && !gif_add(context, &reel->gif, &reel->raster, gif_delay(fps_of(call), frame)))
        return false;
    if (has_video(film) &&
        !movie_add_frame(context, &reel->video_raster, reel->encoders, COUNT_OF(reel->encoders)))
        return false;
    if (outputs[PDF].file && !sheet_pages_add(&reel->pages, &reel->sheet))
        return false;
    return write_numbered(call, frame);
}

static bool start_encoder(const Call *call, VideoFormat format) {
    Reel *reel = call->state;
    Encoding encoding = encoding_of(call, format);
    encoding.path = reel->outputs[MP4 + format].temporary;

    const Raster *raster = &reel->video_raster;
    summarise(call->context, "%s: %d x %d pixels, %.2f s, %s sound", formats[MP4 + format], raster->columns,
              raster->rows, encoding.seconds, encoding.timing.sound.path ? "with" : "no");
    reel->encoders[format].pool = call->scratch;
    return video_start_encoder(&reel->encoders[format], &encoding, raster->columns, raster->rows);
}

static bool open_files(const Call *call) {
    const Film *film = call->arguments;
    Reel *reel = call->state;
    Output *outputs = reel->outputs;
    for (int format = GIF; format < FORMAT_COUNT; format++)
        if (has_format(film->formats, format) &&
            !output_open(call->context, &outputs[format], call->folder,
                         pool_print(call->scratch, ".%s", formats[format])))
            return false;

    for (VideoFormat format = VIDEO_MP4; format <= VIDEO_WEBM; format++)
        if (outputs[MP4 + format].file && !start_encoder(call, format))
            return false;
    if (outputs[PDF].file && !sheet_pages_begin(call->context, outputs[PDF].file, &reel->sheet, &reel->pages))
        return false;
    return !outputs[GIF].file ||
           gif_begin(call->scratch, &reel->gif, outputs[GIF].file, &reel->raster, &reel->sheet.palette);
}

static bool close_files(const Call *call, bool written) {
    const Film *film = call->arguments;
    Reel *reel = call->state;
    gif_end(&reel->gif);
    if (written && reel->outputs[SVG].file)
        written = animated_svg_write(call->context, reel->outputs[SVG].file, call->in.clip, &reel->style,
                                     fps_of(call), film->grow);
    if (reel->pages.context)
        written = sheet_pages_end(&reel->pages) && written;

    for (VideoFormat format = VIDEO_MP4; format <= VIDEO_WEBM; format++)
        if (reel->outputs[MP4 + format].file)
            written = movie_close(&reel->encoders[format], &reel->outputs[MP4 + format], written);
    for (int format = GIF; format < FORMAT_COUNT; format++)
        if (reel->outputs[format].file)
            written = output_close(&reel->outputs[format], written);
    return written;
}

/* Once a run has succeeded, its frames may have been replaced, so the record holds only until then. */
static void recall_drawn(const Call *call) {
    const Film *film = call->arguments;
    Reel *reel = call->state;
    const Palette *palette = &reel->sheet.palette;
    const double settings[] = {film->dpi, film->grow, film->formats, film->renderer,
                               colour_to_hex(palette->paper)};
    uint64_t look = hash_bytes(0, settings, sizeof settings);
    look = hash_bytes(look, &reel->sheet.placement, sizeof(Placement));
    look = hash_bytes(look, call->folder->name, strlen(call->folder->name));
    for (int i = 0; i < palette->count; i++) {
        const Ink *ink = &palette->inks[i];
        look = hash_bytes(look, (unsigned[]){colour_to_hex(ink->colour), ink->opaque}, 2 * sizeof(unsigned));
    }

    Bytes bytes;
    const WorkFolder *work = call->in.clip->work;
    if (!work->is_spent && work_fetch(call->scratch, work, "drawn", &bytes) &&
        !memcmp(bytes.data, &look, sizeof look))
        memcpy(&reel->drawn, bytes.data, sizeof reel->drawn);
    reel->drawn.look = look;
    file_stamp(pool_print(call->scratch, "%s/drawn", work->files.path), &reel->record);
}

static void list_numbered(const Call *call) {
    const Film *film = call->arguments;
    int64_t count = call->in.clip->frame_count;
    for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++) {
        if (!has_format(film->formats, format))
            continue;
        summarise(call->context, "wrote %s/%s-%%04d.%s (%" PRId64 " frames)", call->folder->path,
                  call->folder->name, drawing_formats[format], count);
        char next[PATH_SIZE];
        if (numbered_path(call, count, format, next) && file_kind(next, NULL))
            warn(call->context, "%s and any after it are left from a longer clip", next);
    }
}

static bool run(Call *call) {
    const Film *film = call->arguments;
    const Reel *reel = call->state;
    const int64_t count = call->in.clip->frame_count;
    summarise(call->context, "page %.1f x %.1f mm, %" PRId64 " frames at %g a second, dots of %.3f mm",
              reel->sheet.placement.width, reel->sheet.placement.height, count, fps_of(call),
              clip_dot_diameter(call->in.clip, &reel->style));
    if (call->view)
        return view_of_clip(call->view, call->in.clip, &reel->style, fps_of(call), film->grow);

    recall_drawn(call);
    bool written = open_files(call);
    for (int64_t frame = 0; written && frame < count; frame++) {
        Pool scratch = {.context = call->context};
        written = show_frame(call, &scratch, frame) &&
                  context_progress(call->context, (double)(frame + 1) / (double)count);
        pool_free(&scratch);
    }

    if (written)
        list_numbered(call);
    return close_files(call, written);
}

const Stage film_stage = {
    .name = "film",
    .heading = "Film",
    .about = "Draw an animation's frames as dots",
    .parameters = parameters,
    .argument_size = sizeof(Film),
    .state_size = sizeof(Reel),
    .needs = CLIP,
    .traits = SHOWING,
    .request = request,
    .prepare = prepare,
    .run = run,
};
