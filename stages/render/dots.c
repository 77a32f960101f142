#include "pipeline/stage.h"

#include <math.h>

enum { PNG = 1 << SHEET_PNG, CSV = 8 };

typedef struct {
    Layout layout;
    unsigned formats;
    double dpi, diameter, min_diameter, max_diameter;
    const char *only;
    long first;
    List inks;
    Colour paper;
} Dots;

static const Parameter parameters[] = {
    KEY(Dots, formats, FORMATS, "png,svg,pdf", "What to write", .choices = "png|svg|pdf|csv"),
    LAYOUT_KEYS,
    KEY(Dots, dpi, NUMBER, "300", "Resolution of the PNG", RANGE(1, 10000)),
    KEY(Dots, diameter, LENGTH, "auto", "Size of every dot; auto: the size that gives the picture's tone",
        RANGE(0.005, 500)),
    KEY(Dots, min_diameter, LENGTH, "none", "Size of the dots where their ink is lightest",
        RANGE(0.005, 500)),
    KEY(Dots, max_diameter, LENGTH, "none", "Size of the dots where their ink is solid", RANGE(0.005, 500)),
    KEY(Dots, only, TEXT, "all",
        "Draw one class alone: letters as in CY, or names or group numbers joined by +"),
    KEY(Dots, first, COUNT, "none",
        "Draw only this many points, enlarged to keep the tone; for progressive sets",
        RANGE(1, FSOT_MAX_POINTS)),
    KEY(Dots, inks, LIST, "auto", "Draw with other inks, one for each group", RANGE(1, MAX_GROUPS),
        RECORDS(InkEntry, ink_fields)),
    KEY(Dots, paper, COLOUR, "auto", "Draw on another paper"),
    {0}};

static bool choose_inks(const Dots *dots, Palette *palette, bool *shown, Error *error) {
    int groups = palette->count;
    if (!isnan(dots->paper.rgb[0]))
        palette_set_paper(palette, dots->paper);
    if (dots->inks.count && !palette_from_entries(palette, dots->inks, palette->paper, error))
        return false;
    if (palette->count < groups)
        return misuse(error, "the points have %d groups, but only %d inks are given", groups, palette->count);
    return palette_select(palette, dots->only, shown, error);
}

static bool plan(Job *job, const void *arguments, Error *error) {
    const Dots *dots = arguments;
    if (dots->min_diameter > dots->max_diameter)
        return misuse(error, "min_diameter is above max_diameter");
    Palette palette = job->palette;
    bool shown[MAX_GROUPS];
    return job_plan_layout(job, &dots->layout, dots->formats & PNG ? dots->dpi : 0, error) &&
           (!job->plan.has_palette || choose_inks(dots, &palette, shown, error));
}

static bool draw(Job *job, const Dots *dots, Error *error) {
    /* On a torus, a dot that an edge cuts comes back in at the other. */
    Sheet wrapped = {0};
    if (job->sheet.wraps)
        sheet_extend(&job->sheet, 0, 0, &wrapped);
    wrapped.clip.width = 0;
    bool written = true;
    for (SheetFormat format = SHEET_PNG; written && format <= SHEET_PDF; format++) {
        written = !(dots->formats >> format & 1) || sheet_write(job->sheet.wraps ? &wrapped : &job->sheet,
                                                                format, dots->dpi, &job->folder, "", error);
        progress_update(&job->progress, (format + 1) / 4.0);
    }
    sheet_free(&wrapped);
    return written;
}

static bool run(Job *job, const void *arguments, Error *error) {
    const Dots *dots = arguments;
    Sheet *sheet = &job->sheet;
    Sizing sizing = {dots->diameter, dots->min_diameter, dots->max_diameter};
    bool shown[MAX_GROUPS] = {false};
    sheet->palette = job->palette;
    if (!choose_inks(dots, &sheet->palette, shown, error) ||
        !layout_place(&dots->layout, job->points.aspect, &sheet->placement, error))
        return false;
    Points drawn = job->points;
    if (dots->first && (size_t)dots->first < drawn.count) {
        drawn.dot_area *= (double)drawn.count / (double)dots->first;
        drawn.count = dots->first;
    }
    sheet_fill(sheet, &drawn, &sizing, shown);
    job_summarise_sheet(job, sheet);
    sheet->wraps = job->problem.domain == FSOT_TOROIDAL;
    return draw(job, dots, error) &&
           (!(dots->formats & CSV) ||
            csv_write(&job->points, &sheet->palette, &sheet->placement, &sizing, &job->folder, error));
}

const Stage dots_stage = {"dots",          "Lay the points out as dots on a page, and draw them",
                          parameters,      sizeof(Dots),
                          .needs = POINTS, .gives = SHEET,
                          .plan = plan,    .run = run};
