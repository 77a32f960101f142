/* Stands in for each library that the build leaves out. WITHOUT has their names, each between spaces. */
#include "pipeline/base/text.h"
#include "pipeline/libraries/cairo/chart.h"
#include "pipeline/libraries/cairo/document.h"
#include "pipeline/libraries/cairo/librsvg.h"
#include "pipeline/libraries/cairo/sheet_cairo.h"
#include "pipeline/libraries/codecs/cgif_encoder.h"
#include "pipeline/libraries/codecs/codecs.h"
#include "pipeline/libraries/delaunay.h"
#include "pipeline/libraries/lcms.h"
#include "pipeline/libraries/optional.h"
#include "pipeline/libraries/spectrum.h"
#include "pipeline/libraries/yaml.h"
#include "pipeline/libraries/zlib.h"
#include <math.h>
#include <string.h>

#ifndef WITHOUT
#define WITHOUT ""
#endif

#define LACKING(feature, library) feature " " library ", which this build of dotwork lacks"

const char *library_absence(const char *name) {
    static const char *const messages[][2] = {
        {"assimp", LACKING("mesh files need", "Assimp")},
        {"cairo", LACKING("sprites, charts, tiles, labels, SVG pictures and --renderer cairo need", "Cairo")},
        {"cgif", LACKING("writing a GIF needs", "cgif")},
        {"gif", LACKING("reading a GIF needs", "giflib")},
        {"heif", LACKING("HEIC and AVIF files need", "libheif")},
        {"jpeg", LACKING("JPEG files need", "libjpeg")},
        {"kissfft", LACKING("spectra need", "KISS FFT")},
        {"lcms", LACKING("colour profiles and colour differences need", "Little CMS")},
        {"png", LACKING("reading a PNG needs", "libpng")},
        {"qhull", LACKING("cells need", "Qhull")},
        {"tiff", LACKING("TIFF files need", "libtiff")},
        {"webp", LACKING("WebP files need", "libwebp")},
        {"yaml", LACKING("YAML text needs", "libyaml")},
        {"zlib", LACKING("writing a PNG or a PDF needs", "zlib")}};

    char word[16];
    snprintf(word, sizeof word, " %s ", name);
    for (size_t i = 0; i < COUNT_OF(messages); i++)
        if (!strcmp(messages[i][0], name) && strstr(WITHOUT, word))
            return messages[i][1];
    return NULL;
}

#pragma GCC diagnostic ignored "-Wunused-parameter"
/* clang-format off */

#ifdef WITHOUT_cairo
/* These may be called on any thread. */
static bool lacks_cairo(Context *context) { return context_lacks(context, library_absence("cairo")); }
static void make_no_part(const void *subject, size_t index, Buffer *part) { lacks_cairo(part->context); }
void bitmap_draw(Context *context, const Bitmap *bitmap, Drawing draw, const void *subject) { lacks_cairo(context); }
bool source_allocate(Pool *pool, Source *source, int columns, int rows) { return lacks_cairo(pool->context); }
bool source_record(Pool *pool, Source *source, Rectangle bounds, Drawing draw, const void *subject) { return lacks_cairo(pool->context); }
Document *document_open(Context *context, FILE *file, DrawingFormat format, double width, double height) { lacks_cairo(context); return NULL; }
bool svg_open(Pool *pool, const char *path, SvgFile *svg) { return library_require(pool->context, "cairo"); }
double letter_put_pdf_path(Context *context, FILE *file, const char *letter, double size) { return lacks_cairo(context); }
Parts cairo_svg_parts(const InkTraces *marks) { return (Parts){1, make_no_part, NULL}; }
void cairo_pen_move(CairoPen *pen, Vec2 to, bool is_lifted) { lacks_cairo(pen->context); }

/* These take what only the ones above can give. */
void cairo_pen_flush(CairoPen *pen) {}
void canvas_push(Canvas *canvas, Affine place) {}
void canvas_pop(Canvas *canvas) {}
Rectangle canvas_window(Canvas *canvas) { return (Rectangle){0}; }
void canvas_clear(Canvas *canvas, Colour colour) {}
void canvas_fill_rectangle(Canvas *canvas, Rectangle box, Colour colour) {}
void canvas_fill_disc(Canvas *canvas, double x, double y, double radius, Colour colour, double opacity) {}
void canvas_fill_curves(Canvas *canvas, const double *points, int curve_count, Colour colour) {}
void canvas_paint(Canvas *canvas, const Source *source, bool is_smooth) {}
void canvas_fill_with(Canvas *canvas, const Source *source, Rectangle box) {}
bool source_is_blank(const Source *source) { return true; }
void draw_text(Canvas *canvas, double x, double y, double size, double align, const char *format, ...) {}
void draw_axes(Canvas *canvas, const Chart *chart) {}
void draw_series(Canvas *canvas, const Chart *chart, const double *x, const double *y, int count, Colour colour) {}
void draw_grey_panel(Canvas *canvas, Rectangle box, const float *values, int side, double full) {}
void document_draw(Document *document, Drawing draw, const void *subject) {}
void document_hold(Document *document, const Source *source) {}
bool document_close(Document *document) { return false; }
bool svg_draw_pixels(Context *context, const SvgFile *svg, const Bitmap *bitmap) { return false; }
bool svg_record(Pool *pool, const SvgFile *svg, Rectangle bounds, Source *source) { return false; }
void sheet_draw_with_cairo(Context *context, Canvas *cairo, const void *subject) {}
void sheet_draw_tiles(Context *context, Canvas *cairo, const void *subject) {}
void sheet_draw_label(Context *context, Canvas *cairo, const void *subject) {}
#endif

