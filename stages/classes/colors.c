#include "pipeline/engine/stage.h"

#include <math.h>

typedef struct {
    int64_t count;
    double whole;
} Colors;

static const Parameter parameters[] = {
    KEY(Colors, count, COUNT, "3", "Number of equal groups", RANGE(1, MAX_GROUPS), USUAL(1, 3, 16)),
    KEY(Colors, whole, NUMBER, "auto",
        "Above 4 groups, the weight of all together against one; auto: a third of the count", RANGE(0, 1000)),
    {0}};

static bool prepare(Call *call) {
    const Colors *colors = call->arguments;
    Classes *classes = call->out.classes;
    double whole = isnan(colors->whole) ? (double)colors->count / 3 : colors->whole;

    classes_begin(classes, (int)colors->count, NULL);
    if (colors->count <= 4)
        classes_add_all_unions(value_pool(classes), classes, NULL);
    else
        classes_add_each_and_whole(value_pool(classes), classes, NULL, whole);
    return true;
}

const Stage colors_stage = {
    .name = "colors",
    .heading = "Groups",
    .about = "Make uniform groups: up to 4, every union is a class; above, each group and the whole",
    .parameters = parameters,
    .argument_size = sizeof(Colors),
    .gives = CLASSES,
    .prepare = prepare,
};
