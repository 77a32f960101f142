#include "pipeline/engine/registry.h"

#include <string.h>

/* A new stage is a file under stages/ that defines NAME_stage, and its name here. */
/* clang-format off */
#define EACH_STAGE(X) \
    X(load) X(frames) X(read) X(chart) X(mesh) \
    X(separate) X(contours) \
    X(mixtures) X(colors) X(ramp) X(progressive) X(classes) X(windows) X(kinds) \
    X(optimize) X(hedcut) X(streamlines) X(polish) X(animate) X(scatter) X(cover) X(tile) \
    X(dots) X(line) X(strokes) X(cells) X(film) X(sprites) X(diorama) X(preview) \
    X(csv) X(press) X(poster) X(plotter) X(instances) X(header) \
    X(measure) X(integrate) X(calibrate)
/* clang-format on */

#define DECLARE(name) extern const Stage name##_stage;
#define ADDRESS(name) &name##_stage,

EACH_STAGE(DECLARE)
const Stage *const all_stages[] = {EACH_STAGE(ADDRESS) NULL};

#define DESCRIBE(name, type, field, words) [name##_INDEX] = {words, sizeof(type)},

const ValueType value_types[] = {EACH_VALUE_TYPE(DESCRIBE)};

const Stage *stage_find(Context *context, const char *name) {
    Suggestion suggestion = {.wrong = name};
    for (const Stage *const *stage = all_stages; *stage; stage++) {
        if (same_name((*stage)->name, name))
            return *stage;
        suggest(&suggestion, (*stage)->name);
    }
    context_fail(context, DOTWORK_MISUSE, "unknown stage '%s'; did you mean '%s'?", name, suggestion.best);
    return NULL;
}

const Parameter *stage_parameter(const Stage *stage, const char *name) {
    for (const Parameter *parameter = stage->parameters; parameter->name; parameter++)
        if (!strcmp(parameter->name, name))
            return parameter;
    return NULL;
}
