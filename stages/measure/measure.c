#include "kernels/maths/elementary.h"
#include "pipeline/base/solve.h"
#include "pipeline/engine/stage.h"
#include "pipeline/print/inks/separation.h"
#include "stages/measure/report.h"

#include <math.h>

enum { JSON = DRAWING_FORMAT_COUNT, CSV };
static const char *const formats[] = {DRAWING_FORMATS, [JSON] = "json", [CSV] = "csv", NULL};

/* A uniform target has this many pixels on its short side. */
enum { FLAT_SIDE = 64, MOST_ASPECT = 100000 };

typedef struct {
    unsigned formats;
    const char *image, *cmyk, *grey, *suffix;
    bool ramp;
    int64_t seeds;
} Measure;

static const Parameter parameters[] = {
    KEY(Measure, formats, FORMATS, "png,json", "The sheet, and the scores; the summary always has them",
        .choices = formats),
    KEY(Measure, image, INPUT, "none", "Score the tone and detail of the drawn dots against this picture"),
    KEY(Measure, cmyk, INPUT, "none", "Score the 15 mixtures against this picture's naive separation"),
    KEY(Measure, grey, INPUT, "none", "Score all points against this picture's darkness"),
    KEY(Measure, ramp, SWITCH, "false", "Score prefixes and suffixes of the points"),
    KEY(Measure, seeds, COUNT, "1", "Average over this many seeds, solving again for each", RANGE(1, 1000)),
    SUFFIX_KEY(Measure, "measure"),
    {0}};

typedef struct {
    Report report;
    const Densities *inks;    /* if the rows are mixtures, or all follow one picture of ours */
    const fsot_density *maps; /* those inks' densities, or the points' one target; NULL: uniform */
    int map_count;
    fsot_density target; /* of the row in hand */
    float *values;
    Picture image;
} Meter;

static const Densities *separate_naively(Call *call, const char *path, bool cmyk) {
    Separation naive = {.method = SEPARATE_NAIVE};
    palette_default(&naive.palette, 1);
    if (cmyk)
        palette_process(&naive.palette);

    Pool scratch = {.context = call->context};
    Picture picture;
    Densities *densities = pool_take(call->scratch, 1, sizeof *densities);
    bool made = densities && picture_load(&scratch, path, NULL, 4e6, &picture) &&
                separation_apply(call->scratch, &naive, &picture, densities);
    pool_free(&scratch);
    return made ? densities : NULL;
}

/* The points' own targets, unless a picture is named. Points from a file have none, and take the recipe's. */
static bool choose_targets(Call *call, Meter *meter) {
    const Measure *measure = call->arguments;
    const Points *points = call->in.points;
    const Classes *classes = points->origin.classes;
    meter->inks = classes ? classes->inks : call->in.densities;
    if (measure->cmyk || measure->grey) {
        meter->inks = separate_naively(call, measure->cmyk ? measure->cmyk : measure->grey, measure->cmyk);
        if (!meter->inks)
            return false;
    }

    if (meter->inks) {
        meter->maps = meter->inks->inks;
        meter->map_count = meter->inks->palette.count;
    } else if (classes && classes->density_count == 1 && classes->densities->values) {
        meter->maps = classes->densities;
        meter->map_count = 1;
    }

    double width = round(FLAT_SIDE * fmax(1, points->aspect)),
           height = round(FLAT_SIDE * fmax(1, 1 / points->aspect));
    if (!meter->maps && fmax(width, height) > FLAT_SIDE * MOST_ASPECT)
        return misuse(call->context, "the domain is over %d times as long as it is wide, too thin to score",
                      MOST_ASPECT);

    meter->target = meter->maps ? *meter->maps : (fsot_density){(int)width, (int)height, NULL};
    meter->values =
        pool_take(call->scratch, (size_t)meter->target.width * meter->target.height, sizeof(float));
    meter->target.values = meter->values;
    return meter->values;
}

