#include "pipeline/engine/stage.h"
#include "pipeline/formats/tables/points_csv.h"

typedef struct {
    unsigned formats;
    const char *suffix;
} Csv;

static const char *const formats[] = {"csv", NULL};

static const Parameter parameters[] = {
    KEY(Csv, formats, FORMATS, "csv", "What to write", .choices = formats), SUFFIX_KEY(Csv, "none"), {0}};

static bool prepare(Call *call) {
    const Csv *csv = call->arguments;
    return call_plan_formats(call, csv->formats, formats);
}

static bool run(Call *call) {
    const Csv *csv = call->arguments;
    return !csv->formats || csv_write(call->context, call->folder, call->in.points, NULL);
}

const Stage csv_stage = {
    .name = "csv",
    .about = "Write the points alone, with no page or dot size",
    .parameters = parameters,
    .argument_size = sizeof(Csv),
    .needs = POINTS,
    .prepare = prepare,
    .run = run,
};
