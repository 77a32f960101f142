#include "pipeline/stage.h"

typedef struct {
    unsigned formats;
} Csv;

static const Parameter parameters[] = {KEY(Csv, formats, FORMATS, "csv", "What to write", .choices = "csv"),
                                       {0}};

static bool run(Job *job, const void *arguments, Error *error) {
    const Csv *csv = arguments;
    return !csv->formats || csv_write(&job->points, &job->palette, NULL, NULL, &job->folder, error);
}

const Stage csv_stage = {"csv",           "Write the points alone, with no page or dot size",
                         parameters,      sizeof(Csv),
                         .needs = POINTS, .run = run};
