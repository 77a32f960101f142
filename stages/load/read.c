#include "pipeline/engine/stage.h"
#include "pipeline/formats/tables/points_csv.h"

#include <math.h>

typedef struct {
    const char *path;
    int64_t frame;
    double aspect;
} Read;

static const Parameter parameters[] = {
    KEY(Read, path, INPUT, NULL, "A points CSV, or - for standard input"),
    KEY(Read, frame, COUNT, "0", "Which frame of an animation's CSV", RANGE(0, 1e9)),
    KEY(Read, aspect, NUMBER, "auto", "The picture's width over its height; auto: as the file has it",
        RANGE(1e-4, 1e4)),
    {0}};

static bool prepare(Call *call) {
    const Read *read = call->arguments;
    Points *points = call->out.points;
    Bytes bytes;
    if (!read_file(call->scratch, read->path, (uint64_t)16 << 30, &bytes))
        return false;
    if (!points_parse_csv(value_pool(points), call->scratch, &bytes, read->frame, points))
        return prefix_error(call->context, "%s", read->path);

    summarise(call->context, "read %s (%zu points)", strcmp(read->path, "-") ? read->path : "standard input",
              points->count);
    if (!points->count)
        warn(call->context, "%s has a header but no points, so the page is empty", read->path);
    if (!isnan(read->aspect))
        points->aspect = read->aspect;
    return true;
}

const Stage read_stage = {
    .name = "read",
    .heading = "Points file",
    .about = "Read points from a CSV file, to draw or measure them without solving again",
    .parameters = parameters,
    .argument_size = sizeof(Read),
    .gives = POINTS,
    .prepare = prepare,
};