#ifdef WITHOUT_cgif
bool gif_encoder_add(void **encoder, FILE *file, const dotwork_gif_frame *frame) { return false; }
void gif_encoder_close(void *encoder) {}
#endif

#ifdef WITHOUT_gif
bool open_gif(Flipbook *book) { return library_require(book->pool->context, "gif"); }
#endif

#ifdef WITHOUT_heif
bool decode_heif(Pool *pool, const Bytes *file, Decoded *decoded) { return library_require(pool->context, "heif"); }
#endif

#ifdef WITHOUT_jpeg
bool decode_jpeg(Pool *pool, const Bytes *file, Decoded *decoded) { return library_require(pool->context, "jpeg"); }
#endif

#ifdef WITHOUT_kissfft
bool power_spectrum(Context *context, float *values, int side) { return context_lacks(context, library_absence("kissfft")); }
#endif

#ifdef WITHOUT_lcms
ColourTransform *transform_to_srgb(const Bytes *profile, int colours) { return NULL; }
ColourTransform *transform_of_press(Pool *pool, const char *path) { library_require(pool->context, "lcms"); return NULL; }
void transform_apply(ColourTransform *transform, const void *from, void *to) {}
void transform_free(ColourTransform *transform) {}
bool profile_describe(Context *context, const Bytes *profile, const char *path, ProfileFacts *facts) { return library_require(context, "lcms"); }
double colour_difference(const float *a, const float *b) { return NAN; }
#endif

#ifdef WITHOUT_png
bool decode_png(Pool *pool, const Bytes *file, Decoded *decoded) { return library_require(pool->context, "png"); }
#endif

#ifdef WITHOUT_qhull
bool delaunay_make(Pool *pool, const Vec2 *spots, size_t count, Rectangle picture, Delaunay *delaunay) { return library_require(pool->context, "qhull"); }
#endif

#ifdef WITHOUT_tiff
bool decode_tiff(Pool *pool, const Bytes *file, Decoded *decoded) { return library_require(pool->context, "tiff"); }
bool tiff_can_be_written(Context *context) { return library_require(context, "tiff"); }
bool raster_write_tiff(Context *context, FILE *file, const void *raster) { return library_require(context, "tiff"); }
#endif

#ifdef WITHOUT_webp
bool open_webp(Flipbook *book) { return library_require(book->pool->context, "webp"); }
#endif

#ifdef WITHOUT_yaml
bool yaml_read_events(Pool *pool, const char *text, int most_depth, YamlEvents *events) { return library_require(pool->context, "yaml"); }
/* clang-format on */

/* Writes one value, and returns the event after it. */
static const YamlEvent *put_as_json(FILE *file, const YamlEvent *first) {
    if (first->kind == EVENT_TEXT) {
        if (!first->is_quoted && !strcmp(first->text, "null"))
            fputs("null", file);
        else
            put_json(file, first->text);
        return first + 1;
    }

    const bool is_map = first->kind == EVENT_MAP;
    const YamlEvent *next = first + 1;
    fputc(is_map ? '{' : '[', file);
    for (size_t i = 0; next->kind != EVENT_END; i++) {
        if (i)
            fputs(is_map && i % 2 ? ": " : ", ", file);
        next = put_as_json(file, next);
    }
    fputc(is_map ? '}' : ']', file);
    return next + 1;
}

/* JSON is YAML too. */
bool yaml_write_events(Context *context, FILE *file, const YamlEvents *events) {
    put_as_json(file, events->list);
    fputc('\n', file);
    return true;
}
/* clang-format off */
#endif

#ifdef WITHOUT_zlib
bool zlib_deflate(const Buffer *from, Compression compression, char *to, size_t *to_size) { return false; }
/* clang-format on */

/* A host's deflate gives no checksums. This one goes four bits at a time. */
uint32_t crc_of(const void *bytes, size_t size) {
    const uint32_t polynomial = 0xedb88320;
    uint32_t table[16], crc = UINT32_MAX;
    for (uint32_t entry = 0; entry < 16; entry++) {
        table[entry] = entry;
        for (int bit = 0; bit < 4; bit++)
            table[entry] = table[entry] >> 1 ^ (table[entry] & 1 ? polynomial : 0);
    }

    for (size_t i = 0; i < size; i++) {
        crc ^= ((const uint8_t *)bytes)[i];
        crc = crc >> 4 ^ table[crc & 15];
        crc = crc >> 4 ^ table[crc & 15];
    }
    return ~crc;
}

uint32_t adler_of(const void *bytes, size_t size) {
    enum { PRIME = 65521, SAFE_RUN = 1 << 20 };
    uint64_t first = 1, second = 0;
    for (size_t i = 0; i < size; i++) {
        first += ((const uint8_t *)bytes)[i];
        second += first;
        if (i % SAFE_RUN == 0) {
            first %= PRIME;
            second %= PRIME;
        }
    }
    return (uint32_t)(second % PRIME << 16 | first % PRIME);
}
#endif
