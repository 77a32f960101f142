#include "pipeline/stage.h"
#include "stages/measure/report.h"

#include <math.h>

enum { FIGURES = 7, JSON = 8, CSV = 16 };
enum { FLAT_SIDE = 64 };

typedef struct {
    unsigned formats;
    const char *cmyk, *grey, *suffix;
    bool ramp;
    long seeds;
} Measure;

static const Parameter parameters[] = {
    KEY(Measure, formats, FORMATS, "png,json", "The sheet, and the scores; the summary always has them",
        .choices = FIGURE_FORMATS "|json|csv"),
    KEY(Measure, cmyk, INPUT, "none", "Score the 15 mixtures against this picture's naive separation"),
    KEY(Measure, grey, INPUT, "none", "Score all points against this picture's darkness"),
    KEY(Measure, ramp, SWITCH, "false", "Score prefixes and suffixes of the points"),
    KEY(Measure, seeds, COUNT, "1", "Average over this many seeds, solving again for each", RANGE(1, 1000)),
    FIGURE_SUFFIX_KEY(Measure, "measure"),
    {0}};

typedef struct {
    Job *job;
    const Measure *measure;
    Report report;
    Densities own;            /* from the picture that a key names */
    const fsot_density *inks; /* or NULL: every row has one target */
    int ink_count;
    fsot_density target; /* of the row in hand */
    float *values;
} Meter;

static bool plan(Job *job, const void *arguments, Error *error) {
    const Measure *measure = arguments;
    if (measure->cmyk && measure->grey)
        return misuse(error, "give a picture as cmyk or as grey, not both");
    return measure->seeds == 1 || job->plan.dimensions ||
           misuse(error, "points read from a file cannot be solved again with other seeds");
}

/* The job's own targets, unless a picture is named. */
static bool choose_targets(Meter *meter, Error *error) {
    const Job *job = meter->job;
    const char *path = meter->measure->cmyk ? meter->measure->cmyk : meter->measure->grey;
    if (path) {
        Picture picture;
        Separation naive = {.method = SEPARATE_NAIVE, .count = meter->measure->cmyk ? 4 : 1};
        bool loaded = picture_load(path, NULL, 4e6, &picture, error) &&
                      separation_apply(&naive, &picture, 1, &meter->own, error);
        picture_free(&picture);
        if (!loaded)
            return false;
    }
    if (path || job->densities.count || (job->problem.density_count == 1 && job->problem.densities->values)) {
        meter->inks = path                   ? meter->own.inks
                      : job->densities.count ? job->densities.inks
                                             : job->problem.densities;
        meter->ink_count = path ? meter->own.count : job->densities.count ? job->densities.count : 1;
    }
    double aspect = job->points.aspect;
    meter->target = meter->inks ? *meter->inks
                                : (fsot_density){(int)round(FLAT_SIDE * fmax(1, aspect)),
                                                 (int)round(FLAT_SIDE * fmax(1, 1 / aspect)), NULL};
    meter->target.values = meter->values =
        pool_take(&meter->job->pool, (size_t)meter->target.width * meter->target.height, sizeof(float));
    return true;
}

/* Returns the target's mass. */
static double fill_target(const Meter *meter, const Row *row) {
    const fsot_problem *problem = &meter->job->problem;
    double mass = 0;
    for (int y = 0; y < meter->target.height; y++)
        for (int x = 0; x < meter->target.width; x++) {
            size_t pixel = (size_t)y * meter->target.width + x;
            double u = (x + 0.5) / meter->target.width, v = (y + 0.5) / meter->target.height;
            float value = meter->inks ? 0 : 1;
            for (int ink = 0; meter->inks && ink < meter->ink_count; ink++)
                value += !row->inks || row->inks >> ink & 1 ? meter->inks[ink].values[pixel] : 0;
            value *= problem->mask ? grid_at(problem->mask, u, v) : 1;
            mass += meter->values[pixel] =
                problem->domain == FSOT_DISC && hypot(u - 0.5, v - 0.5) > 0.5 ? 0 : value;
        }
    return mass;
}

static void add_row(Meter *meter, Row row) {
    size_t count = 0;
    for (size_t i = 0; i < meter->job->points.count; i++)
        count += row_holds(&row, &meter->job->points, i);
    if (count >= FEWEST_SCORED && fill_target(meter, &row) > 0)
        meter->report.rows[meter->report.count++] = row;
}

