#include "pipeline/stage.h"

/* A new stage is a file under stages/ that defines NAME_stage, and its name here. */
/* clang-format off */
#define EACH_STAGE(X) \
    X(load) X(frames) X(read) \
    X(separate) \
    X(mixtures) X(colors) X(ramp) X(progressive) X(classes) X(windows) X(kinds) \
    X(optimize) X(animate) X(scatter) X(tile) \
    X(dots) X(film) X(sprites) X(preview) \
    X(csv) X(press) X(plotter) X(instances) X(header) \
    X(measure) X(integrate)
/* clang-format on */

#define DECLARE(name) extern const Stage name##_stage;
#define ADDRESS(name) &name##_stage,

EACH_STAGE(DECLARE)
const Stage *const all_stages[] = {EACH_STAGE(ADDRESS) NULL};

const Stage *stage_find(const char *name, Error *error) {
    Suggestion suggestion = {.wrong = name};
    for (const Stage *const *stage = all_stages; *stage; stage++) {
        if (same_name((*stage)->name, name))
            return *stage;
        suggest(&suggestion, (*stage)->name);
    }
    error_set(error, STATUS_MISUSE, "unknown stage '%s'; did you mean '%s'?", name, suggestion.best);
    return NULL;
}

const Parameter *stage_formats(const Stage *stage) {
    for (const Parameter *parameter = stage->parameters; parameter->name; parameter++)
        if (parameter->type == FORMATS)
            return parameter;
    return NULL;
}

const char *value_name(unsigned value) {
    static const char *const names[] = {"a picture", "frames",       "densities", "classes",
                                        "windows",   "kinds",        "points",    "a clip",
                                        "a scene",   "a pixel tile", "a sheet"};
    return names[__builtin_ctz(value)];
}
