/* Writes a tableau as SVG: each stamp once under <defs>, and a <use> for each object. */
#include "stages/render/scene/tableau.h"

#include "pipeline/formats/drawings/sheet_files.h"

#include <math.h>

/* A stamp is this many units high, so that its outlines can be whole numbers. */
enum { STAMP_UNITS = 400 };

/* Bytes on their way into a file as base64. */
typedef struct {
    const Context *context;
    FILE *file;
    uint32_t word;
    int count;   /* of bytes in the word */
    size_t size; /* of all the bytes so far */
} Encoder;

static void flush_word(Encoder *encoder) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (int i = 0; encoder->count && i < 4; i++)
        fputc_unlocked(i <= encoder->count ? digits[encoder->word >> (18 - 6 * i) & 63] : '=', encoder->file);
    encoder->word = 0;
    encoder->count = 0;
}

static cairo_status_t encode(void *closure, const unsigned char *bytes, unsigned size) {
    Encoder *encoder = closure;
    encoder->size += size;
    for (unsigned i = 0; i < size; i++) {
        encoder->word |= (uint32_t)bytes[i] << (16 - 8 * encoder->count);
        if (++encoder->count == 3)
            flush_word(encoder);
    }
    return context_continues(encoder->context) ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

static Encoder begin_image(const Context *context, FILE *file, const char *type, Rectangle box, double unit) {
    fprintf(file,
            "<image x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" preserveAspectRatio=\"none\" "
            "xlink:href=\"data:image/%s;base64,",
            box.x * unit, box.y * unit, box.width * unit, box.height * unit, type);
    return (Encoder){.context = context, .file = file};
}

static void end_image(Encoder *encoder) {
    enum { LARGE = 50000, READ_AHEAD = 4500 };
    flush_word(encoder);
    fputs("\"/>", encoder->file);

    /* libxml2 drops what it has parsed only when it runs dry between elements, and gives up at 10 MB. */
    if (encoder->size > LARGE)
        fprintf(encoder->file, "%*s", READ_AHEAD, "");
}

static void put_svg_file(const Context *context, FILE *file, const Bytes *svg, Rectangle box, double unit) {
    Encoder encoder = begin_image(context, file, "svg+xml", box, unit);
    encode(&encoder, (const unsigned char *)svg->data, (unsigned)svg->size);
    end_image(&encoder);
}

static void put_surface(Context *context, FILE *file, cairo_surface_t *image, Rectangle box, double unit) {
    Encoder encoder = begin_image(context, file, "png", box, unit);
    if (cairo_surface_write_to_png_stream(image, encode, &encoder) && context_continues(context))
        no_memory(context);
    end_image(&encoder);
}

/* In bands, since libxml2 refuses an attribute of 10 MB. Each runs on under the next, so no seam shows. */
static void put_ground(Context *context, FILE *file, cairo_surface_t *ground, Rectangle box, double unit) {
    enum { BAND_PIXELS = 1 << 19, SHARED_ROWS = 16 };
    const int width = cairo_image_surface_get_width(ground), height = cairo_image_surface_get_height(ground);
    const int stride = cairo_image_surface_get_stride(ground), step = BAND_PIXELS / width + 1;
    for (int top = 0; top < height && context_continues(context); top += step) {
        const int rows = (int)fmin(step + SHARED_ROWS, height - top);
        cairo_surface_t *band =
            cairo_image_surface_create_for_data(cairo_image_surface_get_data(ground) + (size_t)top * stride,
                                                cairo_image_surface_get_format(ground), width, rows, stride);
        put_surface(
            context, file, band,
            (Rectangle){box.x, box.y + box.height * top / height, box.width, box.height * rows / height},
            unit);
        fputc('\n', file);
        cairo_surface_destroy(band);
    }
}

static void put_outline(FILE *file, const Outline *outline) {
    long at[2] = {lround(outline->corners[0][0] * STAMP_UNITS), lround(outline->corners[0][1] * STAMP_UNITS)};
    fprintf(file, "<path fill=\"#%06x\" d=\"M%ld %ldq", colour_to_hex(outline->colour), at[0], at[1]);
    for (int i = 0; i < outline->count; i++) {
        double control[2];
        outline_control(outline, i, control);
        const double *to = outline->corners[(i + 1) % outline->count];
        for (int n = 0; n < 4; n++) {
            long step = lround((n < 2 ? control : to)[n % 2] * STAMP_UNITS) - at[n % 2];
            fprintf(file, step < 0 ? "%ld" : " %ld", step);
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
        put_svg_file(context, file, &stamp->file, stamp->bounds, STAMP_UNITS);
    else
        put_surface(context, file, stamp->vector.surface, stamp->bounds, STAMP_UNITS);
    fputs("</g>\n", file);
}

bool tableau_write_svg(Context *context, FILE *file, const void *subject) {
    const Tableau *tableau = subject;
    double page_width = tableau->page_width;

    /* Units in which a typical object is about 80 high: whole numbers then place it to under 1% of its size.
     */
    double sizes = 0;
    for (size_t i = 0; i < tableau->count; i++)
        sizes +=
            log(hypot(tableau->placed[i].place.yx, tableau->placed[i].place.yy)) / (double)tableau->count;

    double unit = fmax(80 / exp(sizes), 4000 / tableau->width);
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
    if (tableau->ground)
        put_ground(context, file, tableau->ground, tableau->ground_box, unit);

    fputs("<g id=\"objects\" fill=\"url(#shadow)\">\n", file);
    for (const Placed *placed = tableau->placed; placed < tableau->placed + tableau->count; placed++) {
        if (!context_continues(context))
            return false;
        const Rectangle *box = &placed->shadow;
        const cairo_matrix_t *m = &placed->place;
        if (tableau->shadow_opacity > 0)
            fprintf(file, "<ellipse cx=\"%ld\" cy=\"%ld\" rx=\"%ld\" ry=\"%ld\"/>",
                    lround((box->x + box->width / 2) * unit), lround((box->y + box->height / 2) * unit),
                    lround(box->width / 2 * unit), lround(box->height / 2 * unit));
        fprintf(file, "<use xlink:href=\"#s%d\" transform=\"matrix(%ld %ld %ld %ld %ld %ld)\"/>\n",
                placed->stamp, lround(m->xx * unit), lround(m->yx * unit), lround(m->xy * unit),
                lround(m->yy * unit), lround(m->x0 * unit), lround(m->y0 * unit));
    }
    fputs("</g>\n</svg>\n", file);
    return true;
}
