#include "pipeline/draw/points_csv.h"
#include "pipeline/draw/sheet_files.h"
#include "pipeline/engine/stage.h"
#include "stages/render/frame_points.h"
#include "stages/render/gif.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* The drawing formats give numbered frames. The others are one file each. */
enum { GIF = DRAWING_FORMAT_COUNT, SVG, PDF, CSV, FORMAT_COUNT };
static const char *const formats[] = {[DRAW_PNG] = "png",
                                      [DRAW_SVG] = "svg-frames",
                                      [DRAW_PDF] = "pdf-frames",
                                      [GIF] = "gif",
                                      [SVG] = "svg",
                                      [PDF] = "pdf",
                                      [CSV] = "csv",
                                      NULL};

typedef struct {
    Layout layout;
    unsigned formats;
    double dpi, fps, grow;
    const char *suffix;
} Film;

static const Parameter parameters[] = {
    KEY(Film, formats, FORMATS, "gif",
        "The first three are numbered frames; svg is animated, and pdf has a page a frame",
        .choices = formats),
    LAYOUT_KEYS(Film),
    KEY(Film, dpi, NUMBER, "120", "Resolution of PNG frames and the GIF", RANGE(1, 10000),
        USUAL(30, 120, 600), .unit = "dpi"),
    KEY(Film, fps, NUMBER, "12", "Frames a second; a GIF shows at most 50", RANGE(0.1, 240),
        USUAL(1, 12, 60)),
    KEY(Film, grow, NUMBER, "0",
        "How much smaller a dot is in its first and last frame, so that it grows in and shrinks out",
        RANGE(0, 0.9), .unit = "%"),
    SUFFIX_KEY(Film, "none"),
    {0}};

/* Numbered frames that this or an earlier run has drawn, and with what settings. */
typedef struct {
    uint64_t look;
    long frames;
} Drawn;

typedef struct {
    Style style;
    Sheet sheet; /* of the frame in hand */
    Raster raster;
    Output outputs[FORMAT_COUNT];
    Gif gif;
    Pdf pdf;
    Drawn drawn;
} Reel;

static void request(const void *arguments, Request *upstream, Request *own) {
    const Film *film = arguments;
    (void)own;
    *upstream = (Request){.layout = layout_complete(film->layout, NULL)};
}

/* `path` has room for PATH_MAX bytes. */
static bool numbered_path(const Call *call, long frame, DrawingFormat format, char *path) {
    char suffix[32];
    snprintf(suffix, sizeof suffix, "-%04ld.%s", frame, drawing_formats[format]);
    return folder_path_of(call->context, call->folder, suffix, path);
}

static bool claim_files(Call *call) {
    const Film *film = call->arguments;
    for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++)
        for (long frame = 0; has_format(film->formats, format) && frame < call->in.clip->frame_count;
             frame++) {
            char path[PATH_MAX];
            if (!numbered_path(call, frame, format, path))
                return false;
            note(call->context, NOTE_FILE, "%s", path);
        }
    return call_claim_formats(call, film->formats >> GIF, formats + GIF);
}

static bool prepare(Call *call) {
    const Film *film = call->arguments;
    const Clip *clip = call->in.clip;
    Reel *reel = call->state;
    Layout layout = layout_complete(film->layout, NULL);
    if (!style_begin(call->context, &reel->style, &clip->palette, &layout, clip->aspect))
        return false;

    sheet_begin(&reel->sheet, &reel->style, false);
    bool has_pixels = has_format(film->formats, DRAW_PNG) || has_format(film->formats, GIF);
    return (!has_pixels || sheet_raster(call->context, &reel->sheet, film->dpi, &reel->raster)) &&
           claim_files(call);
}

