/* Stamps from SVG files. */
#include "stages/render/scene/stamp.h"

#include <math.h>
#include <string.h>

/* Whether it could be copied into another SVG: it links to no file, and XML readers take its length. */
static bool stands_alone(const Bytes *file) {
    enum { MOST_BYTES = 7000000 };
    for (const char *link = strstr(file->data, "href"); link; link = strstr(link + 1, "href")) {
        const char *target = link + 4 + strspn(link + 4, " \t\r\n=\"'");
        if (*target != '#' && strncmp(target, "data:", 5) != 0 && strncmp(target, "http", 4) != 0)
            return false;
    }
    return file->size <= MOST_BYTES;
}

/* Sets `scale` to how large a unit is on the surface. NULL on failure. */
static cairo_t *begin_bitmap(Pool *pool, Stamp *stamp, double *scale) {
    enum { LONG_SIDE = 1024 };
    const Rectangle *bounds = &stamp->bounds;
    *scale = ceil(LONG_SIDE / fmax(1, bounds->width));
    stamp->vector.surface =
        pool_adopt_surface(pool, cairo_image_surface_create(CAIRO_FORMAT_ARGB32,
                                                            (int)ceil(bounds->width * *scale), (int)*scale));
    cairo_matrix_init_scale(&stamp->vector.to_surface, *scale, *scale);
    cairo_matrix_translate(&stamp->vector.to_surface, -bounds->x, -bounds->y);
    return stamp->vector.surface ? cairo_create(stamp->vector.surface) : NULL;
}

static bool is_blank(cairo_surface_t *surface) {
    if (cairo_surface_get_type(surface) == CAIRO_SURFACE_TYPE_RECORDING) {
        double x, y, width, height;
        cairo_recording_surface_ink_extents(surface, &x, &y, &width, &height);
        return width <= 0 || height <= 0;
    }

    cairo_surface_flush(surface);
    const unsigned char *bytes = cairo_image_surface_get_data(surface);
    const size_t size =
        (size_t)cairo_image_surface_get_stride(surface) * cairo_image_surface_get_height(surface);
    for (size_t i = 0; i < size; i++)
        if (bytes[i])
            return false;
    return true;
}

static bool draw_svg(Pool *pool, Stamp *stamp, const SvgFile *svg) {
    double scale = RECORDING_SCALE;
    cairo_t *cairo =
        stamp->file.data ? stamp_begin_recording(pool, stamp) : begin_bitmap(pool, stamp, &scale);
    if (!cairo)
        return false;

    cairo_identity_matrix(cairo);
    bool drawn = svg_draw(pool->context, svg, cairo, stamp->bounds.width * scale, scale);
    cairo_destroy(cairo);
    return drawn;
}

bool stamp_make_from_svg(Pool *pool, Stamp *stamp, const char *path, const Kind *kind, bool from_above) {
    Context *context = pool->context;
    Pool scratch = {.context = context};
    SvgFile svg;
    bool drawn = read_file(pool, path, 8 << 20, &stamp->file) && svg_open(&scratch, path, &svg);
    if (drawn) {
        /* Some readers draw an embedded SVG at its own size first, which leaves nothing of a tiny one. */
        if (!stands_alone(&stamp->file) || fmin(svg.width, svg.height) < 8)
            stamp->file = (Bytes){0};
        stamp_set_bounds(stamp, svg.width / svg.height, kind, from_above);
        drawn = draw_svg(pool, stamp, &svg);
    }
    pool_free(&scratch);

    if (drawn && is_blank(stamp->vector.surface))
        warn(context, "%s draws nothing; a picture that it links to must be in its folder, or beneath it",
             path);
    return drawn;
}
