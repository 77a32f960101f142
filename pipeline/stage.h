/* What a stage is, and the registry through which the runner knows them. */
#ifndef DOTWORK_STAGE_H
#define DOTWORK_STAGE_H

#include "pipeline/job.h"
#include "pipeline/recipe/parameter.h"

/* The values that stages hand on, each a field of the Job. */
enum {
    PICTURE = 1 << 0,
    FRAMES = 1 << 1,
    DENSITIES = 1 << 2,
    CLASSES = 1 << 3,
    WINDOWS = 1 << 4,
    KINDS = 1 << 5,
    POINTS = 1 << 6,
    CLIP = 1 << 7,
    SCENE = 1 << 8,
    PIXEL_TILE = 1 << 9,
    SHEET = 1 << 10
};

typedef struct {
    const char *name, *about;
    const Parameter *parameters;
    size_t size; /* of the struct that the parameters fill */
    unsigned needs, gives;
    /* Optional. Runs before any stage does: checks what the table cannot, and fills in job->plan. */
    bool (*plan)(Job *job, const void *arguments, Error *error);
    bool (*run)(Job *job, const void *arguments, Error *error);
} Stage;

/* In pipeline order, ending with NULL. */
extern const Stage *const all_stages[];

const Stage *stage_find(const char *name, Error *error);
/* The stage's FORMATS parameter, or NULL. */
const Parameter *stage_formats(const Stage *stage);
const char *value_name(unsigned value);

#endif
