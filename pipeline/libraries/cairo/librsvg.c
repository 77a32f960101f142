#include "pipeline/libraries/cairo/librsvg.h"

#include "pipeline/base/journal.h"
#include "pipeline/base/text.h"
#include "pipeline/libraries/cairo/shared.h"
#include "pipeline/system/library.h"
#include "pipeline/values/signatures.h"

#include <limits.h>
#include <string.h>

#define NOT_DRAWN "%s is not an SVG that can be drawn"

typedef struct {
    int whole_width, whole_height;
    double width, height;
} SvgSize;

typedef struct {
    void *(*open)(const char *path, void *error);
    void (*measure)(void *handle, SvgSize *size);
    int (*render)(void *handle, Canvas *canvas, const void *viewport, void *error);
    void (*release)(void *handle);
} Librsvg;

/* Notes the files that it links to, and those that they do. librsvg loads them without telling. */
static void note_links(Context *context, const char *path, int *files_left) {
    enum { MOST_BYTES = 64 << 20 };
    static const char *const openings[] = {"href", "url(", "@import"};
    const char *slash = strrchr(path, '/');
    Pool scratch = {.context = &(Context){0}};
    Bytes file;
    const bool is_read = (*files_left)-- > 0 && file_stamp(path, &(FileStamp){0}) &&
                         read_file(&scratch, path, MOST_BYTES, &file);

    for (size_t i = 0; is_read && i < COUNT_OF(openings); i++)
        for (const char *at = file.data; (at = strstr(at, openings[i]));) {
            at += strlen(openings[i]);
            at += strspn(at, " \t\r\n=\"'");
            const bool is_address = !strncmp(at, "file://", strlen("file://"));
            at += is_address ? strlen("file://") : 0;
            const int length = (int)strcspn(at, "\"'#):\n");
            if (!length || length >= PATH_SIZE || at[length] == ':')
                continue;

            const int folder = slash && *at != '/' ? (int)(slash + 1 - path) : 0;
            char link[2 * PATH_SIZE];
            snprintf(link, sizeof link, "%.*s%.*s", folder, path, length, at);
            undo_percent_escapes(link + folder);
            note_input(context, link);
            if (is_svg_file(link) || strstr(link + folder, ".css"))
                note_links(context, link, files_left);
        }
    pool_free(&scratch);
}

bool svg_open(Pool *pool, const char *path, SvgFile *svg) {
    static const char *const files[] = {"librsvg-2.so.2", NULL};
    static const char *const names[] = {"rsvg_handle_new_from_file", "rsvg_handle_get_dimensions",
                                        "rsvg_handle_render_document", "g_object_unref", NULL};
    Librsvg rsvg;
    if (!library_load(files, names, &rsvg))
        return fail(pool->context,
                    "%s: SVG files need librsvg 2.46 or later (the package librsvg2-2); or use a PNG", path);

    enum { MOST_LINKING_FILES = 32 };
    note_links(pool->context, path, &(int){MOST_LINKING_FILES});

    /* By its path, so that linked pictures are found. With no slash, a path could pass for a URL. */
    void *handle = rsvg.open(*path == '/' ? path : pool_print(pool, "./%s", path), NULL);
    SvgSize size = {0};
    if (handle && !pool_defer(pool, rsvg.release, handle))
        return false;
    if (handle)
        rsvg.measure(handle, &size);

    *svg = (SvgFile){path, size.width, size.height, handle, rsvg.render};
    return (size.width > 0 && size.height > 0) || fail(pool->context, NOT_DRAWN, path);
}

typedef struct {
    const SvgFile *svg;
    cairo_rectangle_t viewport;
    Affine to_pixels;
    bool *is_drawn;
} SvgFitting;

static void draw_fitted(Context *context, Canvas *canvas, const void *subject) {
    const SvgFitting *fitting = subject;
    (void)context;
    cairo_identity_matrix(canvas);
    canvas_push(canvas, fitting->to_pixels);
    *fitting->is_drawn =
        !cairo_status(canvas) && fitting->svg->render(fitting->svg->handle, canvas, &fitting->viewport, NULL);
    canvas_pop(canvas);
}

bool svg_draw_pixels(Context *context, const SvgFile *svg, const Bitmap *bitmap) {
    bool is_drawn = false;
    const Affine stretch = affine_scale(bitmap->columns / svg->width, bitmap->rows / svg->height);
    bitmap_draw(context, bitmap, draw_fitted,
                &(SvgFitting){svg, {0, 0, svg->width, svg->height}, stretch, &is_drawn});
    return is_drawn || fail(context, NOT_DRAWN, svg->path);
}

bool svg_record(Pool *pool, const SvgFile *svg, Rectangle bounds, Source *source) {
    bool is_drawn = false;
    const SvgFitting fitting = {svg,
                                {0, 0, bounds.width * RECORDING_SCALE, bounds.height * RECORDING_SCALE},
                                affine_scale(1, 1),
                                &is_drawn};
    return source_record(pool, source, bounds, draw_fitted, &fitting) &&
           (is_drawn || fail(pool->context, NOT_DRAWN, svg->path));
}
