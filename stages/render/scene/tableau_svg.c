/* Writes a tableau as SVG: each stamp once under <defs>, and a <use> for each object. */
#include "stages/render/scene/tableau.h"

#include "kernels/maths/elementary.h"
#include "pipeline/formats/drawings/sheet_files.h"
#include "pipeline/formats/pictures/png_writer.h"
#include "pipeline/system/libc.h"

#include <inttypes.h>
#include <math.h>

/* A stamp is this many units high, so that its outlines can be whole numbers. */
enum { STAMP_UNITS = 400 };

static int64_t nearest(double value) {
    return llround(value);
}

static void put_base64(FILE *file, const Bytes *bytes) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < bytes->size; at += 3) {
        const size_t count = bytes->size - at < 3 ? bytes->size - at : 3;
        uint32_t word = 0;
        for (size_t i = 0; i < count; i++)
            word |= (uint32_t)(uint8_t)bytes->data[at + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++)
            fputc_unlocked(i <= count ? digits[word >> (18 - 6 * i) & 63] : '=', file);
    }
}

static void put_image(FILE *file, const char *type, const Bytes *image, Rectangle box, double unit) {
    enum { LARGE = 50000, READ_AHEAD = 4500 };
    fprintf(file,
            "<image x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" preserveAspectRatio=\"none\" "
            "xlink:href=\"data:image/%s;base64,",
            box.x * unit, box.y * unit, box.width * unit, box.height * unit, type);
    put_base64(file, image);
    fputs("\"/>", file);

    /* libxml2 drops what it has parsed only when it runs dry between elements, and gives up at 10 MB. */
    if (image->size > LARGE)
        fprintf(file, "%*s", READ_AHEAD, "");
}

static void put_bitmap(Context *context, FILE *file, const Bitmap *image, Rectangle box, double unit) {
    Pool scratch = {.context = context};
    Decoded picture;
    Bytes png;
    if (decoded_from_argb(&scratch, image->pixels, image->columns, image->rows, &picture) &&
        png_encode(&scratch, &picture, &png))
        put_image(file, "png", &png, box, unit);
    pool_free(&scratch);
}

/* In bands, since libxml2 refuses an attribute of 10 MB. Each runs on under the next, so no seam shows. */
static void put_ground(Context *context, FILE *file, const Bitmap *ground, Rectangle box, double unit) {
    enum { BAND_PIXELS = 1 << 19, SHARED_ROWS = 16 };
    const int width = ground->columns, height = ground->rows, step = BAND_PIXELS / width + 1;

    for (int top = 0; top < height && context_continues(context); top += step) {
        const int rows = (int)fmin(step + SHARED_ROWS, height - top);
        const Bitmap band = {ground->pixels + (size_t)top * width, width, .rows = rows};
        put_bitmap(
            context, file, &band,
            (Rectangle){box.x, box.y + box.height * top / height, box.width, box.height * rows / height},
            unit);
        fputc('\n', file);
    }
}

static void put_outline(FILE *file, const Outline *outline) {
    int64_t at[2] = {nearest(outline->corners[0][0] * STAMP_UNITS),
                     nearest(outline->corners[0][1] * STAMP_UNITS)};
    fprintf(file, "<path fill=\"#%06x\" d=\"M%" PRId64 " %" PRId64 "q", colour_to_hex(outline->colour), at[0],
            at[1]);
    for (int i = 0; i < outline->count; i++) {
        double control[2];
        outline_control(outline, i, control);
        const double *to = outline->corners[(i + 1) % outline->count];
        for (int n = 0; n < 4; n++) {
            int64_t step = nearest((n < 2 ? control : to)[n % 2] * STAMP_UNITS) - at[n % 2];
            fprintf(file, step < 0 ? "%" PRId64 : " %" PRId64, step);
            at[n % 2] += n < 2 ? 0 : step;
        }
    }
    fputs("\"/>", file);
}

static void put_stamp(Context *context, FILE *file, const Stamp *stamp, int id) {
    fprintf(file, "<g id=\"s%d\" transform=\"scale(%g)\">", id, 1.0 / STAMP_UNITS);
    if (stamp->figure)
        for (int i = 0; i < stamp->figure->count; i++)
            put_outline(file, &stamp->figure->outlines[i]);
    else if (stamp->file.data)
        put_image(file, "svg+xml", &stamp->file, stamp->bounds, STAMP_UNITS);
    else
        put_bitmap(context, file, &stamp->vector.bitmap, stamp->bounds, STAMP_UNITS);
    fputs("</g>\n", file);
}

bool tableau_write_svg(Context *context, FILE *file, const void *subject) {
    const Tableau *tableau = subject;
    double page_width = tableau->page_width;

    /* Units in which a typical object is about 80 high: whole numbers then place it to under 1% of its size.
     */
    double sizes = 0;
    for (size_t i = 0; i < tableau->count; i++)
        sizes += fsot_log(fsot_hypot(tableau->placed[i].place.yx, tableau->placed[i].place.yy)) /
                 (double)tableau->count;

    double unit = fmax(80 / fsot_exp(sizes), 4000 / tableau->width);
    svg_begin(file, page_width, page_width * tableau->height / tableau->width,
              tableau->width * unit / page_width);
    fprintf(
        file,
        "<defs>\n<radialGradient id=\"shadow\"><stop offset=\"%g\" stop-color=\"#%06x\" stop-opacity=\"%g\"/>"
        "<stop offset=\"1\" stop-color=\"#%06x\" stop-opacity=\"0\"/></radialGradient>\n",
        SHADOW_CORE, SHADOW_COLOUR, tableau->shadow_opacity, SHADOW_COLOUR);
    for (int i = 0; i < tableau->stamp_count; i++)
        if (tableau->stamps[i].vector.surface)
            put_stamp(context, file, &tableau->stamps[i], i);

    fputs("</defs>\n", file);
    svg_put_paper(file, tableau->background);
    if (tableau->ground.surface)
        put_ground(context, file, &tableau->ground.bitmap, tableau->ground_box, unit);

    fputs("<g id=\"objects\" fill=\"url(#shadow)\">\n", file);
    for (const Placed *placed = tableau->placed; placed < tableau->placed + tableau->count; placed++) {
        if (!context_continues(context))
            return false;
        const Rectangle *box = &placed->shadow;
        const Affine *m = &placed->place;
        if (tableau->shadow_opacity > 0)
            fprintf(file,
                    "<ellipse cx=\"%" PRId64 "\" cy=\"%" PRId64 "\" rx=\"%" PRId64 "\" ry=\"%" PRId64 "\"/>",
                    nearest((box->x + box->width / 2) * unit), nearest((box->y + box->height / 2) * unit),
                    nearest(box->width / 2 * unit), nearest(box->height / 2 * unit));
        fprintf(file,
                "<use xlink:href=\"#s%d\" transform=\"matrix(%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64
                " %" PRId64 " %" PRId64 ")\"/>\n",
                placed->stamp, nearest(m->xx * unit), nearest(m->yx * unit), nearest(m->xy * unit),
                nearest(m->yy * unit), nearest(m->x0 * unit), nearest(m->y0 * unit));
    }
    fputs("</g>\n</svg>\n", file);
    return true;
}