/* Returns the target's mass. */
static double fill_target(const Call *call, const Row *row) {
    const Meter *meter = call->state;
    const Points *points = call->in.points;
    const fsot_density *mask = points->origin.problem.mask;
    double mass = 0;
    for (int y = 0; y < meter->target.height && context_continues(call->context); y++)
        for (int x = 0; x < meter->target.width; x++) {
            size_t pixel = (size_t)y * meter->target.width + x;
            float value = meter->maps ? 0 : 1;
            for (int ink = 0; meter->maps && ink < meter->map_count; ink++)
                if (!row->inks || row->inks >> ink & 1)
                    value += meter->maps[ink].values[pixel];

            double u = (x + 0.5) / meter->target.width, v = (y + 0.5) / meter->target.height;
            if (mask)
                value *= grid_at(mask, u, v);
            if (points->domain == FSOT_DISC && fsot_hypot(u - 0.5, v - 0.5) > 0.5)
                value = 0;
            meter->values[pixel] = value;
            mass += value;
        }
    return mass;
}

/* Unless it has too few points to score, or no target. */
static void add_row(const Call *call, Row row) {
    Meter *meter = call->state;
    const Points *points = call->in.points;
    size_t count = 0;
    for (size_t i = 0; i < points->count && count < FEWEST_SCORED; i++)
        count += row_holds(&row, points, i);
    if (count == FEWEST_SCORED && fill_target(call, &row) > 0)
        meter->report.rows[meter->report.count++] = row;
}

/* The smaller mixtures first, and those of one size as a dictionary would list them. */
static void add_mixtures(const Call *call, const Palette *palette) {
    int inks = palette->count;
    for (int size = 1; size <= inks; size++)
        for (unsigned mirrored = (1U << inks) - 1; mirrored > 0; mirrored--) {
            unsigned set = 0;
            for (int ink = 0; ink < inks; ink++)
                set |= (mirrored >> (inks - 1 - ink) & 1) << ink;
            if (__builtin_popcount(set) != size)
                continue;

            char name[MAX_INKS * INK_NAME_SIZE];
            palette_name_class(palette, set, name, sizeof name);
            add_row(call, (Row){.name = pool_print(call->scratch, "%s", name),
                                .inks = set,
                                .end = call->in.points->count});
        }
}

static void add_splits(const Call *call) {
    static const int percents[] = {10, 23, 37, 50, 63, 77, 90};
    size_t count = call->in.points->count;
    for (size_t i = 0; i < COUNT_OF(percents); i++) {
        size_t split = count * percents[i] / 100;
        add_row(call,
                (Row){.name = pool_print(call->scratch, "<%d%%", percents[i]), .group = -1, .end = split});
        add_row(call, (Row){.name = pool_print(call->scratch, ">%d%%", percents[i]),
                            .group = -1,
                            .first = split,
                            .end = count});
    }
}

static void list_rows(const Call *call) {
    const Measure *measure = call->arguments;
    const Meter *meter = call->state;
    const Points *points = call->in.points;
    if (meter->map_count > 1 && !measure->ramp) {
        add_mixtures(call, &meter->inks->palette);
        return;
    }

    if (measure->ramp)
        add_splits(call);
    else if (!meter->maps && points->palette->count > 1)
        for (int group = 0; group < points->palette->count; group++)
            add_row(
                call,
                (Row){.name = pool_print(call->scratch, "%d", group), .group = group, .end = points->count});
    add_row(call, (Row){.name = "all", .group = -1, .end = points->count});
}

static bool prepare(Call *call) {
    const Measure *measure = call->arguments;
    Meter *meter = call->state;
    if (measure->cmyk && measure->grey)
        return misuse(call->context, "give a picture as cmyk or as grey, not both");
    if (measure->seeds > 1 && !call->in.points->origin.classes)
        return misuse(call->context, "points read from a file cannot be solved again with other seeds");

    if (measure->seeds > 1 && call->in.points->origin.classes->inks &&
        call->in.points->origin.classes->inks->picture)
        return misuse(call->context, "polished points cannot be solved again with other seeds");

    meter->report =
        (Report){.points = call->in.points, .rows = pool_take(call->scratch, MAX_GROUPS + 1, sizeof(Row))};
    if (!meter->report.rows || !choose_targets(call, meter))
        return false;

    if (measure->image) {
        meter->report.likeness = pool_take(call->scratch, 1, sizeof(Likeness));
        if (!meter->report.likeness ||
            !likeness_load(call->scratch, measure->image, call->in.points, &meter->image))
            return false;
    }

    /* Dots that draw a picture are not meant to be uniform. */
    if (!measure->image || meter->maps)
        list_rows(call);
    if (!meter->report.count && !measure->image)
        return fail(call->context, "no class has the %d points that scores need", FEWEST_SCORED);
    return call_plan_formats(call, measure->formats, formats);
}