static void list_rows(Meter *meter) {
    static const int percents[] = {10, 23, 37, 50, 63, 77, 90};
    Job *job = meter->job;
    size_t count = job->points.count;
    meter->report.rows = pool_take(&job->pool, MAX_GROUPS + 1, sizeof(Row));
    if (meter->ink_count > 1 && !meter->measure->ramp) {
        Palette inks = job->palette;
        if (meter->measure->cmyk)
            palette_process(&inks);
        for (int size = 1; size <= meter->ink_count; size++)
            for (unsigned rank = 1U << meter->ink_count; --rank;) {
                /* Mirrored bits, counted down, list the sets as a dictionary would. */
                unsigned set = 0;
                for (int ink = 0; ink < meter->ink_count; ink++)
                    set |= (rank >> (meter->ink_count - 1 - ink) & 1) << ink;
                char name[MAX_INKS * INK_NAME_SIZE];
                palette_name_class(&inks, set, name, sizeof name);
                if (__builtin_popcount(set) == size)
                    add_row(meter,
                            (Row){.name = pool_print(&job->pool, "%s", name), .inks = set, .end = count});
            }
        return;
    }
    for (size_t i = 0; meter->measure->ramp && i < COUNT_OF(percents); i++) {
        size_t split = count * percents[i] / 100;
        add_row(meter,
                (Row){.name = pool_print(&job->pool, "<%d%%", percents[i]), .group = -1, .end = split});
        add_row(meter, (Row){.name = pool_print(&job->pool, ">%d%%", percents[i]),
                             .group = -1,
                             .first = split,
                             .end = count});
    }
    for (int group = 0;
         !meter->measure->ramp && !meter->inks && job->palette.count > 1 && group < job->palette.count;
         group++)
        add_row(meter, (Row){.name = pool_print(&job->pool, "%d", group), .group = group, .end = count});
    add_row(meter, (Row){.name = "all", .group = -1, .end = count});
}

static void measure_row(Meter *meter, int index, const Points *points) {
    Report *report = &meter->report;
    Row *row = &report->rows[index];
    Spot *spots = allocate(points->count, sizeof *spots);
    size_t count = 0;
    for (size_t i = 0; i < points->count; i++)
        if (row_holds(row, points, i))
            spots[count++] = (Spot){(float)point_u(points, i), (float)point_v(points, i)};
    double scores[SCORE_COUNT], weight = 1 / (double)meter->measure->seeds;
    fill_target(meter, row);
    score_points(spots, count, &meter->target, scores);
    for (int score = 0; score < SCORE_COUNT; score++) {
        row->scores[score] += weight * scores[score];
        report->mean[score] += weight * scores[score] / report->count;
    }
    if (meter->measure->formats & FIGURES && index >= report->count - MOST_DRAWN_ROWS) {
        if (!row->spectrum)
            row->spectrum =
                pool_take(&meter->job->pool, (size_t)SPECTRUM_SIDE * SPECTRUM_SIDE, sizeof(float));
        add_spectrum(spots, count, &meter->target, weight, row->spectrum);
    }
    free(spots);
}

static bool measure_seeds(Meter *meter, Error *error) {
    Job *job = meter->job;
    Points points = job->points;
    points.coordinates = duplicate(points.coordinates, points.count, points.dimensions * sizeof(float));
    fsot_options options = job->options;
    bool solved = true;
    for (long seed = 0; solved && seed < meter->measure->seeds; seed++, options.seed++) {
        solved = !seed || solve_points(&job->problem, &options, points.coordinates, NULL, error);
        for (int row = 0; solved && row < meter->report.count; row++) {
            measure_row(meter, row, &points);
            progress_update(&job->progress, ((double)seed + (row + 1.0) / meter->report.count) /
                                                (double)meter->measure->seeds);
        }
    }
    free(points.coordinates);
    return solved;
}

static bool write_files(const Meter *meter, Error *error) {
    Job *job = meter->job;
    const char *stem = figure_stem(meter->measure->suffix, &job->pool);
    report_put_table(job->summary, &meter->report);
    for (unsigned format = JSON; format <= CSV; format <<= 1) {
        Output output;
        if (!(meter->measure->formats & format))
            continue;
        if (!output_open(&output, &job->folder,
                         pool_print(&job->pool, "%s.%s", stem, format == JSON ? "json" : "csv"), error))
            return false;
        (format == JSON ? report_put_json : report_put_csv)(output.file, &meter->report);
        if (!output_close(&output, true, error))
            return false;
    }
    return report_draw(&meter->report, meter->measure->formats, &job->folder, stem, error);
}

static bool run(Job *job, const void *arguments, Error *error) {
    Meter meter = {
        .job = job, .measure = arguments, .report = {.points = &job->points, .palette = &job->palette}};
    bool done = choose_targets(&meter, error);
    if (done)
        list_rows(&meter);
    done =
        done &&
        (meter.report.count || fail(error, "no class has the %d points that scores need", FEWEST_SCORED)) &&
        measure_seeds(&meter, error) && write_files(&meter, error);
    densities_free(&meter.own);
    return done;
}

const Stage measure_stage = {
    "measure",       "Score each class, and draw its points, power spectrum and radial average",
    parameters,      sizeof(Measure),
    .needs = POINTS, .plan = plan,
    .run = run};
