/* A small host of the engine, for tests. They run from the project's root. */
#pragma once

#include "pipeline/engine/engine.h"

typedef struct {
    Context context;
    Settings settings;
    char folder[PATH_SIZE];
    char worked[1024];           /* the stages that were not from the cache, each followed by a space */
    char said[8192];             /* the summary and the warnings */
    const View *view, *original; /* the last that a run gave */
} Host;

static inline void append_to(char *to, size_t size, const char *text, const char *end) {
    size_t used = strlen(to);
    snprintf(to + used, size - used, "%s%s", text, end);
}

static inline void hear_line(void *user, const char *text) {
    Host *host = user;
    append_to(host->said, sizeof host->said, text, "\n");
}

static inline void hear_stage(void *user, const char *stage, bool from_cache) {
    Host *host = user;
    if (!from_cache)
        append_to(host->worked, sizeof host->worked, stage, " ");
}

static inline void hear_view(void *user, const char *title, const void *view, const void *original) {
    Host *host = user;
    if (title && !strcmp(title, "press"))
        return;
    value_release(host->view);
    value_release(host->original);
    host->view = view ? value_hold(view) : NULL;
    host->original = original ? value_hold(original) : NULL;
}

#define CHANGES(...) ((const char *const[]){__VA_ARGS__, NULL})

static inline void host_open(Host *host, Cache *cache) {
    *host = (Host){0};
    if (!folder_make_temporary(host->folder))
        abort();
    host->settings = (Settings){host->folder, "result", {.quality = FSOT_DRAFT}, .cache = cache};
}

/* `changes` are assignments as --set takes them, ending with NULL. It may be NULL itself. */
static inline bool host_run(Host *host, const char *text, const char *const *changes) {
    *host->worked = *host->said = 0;
    host->context = (Context){.threads = host->context.threads,
                              .listener = {.user = host,
                                           .warning = hear_line,
                                           .summary = hear_line,
                                           .stage_done = hear_stage,
                                           .view = hear_view}};

    Pool pool = {.context = &host->context};
    Recipe recipe;
    bool done = recipe_parse(&pool, text, strlen(text), "test.yaml", &recipe);
    for (; done && changes && *changes; changes++)
        done = recipe_set_key(&recipe, *changes);
    done = done && engine_run(&host->context, &recipe, &host->settings);
    pool_free(&pool);
    return context_conclude(&host->context, done);
}

/* Of the names and contents of the results, in any order. 0 if a part of a file is left. */
static inline uint64_t host_results(const Host *host) {
    Pool pool = {.context = &(Context){0}};
    const char *folder = glob_escape(&pool, host->folder);
    const Paths paths = paths_matching(&pool, pool_print(&pool, "%s/*", folder));
    uint64_t sum = 1;
    for (size_t i = 0; i < paths.count; i++) {
        const char *name = path_file_name(paths.list[i]);
        Bytes bytes;
        if (read_file(&pool, paths.list[i], 1 << 30, &bytes))
            sum += hash_bytes(hash_bytes(0, name, strlen(name)), bytes.data, bytes.size);
    }

    if (paths_matching(&pool, pool_print(&pool, "%s/.*.part", folder)).count)
        sum = 0;
    pool_free(&pool);
    return sum;
}

static inline void host_close(Host *host) {
    hear_view(host, NULL, NULL, NULL);
    folder_remove_all(host->folder);
}

/* Between them, these use every stage. */
#define PRINT_RECIPE                                                                                         \
    "stages:\n"                                                                                              \
    "- load: {path: samples/coffee.png, crop: [280, 90, 48, 32]}\n"                                          \
    "- separate: {inks: [pink, blue], sharpen: 0.5}\n"                                                       \
    "- mixtures\n"                                                                                           \
    "- optimize: {points: 150}\n"                                                                            \
    "- polish: {steps: 2, sizes: [80%, 120%]}\n"                                                             \
    "- dots: {width: 50.5mm, dpi: 30, formats: [png, svg, pdf, csv]}\n"                                      \
    "- press: {formats: [press, plate-svg], marks: true}\n"