static void put_svg_frame(const Call *call, FILE *file, long frame) {
    const Film *film = call->arguments;
    const Reel *reel = call->state;
    double count = (double)call->in.clip->frame_count;
    fprintf(file,
            "<g display=\"%s\"><animate attributeName=\"display\" values=\"none;inline;none\" "
            "keyTimes=\"0;%.8f;%.8f\" calcMode=\"discrete\" dur=\"%.6fs\" repeatCount=\"indefinite\"/>\n",
            frame ? "none" : "inline", (double)frame / count, (double)(frame + 1) / count, count / film->fps);
    svg_put_inks(call->context, file, &reel->sheet, false);
    fputs("</g>\n", file);
}

static bool write_numbered(const Call *call, long frame) {
    const Film *film = call->arguments;
    Reel *reel = call->state;
    Folder folder = *call->folder;
    folder.is_unlisted = true;
    char stem[32];
    snprintf(stem, sizeof stem, "-%04ld", frame);

    bool is_new = frame >= reel->drawn.frames, wrote = false;
    for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++) {
        char path[PATH_MAX];
        if (!has_format(film->formats, format) ||
            (!is_new && numbered_path(call, frame, format, path) && !access(path, F_OK)))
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
static int gif_delay(double fps, long frame) {
    double length = 100 / fmin(50, fps);
    return (int)(lround((double)(frame + 1) * length) - lround((double)frame * length));
}

static bool show_frame(const Call *call, Pool *scratch, long frame) {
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
    if (!(film->formats & ~(1U << CSV)))
        return true;

    if (!sheet_fill(scratch, &reel->sheet, &points, &reel->style))
        return false;
    if (outputs[GIF].file && !gif_add(context, &reel->gif, &reel->raster, gif_delay(film->fps, frame)))
        return false;
    if (outputs[SVG].file)
        put_svg_frame(call, outputs[SVG].file, frame);
    if (outputs[PDF].file && !sheet_put_pdf_page(&reel->pdf, &reel->sheet))
        return false;
    return write_numbered(call, frame);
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

    const Placement *page = &reel->sheet.placement;
    if (outputs[SVG].file) {
        svg_begin(outputs[SVG].file, page->width, page->height, SVG_UNITS_A_MM);
        svg_put_paper(outputs[SVG].file, reel->sheet.palette.paper);
    }
    if (outputs[PDF].file)
        pdf_begin(&reel->pdf, call->context, outputs[PDF].file, "1.4");
    return !outputs[GIF].file ||
           gif_begin(call->scratch, &reel->gif, outputs[GIF].file, &reel->raster, &reel->sheet.palette);
}

static bool close_files(const Call *call, bool written) {
    Reel *reel = call->state;
    gif_end(&reel->gif);
    if (reel->outputs[SVG].file)
        fputs("</svg>\n", reel->outputs[SVG].file);
    if (reel->pdf.file)
        written = pdf_end(&reel->pdf) && written;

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
    const double settings[] = {film->dpi, film->grow, film->formats, colour_to_hex(palette->paper)};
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
}

static void list_numbered(const Call *call) {
    const Film *film = call->arguments;
    long count = call->in.clip->frame_count;
    for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++) {
        if (!has_format(film->formats, format))
            continue;
        summarise(call->context, "wrote %s/%s-%%04d.%s (%ld frames)", call->folder->path, call->folder->name,
                  drawing_formats[format], count);
        char next[PATH_MAX];
        if (numbered_path(call, count, format, next) && !access(next, F_OK))
            warn(call->context, "%s and any after it are left from a longer clip", next);
    }
}

static bool run(Call *call) {
    const Film *film = call->arguments;
    const Reel *reel = call->state;
    const long count = call->in.clip->frame_count;
    summarise(call->context, "page %.1f x %.1f mm, %ld frames at %g a second, dots of %.3f mm",
              reel->sheet.placement.width, reel->sheet.placement.height, count, film->fps,
              clip_dot_diameter(call->in.clip, &reel->style));
    if (call->view)
        return view_of_clip(call->view, call->in.clip, &reel->style, film->fps, film->grow);

    recall_drawn(call);
    bool written = open_files(call);
    for (long frame = 0; written && frame < count; frame++) {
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
