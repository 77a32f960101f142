/* The engine: checks a recipe, or runs it. Runs may go side by side on any threads, each with its own
 * context, and may share a recipe and a cache. It needs the "C" locale. */
#pragma once

#include "pipeline/engine/cache.h"
#include "pipeline/engine/recipe.h"
#include "pipeline/engine/registry.h"

typedef enum {
    FOR_FILES,
    FOR_VIEWS, /* no format is written; the listener gets a view from each stage that draws */
    FOR_SKETCH /* the same, roughly and in a small part of the time. It may fail where the others would not */
} Purpose;

typedef struct {
    const char *folder, *name; /* results are folder/name + a suffix */
    fsot_options solver;       /* the seed, quality, back end and instruction set */
    InputFiles kept;           /* not to be replaced, beside the run's own inputs */
    Cache *cache;              /* NULL: each value is freed after its last use. It must outlast all views */
    Purpose purpose;
    const char *only_format; /* of the files; or NULL */
    int64_t sketch_frame;    /* of a clip: the only one that a sketch has */
} Settings;

/* Finds whatever would stop the recipe, short of a full disk or a lack of memory, and writes nothing.
 * Cost: it reads and separates every picture. It solves only for a scene whose footprints must be kept apart.
 */
bool engine_check(Context *context, const Recipe *recipe, const Settings *settings);
/* Checks, and then runs. After context_cancel it returns within about 0.2 s, with DOTWORK_CANCELLED, and
 * leaves no part of a file behind. */
bool engine_run(Context *context, const Recipe *recipe, const Settings *settings);
/* Whether the cache has all that a solver would give, so that a run would be quick. It reads no file. */
bool engine_is_solved(Context *context, const Recipe *recipe, const Settings *settings);
