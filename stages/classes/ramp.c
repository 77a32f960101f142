#include "pipeline/stage.h"

typedef struct {
    double split;
} Ramp;

static const Parameter parameters[] = {
    KEY(Ramp, split, NUMBER, "50%",
        "Where the first group ends and the second begins; it does not move the points", RANGE(0, 1)),
    {0}};

static bool run(Job *job, const void *arguments, Error *error) {
    const Ramp *ramp = arguments;
    (void)error;
    classes_begin(&job->classes, 2, (double[]){ramp->split, 1 - ramp->split});
    classes_add_ramps(&job->classes, 0, 1, NULL, 0, 1);
    job_use_plain_groups(job);
    return true;
}

const Stage ramp_stage = {
    "ramp",           "Make two opposed ramps, so that any split of the points gives two blue-noise sets",
    parameters,       sizeof(Ramp),
    .gives = CLASSES, .run = run};
