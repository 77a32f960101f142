#include "pipeline/libraries/cairo/librsvg.h"

#include "pipeline/base/journal.h"
#include "pipeline/base/text.h"
#include "pipeline/system/library.h"

#include <limits.h>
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
            if (!length || length >= PATH_MAX || at[length] == ':')
                continue;

            const int folder = slash && *at != '/' ? (int)(slash + 1 - path) : 0;
            char link[2 * PATH_MAX];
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
    return (size.width > 0 && size.height > 0) ||
           fail(pool->context, "%s is not an SVG that can be drawn", path);
}

bool svg_draw(Context *context, const SvgFile *svg, cairo_t *cairo, double width, double height) {
    return svg->render(svg->handle, cairo, &(cairo_rectangle_t){0, 0, width, height}, NULL) ||
           fail(context, "%s is not an SVG that can be drawn", svg->path);
}