/* `spots` has room for all the points. */
static bool measure_row(const Call *call, int index, const Points *points, Vec2 *spots) {
    const Measure *measure = call->arguments;
    Meter *meter = call->state;
    Report *report = &meter->report;
    Row *row = &report->rows[index];
    size_t count = 0;
    for (size_t i = 0; i < points->count; i++)
        if (row_holds(row, points, i))
            spots[count++] = (Vec2){(float)point_u(points, i), (float)point_v(points, i)};

    double scores[SCORE_COUNT], weight = 1 / (double)measure->seeds;
    fill_target(call, row);
    if (!context_continues(call->context) ||
        !score_points(call->context, spots, count, &meter->target, scores))
        return false;
    for (int score = 0; score < SCORE_COUNT; score++) {
        row->scores[score] += weight * scores[score];
        report->mean[score] += weight * scores[score] / report->count;
    }

    bool has_figure = call->view || measure->formats & ((1U << DRAWING_FORMAT_COUNT) - 1);
    if (!has_figure || index < report->count - MOST_DRAWN_ROWS)
        return true;
    if (!row->spectrum)
        row->spectrum = pool_take(call->scratch, (size_t)SPECTRUM_SIDE * SPECTRUM_SIDE, sizeof(float));
    return row->spectrum && add_spectrum(call->context, spots, count, &meter->target, weight, row->spectrum);
}

static bool measure_seeds(const Call *call) {
    const Measure *measure = call->arguments;
    const Report *report = &((const Meter *)call->state)->report;
    Context *context = call->context;
    Points points = *call->in.points;
    Vec2 *spots = pool_take(call->scratch, points.count, sizeof *spots);
    float *solved =
        pool_take(call->scratch, measure->seeds > 1 ? points.count : 0, points.dimensions * sizeof(float));
    if (!spots || !solved)
        return false;

    for (int64_t seed = 0; seed < measure->seeds; seed++) {
        if (seed) {
            points.origin.options.seed++;
            points.coordinates = solved;
            if (!solve_points(context, &points.origin.problem, &points.origin.options, SOLVE_QUIETLY, solved,
                              NULL))
                return false;
        }
        for (int row = 0; row < report->count; row++)
            if (!measure_row(call, row, &points, spots) ||
                !context_progress(context,
                                  ((double)seed + (row + 1.0) / report->count) / (double)measure->seeds))
                return false;
    }
    return true;
}

static bool run(Call *call) {
    const Measure *measure = call->arguments;
    const Meter *meter = call->state;
    const Report *report = &meter->report;
    Context *context = call->context;
    if (!measure_seeds(call) ||
        (measure->image && !likeness_measure(context, call->in.points, &meter->image, report->likeness)))
        return false;
    report_summarise(context, report);

    if (has_format(measure->formats, JSON) &&
        !output_write(context, call->folder, ".json", report_write_json, report))
        return false;
    if (has_format(measure->formats, CSV) &&
        !output_write(context, call->folder, ".csv", report_write_csv, report))
        return false;
    return report_draw(context, report, measure->formats, call->folder, call->view);
}

const Stage measure_stage = {
    .name = "measure",
    .about = "Score each class and draw its spectrum; or score the drawn dots against their picture",
    .parameters = parameters,
    .argument_size = sizeof(Measure),
    .state_size = sizeof(Meter),
    .needs = POINTS,
    .may_use = DENSITIES,
    .traits = SHOWING | VIEW_KEEPS_ALL,
    .prepare = prepare,
    .run = run,
};
