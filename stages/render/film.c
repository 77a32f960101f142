#include "pipeline/stage.h"
#include "stages/render/gif.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* The first three are numbered frames, in SheetFormat's order; the others are one file each. */
enum { GIF = 3, SVG, PDF, CSV, FORMAT_COUNT };
static const char *const extensions[FORMAT_COUNT] = {"png", "svg", "pdf", ".gif", ".svg", ".pdf", ".csv"};

typedef struct {
    Layout layout;
    unsigned formats;
    double dpi, fps, grow;
} Film;

static const Parameter parameters[] = {
    KEY(Film, formats, FORMATS, "gif",
        "The first three are numbered frames; svg is animated, and pdf has a page a frame",
        .choices = "png|svg-frames|pdf-frames|gif|svg|pdf|csv"),
    LAYOUT_KEYS,
    KEY(Film, dpi, NUMBER, "120", "Resolution of PNG frames and the GIF", RANGE(1, 10000)),
    KEY(Film, fps, NUMBER, "12", "Frames a second; a GIF shows at most 50", RANGE(0.1, 240)),
    KEY(Film, grow, NUMBER, "0",
        "How much smaller a dot is in its first and last frame, so that it grows in and shrinks out",
        RANGE(0, 0.9)),
    {0}};

typedef struct {
    Job *job;
    const Film *film;
    Sheet sheet;
    Raster raster;
    Output outputs[FORMAT_COUNT];
    Gif gif;
    cairo_t *pdf;
    /* Numbered frames that this or an earlier run has drawn, and with what settings. */
    struct {
        uint64_t look;
        long frames;
    } drawn;
} Projector;

static const Sizing natural = {NAN, NAN, NAN};

static bool plan(Job *job, const void *arguments, Error *error) {
    const Film *film = arguments;
    return job_plan_layout(job, &film->layout, film->formats & (1U << SHEET_PNG | 1U << GIF) ? film->dpi : 0,
                           error);
}

/* Shrinks the dots that a neighbouring frame lacks. */
static bool shrink_strangers(const Clip *clip, long neighbour, double grow, Points *points, Error *error) {
    if (!clip->loop && (neighbour < 0 || neighbour == clip->frame_count))
        return true;
    Points other;
    bool read = clip_fetch_frame(clip, (neighbour + clip->frame_count) % clip->frame_count, &other, error);
    qsort(other.ids, other.count, sizeof *other.ids, compare_ids);
    for (size_t i = 0; i < points->count; i++)
        if (!bsearch(&points->ids[i], other.ids, other.count, sizeof *other.ids, compare_ids))
            points->scales[i] = (float)(1 - grow);
    points_free(&other);
    return read;
}

static bool grow_and_shrink(const Clip *clip, long frame, double grow, Points *points, Error *error) {
    points->scales = allocate(points->count, sizeof(float));
    for (size_t i = 0; i < points->count; i++)
        points->scales[i] = 1;
    if (!shrink_strangers(clip, frame - 1, grow, points, error) ||
        !shrink_strangers(clip, frame + 1, grow, points, error))
        return false;
    /* The other dots make up the ink that the small ones lack. */
    double area = 0;
    for (size_t i = 0; i < points->count; i++)
        area += points->scales[i] * points->scales[i] / (double)points->count;
    for (size_t i = 0; i < points->count; i++)
        points->scales[i] /= (float)sqrt(area);
    return true;
}

static void put_svg_frame(FILE *file, const Projector *projector, long frame) {
    double count = (double)projector->job->clip.frame_count;
    fprintf(file,
            "<g display=\"%s\"><animate attributeName=\"display\" values=\"none;inline;none\" "
            "keyTimes=\"0;%.8f;%.8f\" "
            "calcMode=\"discrete\" dur=\"%.6fs\" repeatCount=\"indefinite\"/>\n",
            frame ? "none" : "inline", (double)frame / count, (double)(frame + 1) / count,
            count / projector->film->fps);
    svg_put_inks(file, &projector->sheet, false);
    fputs("</g>\n", file);
}

static bool write_numbered(Projector *projector, long frame, Error *error) {
    Job *job = projector->job;
    Folder folder = job->folder;
    folder.listing = NULL;
    for (SheetFormat format = SHEET_PNG; format <= SHEET_PDF; format++) {
        char stem[32], path[PATH_MAX];
        snprintf(stem, sizeof stem, "-%04ld", frame);
        snprintf(path, sizeof path, "%s/%s%s.%s", folder.path, folder.name, stem, extensions[format]);
        if (projector->film->formats >> format & 1 &&
            (frame >= projector->drawn.frames || access(path, F_OK)) &&
            !sheet_write(&projector->sheet, format, projector->film->dpi, &folder, stem, error))
            return false;
    }
    if (frame < projector->drawn.frames || !(projector->film->formats & ((1U << GIF) - 1)))
        return true;
    projector->drawn.frames = frame + 1;
    return clip_store(&job->clip, "drawn", &projector->drawn, sizeof projector->drawn, error);
}

