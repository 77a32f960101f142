/* Joins dotwork.h to JavaScript, which then needs to know no struct's layout. */
#include "pipeline/dotwork.h"

#include <stdlib.h>

#define EXPORTED(name) __attribute__((export_name(#name)))
#define IMPORTED(name) __attribute__((import_module("host"), import_name(#name)))

/* clang-format off */
IMPORTED(note) void web_note(void *user, dotwork_note kind, const char *text);
IMPORTED(progress) void web_progress(void *user, const char *stage, double done);
IMPORTED(checkPath) const char *web_check_path(void *user, const char *path);
IMPORTED(decodePicture) const char *web_decode_picture(void *user, const void *bytes, size_t size, int64_t frame,
                                                       dotwork_picture *picture);
IMPORTED(parseYaml) const char *web_parse_yaml(void *user, const char *text, dotwork_node *root);
IMPORTED(deflate) const char *web_deflate(void *user, const void *bytes, size_t size, int level, int strategy,
                                          void *packed, size_t *packed_size);
/* clang-format on */

EXPORTED(new_job) dotwork_job *web_new_job(dotwork_cache *cache) {
    return dotwork_new(&(dotwork_host){.cache = cache,
                                       .note = web_note,
                                       .progress = web_progress,
                                       .check_path = web_check_path,
                                       .decode_picture = web_decode_picture,
                                       .parse_yaml = web_parse_yaml,
                                       .deflate = web_deflate});
}

EXPORTED(set_picture)
void web_set_picture(dotwork_picture *picture, int width, int height, int has_alpha, const void *samples) {
    picture->pixels =
        (dotwork_pixels){width, height, .colours = 3, .has_alpha = has_alpha, .samples = samples};
}

EXPORTED(new_nodes) dotwork_node *web_new_nodes(size_t count) {
    return calloc(count + 1, sizeof(dotwork_node));
}

EXPORTED(set_node)
void web_set_node(dotwork_node *nodes, size_t index, dotwork_node_kind kind, int line, int column,
                  const char *text, const dotwork_node *items, size_t count) {
    nodes[index] = (dotwork_node){kind, line, column, text, items, count};
}

/* NULL on failure. */
EXPORTED(draw)
const uint8_t *web_draw(dotwork_job *job, const dotwork_view *view, double x, double y, double width,
                        double height, int columns, int rows, int only_ink) {
    const uint8_t *pixels;
    dotwork_draw(job, view, &(dotwork_viewport){x, y, width, height, columns, rows, .only_ink = only_ink},
                 &pixels);
    return pixels;
}
