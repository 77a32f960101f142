/* The results of measuring, and the ways of showing them. */
#pragma once

#include "pipeline/formats/drawings/figure_files.h"
#include "pipeline/values/points.h"
#include "stages/measure/likeness.h"
#include "stages/measure/scores.h"

typedef struct {
    const char *name;
    unsigned inks;     /* a mixture of these inks; or, if 0: */
    int group;         /* this group, or all if negative */
    size_t first, end; /* among these points */
    double scores[SCORE_COUNT];
    float *spectrum;
} Row;

typedef struct {
    const Points *points;
    Row *rows;
    int count;
    double mean[SCORE_COUNT];
    Likeness *likeness; /* or NULL. With one, there may be no rows */
} Report;

enum { MOST_DRAWN_ROWS = 16 };

bool row_holds(const Row *row, const Points *points, size_t index);
void report_summarise(Context *context, const Report *report);
/* FileWriters. */
bool report_write_csv(Context *context, FILE *file, const void *report);
bool report_write_json(Context *context, FILE *file, const void *report);
/* `formats` has a bit for each DrawingFormat. `view` may be NULL. */
bool report_draw(Context *context, const Report *report, unsigned formats, const Folder *folder, View *view);
