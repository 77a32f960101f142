#include "pipeline/stage.h"

typedef struct {
    Adjustments adjustments;
    const char *path;
} Load;

static const Parameter parameters[] = {
    KEY(Load, path, INPUT, NULL, "A PNG or JPEG file, or - for standard input"), ADJUSTMENT_KEYS, {0}};

static bool plan(Job *job, const void *arguments, Error *error) {
    job->plan.has_frames = false;
    return adjustments_check(arguments, error);
}

static bool run(Job *job, const void *arguments, Error *error) {
    const Load *load = arguments;
    picture_free(&job->picture);
    return picture_load(load->path, &load->adjustments, job_working_pixels(job), &job->picture, error);
}

const Stage load_stage = {"load",           "Read a picture, crop it and adjust its levels",
                          parameters,       sizeof(Load),
                          .gives = PICTURE, .plan = plan,
                          .run = run};