static bool show_frame(Projector *projector, long frame, const Points *points, Error *error) {
    Sheet *sheet = &projector->sheet;
    const Output *outputs = projector->outputs;
    if (projector->film->formats != 1U << CSV)
        sheet_fill(sheet, points, &natural, NULL);
    if (outputs[GIF].file) {
        /* Rounding each frame's end, not its length, keeps the clip's length true. */
        double hundredths = 100 / fmin(50, projector->film->fps);
        gif_add(&projector->gif, &projector->raster,
                (int)(lround((double)(frame + 1) * hundredths) - lround((double)frame * hundredths)));
    }
    if (outputs[SVG].file)
        put_svg_frame(outputs[SVG].file, projector, frame);
    if (outputs[PDF].file) {
        sheet_draw_vectors(projector->pdf, sheet);
        cairo_show_page(projector->pdf);
    }
    if (outputs[CSV].file && !frame)
        csv_put_header(outputs[CSV].file, points, true, true);
    if (outputs[CSV].file)
        csv_put_rows(outputs[CSV].file, points, &sheet->palette, &sheet->placement, &natural, frame);
    return write_numbered(projector, frame, error);
}

static bool open_files(Projector *projector, Error *error) {
    const Placement *page = &projector->sheet.placement;
    for (int format = GIF; format < FORMAT_COUNT; format++) {
        Output *output = &projector->outputs[format];
        if (!(projector->film->formats >> format & 1))
            continue;
        if ((format == GIF &&
             !raster_measure(&projector->raster, page->width, page->height, projector->film->dpi, error)) ||
            !output_open(output, &projector->job->folder, extensions[format], error))
            return false;
        if (format == GIF) {
            projector->raster.paint = sheet_draw_pixels;
            projector->raster.subject = &projector->sheet;
            gif_begin(&projector->gif, output->file, &projector->raster, &projector->sheet.palette);
        } else if (format == SVG) {
            svg_begin(output->file, page->width, page->height, SVG_UNITS_A_MM);
            svg_put_paper(output->file, projector->sheet.palette.paper);
        } else if (format == PDF) {
            projector->pdf = pdf_begin(output->file, page->width, page->height);
        }
    }
    return true;
}

static bool close_files(Projector *projector, bool written, Error *error) {
    if (projector->outputs[GIF].file)
        gif_end(&projector->gif);
    if (projector->outputs[SVG].file)
        fputs("</svg>\n", projector->outputs[SVG].file);
    if (projector->pdf)
        written = document_end(projector->pdf, error) && written;
    for (int format = GIF; format < FORMAT_COUNT; format++)
        if (projector->outputs[format].file)
            written = output_close(&projector->outputs[format], written, error);
    return written;
}

static void recall_drawn(Projector *projector) {
    const Film *film = projector->film;
    double settings[] = {film->dpi, film->grow, film->formats};
    uint64_t look =
        hash_bytes(hash_bytes(0, settings, sizeof settings), &projector->sheet.placement, sizeof(Placement));
    const Palette *palette = &projector->sheet.palette;
    for (int ink = 0; ink <= palette->count; ink++) {
        unsigned colour =
            ink < palette->count ? colour_to_hex(palette->inks[ink].colour) : colour_to_hex(palette->paper);
        look = hash_bytes(look, &colour, sizeof colour);
    }
    Bytes bytes;
    if (clip_fetch(&projector->job->clip, "drawn", &bytes) && !memcmp(bytes.data, &look, sizeof look))
        memcpy(&projector->drawn, bytes.data, sizeof projector->drawn);
    projector->drawn.look = look;
    free(bytes.data);
}

static void list_numbered(Job *job, const Film *film) {
    for (int format = 0; format < GIF; format++) {
        if (!(film->formats >> format & 1))
            continue;
        const char *stem = pool_print(&job->pool, "%s/%s", job->folder.path, job->folder.name);
        const char *next =
            pool_print(&job->pool, "%s-%04ld.%s", stem, job->clip.frame_count, extensions[format]);
        fprintf(job->summary, "wrote %s-%%04d.%s (%ld frames)\n", stem, extensions[format],
                job->clip.frame_count);
        if (!access(next, F_OK))
            warning("%s and any after it are left from a longer clip", next);
    }
}

static bool run(Job *job, const void *arguments, Error *error) {
    const Clip *clip = &job->clip;
    Projector projector = {.job = job, .film = arguments, .sheet.palette = job->palette};
    bool written = layout_place(&projector.film->layout, clip->aspect, &projector.sheet.placement, error) &&
                   open_files(&projector, error);
    recall_drawn(&projector);
    for (long frame = 0; written && frame < clip->frame_count; frame++) {
        Points points;
        written = clip_fetch_frame(clip, frame, &points, error) &&
                  (projector.film->grow == 0 ||
                   grow_and_shrink(clip, frame, projector.film->grow, &points, error)) &&
                  show_frame(&projector, frame, &points, error);
        points_free(&points);
        progress_update(&job->progress, (double)(frame + 1) / (double)clip->frame_count);
    }
    sheet_free(&projector.sheet);
    if (written)
        list_numbered(job, projector.film);
    return close_files(&projector, written, error);
}

const Stage film_stage = {
    "film",    "Draw an animation's frames as dots", parameters, sizeof(Film), .needs = CLIP, .plan = plan,
    .run = run};
