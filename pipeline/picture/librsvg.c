#include "pipeline/picture/librsvg.h"

#include "pipeline/base/library.h"

#include <string.h>
#include <strings.h>

typedef struct {
    int whole_width, whole_height;
    double width, height;
} SvgSize;

typedef struct {
    void *(*open)(const char *path, void *error);
    void (*measure)(void *handle, SvgSize *size);
    int (*render)(void *handle, cairo_t *cairo, const cairo_rectangle_t *viewport, void *error);
    void (*release)(void *handle);
} Librsvg;

bool is_svg_file(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && !strcasecmp(dot, ".svg");
}

bool svg_open(Pool *pool, const char *path, SvgFile *svg) {
    static const char *const files[] = {"librsvg-2.so.2", NULL};
    static const char *const names[] = {"rsvg_handle_new_from_file", "rsvg_handle_get_dimensions",
                                        "rsvg_handle_render_document", "g_object_unref", NULL};
    Librsvg rsvg;
    if (!library_load(files, names, &rsvg))
        return fail(pool->context,
                    "%s: SVG files need librsvg 2.46 or later (the package librsvg2-2); or use a PNG", path);

    /* By its path, so that linked pictures are found. With no slash, a path could pass for a URL. */
    void *handle = rsvg.open(*path == '/' ? path : pool_print(pool, "./%s", path), NULL);
    SvgSize size = {0};
    if (handle && !pool_defer(pool, rsvg.release, handle))
        return false;
    if (handle)
        rsvg.measure(handle, &size);

    *svg = (SvgFile){path, size.width, size.height, handle, rsvg.render};
    return (size.width > 0 && size.height > 0) ||
           fail(pool->context, "%s is not an SVG that can be drawn", path);
}

bool svg_draw(Context *context, const SvgFile *svg, cairo_t *cairo, double width, double height) {
    return svg->render(svg->handle, cairo, &(cairo_rectangle_t){0, 0, width, height}, NULL) ||
           fail(context, "%s is not an SVG that can be drawn", svg->path);
}