#define PLOT_RECIPE                                                                                          \
    "stages:\n"                                                                                              \
    "- ramp\n"                                                                                               \
    "- progressive: {smallest: 4}\n"                                                                         \
    "- optimize: {points: 40, steps: 4}\n"                                                                   \
    "- integrate: {smallest: 20, seeds: 1, formats: [json]}\n"                                               \
    "- classes: {list: [box: [0, 0.5], weight: 2]}\n"                                                        \
    "- colors\n"                                                                                             \
    "- optimize: {points: 30, dimensions: 3, steps: 2}\n"                                                    \
    "- csv\n"                                                                                                \
    "- read: {path: tests/release/colors.csv}\n"                                                             \
    "- plotter: {mark: spiral, formats: [svg]}\n"                                                            \
    "- measure: {formats: [json]}\n"                                                                         \
    "- tile: {size: 3}\n"                                                                                    \
    "- header: {suffix: tile}\n"                                                                             \
    "- preview: {formats: [csv]}\n"
#define TRACE_RECIPE                                                                                         \
    "stages:\n"                                                                                              \
    "- load: {path: samples/coffee.png, crop: [280, 90, 48, 32]}\n"                                          \
    "- separate: {inks: black}\n"                                                                            \
    "- mixtures\n"                                                                                           \
    "- optimize: {points: 30, steps: 2}\n"                                                                   \
    "- cells: {edges: needed, formats: [svg], suffix: needed}\n"                                             \
    "- cells: {look: mosaic, pen: 9mm, dpi: 9, formats: [png, svg, hpgl]}\n"                                 \
    "- cells: {diagram: delaunay, formats: [pdf], suffix: triangles}\n"                                      \
    "- line: {smooth: 1, formats: [svg, gcode], suffix: line}\n"                                             \
    "- plotter: {mark: square, pen: 3mm, gap: 1mm, align: picture, formats: [svg], suffix: plot}\n"
#define DASH_RECIPE                                                                                          \
    "stages:\n"                                                                                              \
    "- load: {path: samples/coffee.png, crop: [280, 90, 48, 32], auto_tone: true, curve: '0:0,1:1',\n"       \
    "    mask: samples/maps/right.png, dodge: samples/maps/left.png, detail: samples/maps/left.png}\n"       \
    "- separate: {inks: black}\n"                                                                            \
    "- mixtures\n"                                                                                           \
    "- optimize: {points: 30, steps: 2}\n"                                                                   \
    "- polish: {steps: 2}\n"                                                                                 \
    "- dots: {mark: dash, formats: [pdf]}\n"
#define SCENE_RECIPE                                                                                         \
    "stages:\n"                                                                                              \
    "- kinds: {width: 100, list: [{name: oak, footprint: 2}, {name: rock, sprite: rock}]}\n"                 \
    "- optimize: {points: 12}\n"                                                                             \
    "- scatter\n"                                                                                            \
    "- sprites: {pixels: 40, formats: [png, svg, pdf]}\n"                                                    \
    "- instances: {formats: [csv, json, glb, usda]}\n"
#define MESH_RECIPE                                                                                          \
    "stages:\n"                                                                                              \
    "- mesh: {path: samples/sky-isle/barn.glb}\n"                                                            \
    "- kinds: {paths: [{name: ridge, through: [[-2, 0], [2, 0]]}], list: [{name: oak, footprint: 0.1},\n"    \
    "    {name: lamb, model: samples/sky-isle/sheep.glb, near: oak=2}, {name: fir, along: ridge, spacing: "  \
    "2}]}\n"                                                                                                 \
    "- cover: {points: 12, steps: 2}\n"                                                                      \
    "- diorama: {pixels: 40}\n"                                                                              \
    "- instances: {formats: [csv, glb, usda]}\n"
#define CLIP_RECIPE                                                                                          \
    "stages:\n"                                                                                              \
    "- frames: {path: 'samples/orbit/0[0-2].png', crop: [40%, 40%, 10%, 10%]}\n"                             \
    "- separate: {inks: black}\n"                                                                            \
    "- mixtures\n"                                                                                           \
    "- windows: {loop: true}\n"                                                                              \
    "- animate: {points: 40}\n"                                                                              \
    "- film: {dpi: 5, grow: 0.3, formats: [gif, png, svg, pdf, csv]}\n"
