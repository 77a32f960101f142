#include "pipeline/stage.h"

#include <math.h>

typedef struct {
    const char *path;
    long frame;
    double aspect;
} Read;

static const Parameter parameters[] = {
    KEY(Read, path, INPUT, NULL, "A points CSV, or - for standard input"),
    KEY(Read, frame, COUNT, "0", "Which frame of an animation's CSV", RANGE(0, 1e9)),
    KEY(Read, aspect, NUMBER, "auto", "The picture's width over its height; auto: from the x and y columns",
        RANGE(1e-4, 1e4)),
    {0}};

static bool run(Job *job, const void *arguments, Error *error) {
    const Read *read = arguments;
    Bytes bytes;
    points_free(&job->points);
    job->problem = (fsot_problem){0};
    bool done = read_file(read->path, (size_t)16 << 30, &bytes, error) &&
                (points_parse_csv(&bytes, read->frame, &job->points, &job->palette, error) ||
                 blame(error, "%s", read->path));
    free(bytes.data);
    if (!isnan(read->aspect))
        job->points.aspect = read->aspect;
    return done;
}

const Stage read_stage = {
    "read",          "Read points from a CSV file, to draw or measure them without solving again",
    parameters,      sizeof(Read),
    .gives = POINTS, .run = run};
