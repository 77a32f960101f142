#include "pipeline/stage.h"

#include <math.h>

typedef struct {
    long count;
    double whole;
} Colors;

static const Parameter parameters[] = {
    KEY(Colors, count, COUNT, "3", "Number of equal groups", RANGE(1, MAX_GROUPS)),
    KEY(Colors, whole, NUMBER, "auto",
        "Above 4 groups, the weight of all together against one; auto: a third of the count", RANGE(0, 1000)),
    {0}};

static bool run(Job *job, const void *arguments, Error *error) {
    const Colors *colors = arguments;
    (void)error;
    classes_begin(&job->classes, (int)colors->count, NULL);
    if (colors->count <= 4)
        classes_add_all_unions(&job->classes, NULL);
    else
        classes_add_each_and_whole(&job->classes,
                                   isnan(colors->whole) ? (double)colors->count / 3 : colors->whole);
    job_use_plain_groups(job);
    return true;
}

const Stage colors_stage = {
    "colors",         "Make uniform groups: up to 4, every union is a class; above, each group and the whole",
    parameters,       sizeof(Colors),
    .gives = CLASSES, .run = run};
