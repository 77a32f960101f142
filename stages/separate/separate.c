#include "pipeline/stage.h"

typedef struct {
    List inks;
    Colour paper;
    int method;
    double black, ink_limit, dot_gain, sharpen;
    const char *profile;
} Separate;

static const Parameter parameters[] = {
    KEY(Separate, inks, LIST, "process", "process (also called cmyk), ideal, or inks in printing order",
        RANGE(1, MAX_INKS), RECORDS(InkEntry, ink_fields)),
    KEY(Separate, paper, COLOUR, "white", "The paper's colour"),
    KEY(Separate, method, CHOICE, "tone",
        "tone: the drawn dots average to the picture; naive: stored values as ink; plates: a CMYK JPEG's own",
        .choices = "tone|naive|plates"),
    KEY(Separate, black, NUMBER, "100%",
        "Black generation: how much of the grey in a colour is printed in black", RANGE(0, 1)),
    KEY(Separate, ink_limit, NUMBER, "300%", "Most coverage of all inks added together", RANGE(0.1, 8)),
    KEY(Separate, dot_gain, NUMBER, "2", "Yule-Nielsen exponent: 1 for no gain, more where dots print darker",
        RANGE(1, 6)),
    KEY(Separate, profile, INPUT, "none",
        "A press's CMYK ICC profile, in place of the ink colours and the dot gain"),
    KEY(Separate, sharpen, NUMBER, "0", "Sharpening at the scale of the dots; 1 is strong", RANGE(0, 5)),
    {0}};

static bool open_separation(Job *job, const Separate *separate, Error *error) {
    Separation *separation = &job->separation;
    if (!palette_from_entries(&job->palette, separate->inks, separate->paper, error))
        return false;
    bool cmyk = palette_is_cmyk(&job->palette);
    if (!cmyk && (separate->method == SEPARATE_PLATES || separate->profile))
        return misuse(
            error, "a press profile, or a JPEG's own plates, needs the inks cyan, magenta, yellow and black");
    if (!cmyk && separate->method == SEPARATE_NAIVE && job->palette.count > 1)
        return misuse(error, "the naive separation takes one ink or CMYK; use tone for other inks");
    separation_free(separation);
    *separation =
        (Separation){.method = separate->method, .count = job->palette.count, .sharpen = separate->sharpen};
    if (!printer_open(&separation->printer, &job->palette, separate->profile, separate->dot_gain, error))
        return false;
    separation->printer.black = separate->black;
    separation->printer.ink_limit = separate->ink_limit;
    return true;
}

static bool plan(Job *job, const void *arguments, Error *error) {
    job->plan.has_palette = true;
    return open_separation(job, arguments, error);
}

static bool run(Job *job, const void *arguments, Error *error) {
    densities_free(&job->densities);
    /* Frames are separated one at a time, when the stage that solves them asks. */
    return open_separation(job, arguments, error) &&
           (!job->picture.rgb || separation_apply(&job->separation, &job->picture, job_expected_points(job),
                                                  &job->densities, error));
}

const Stage separate_stage = {
    "separate",       "Find how dense each ink's dots must be, in a picture or in every frame",
    parameters,       sizeof(Separate),
    .needs = PICTURE, .gives = DENSITIES,
    .plan = plan,     .run = run};
