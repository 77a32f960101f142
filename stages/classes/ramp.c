#include "pipeline/engine/stage.h"

typedef struct {
    double split;
} Ramp;

static const Parameter parameters[] = {
    KEY(Ramp, split, NUMBER, "50%",
        "Where the first group ends and the second begins; it does not move the points", RANGE(0, 1)),
    {0}};

static bool prepare(Call *call) {
    const Ramp *ramp = call->arguments;
    Classes *classes = call->out.classes;
    classes_begin(classes, 2, (double[]){ramp->split, 1 - ramp->split});
    classes_add_ramps(value_pool(classes), classes, 0, 1, NULL, 1);
    return true;
}

const Stage ramp_stage = {
    .name = "ramp",
    .about = "Make two opposed ramps, so that any split of the points gives two blue-noise sets",
    .parameters = parameters,
    .argument_size = sizeof(Ramp),
    .gives = CLASSES,
    .prepare = prepare,
};
