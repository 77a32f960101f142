#include "stages/measure/report.h"

#include "pipeline/base/value.h"

#include <math.h>

enum { PANEL_MM = 48, CELL_WIDTH = 168, CELL_HEIGHT = 66, MOST_SHOWN_POINTS = 5000 };

static const char *const score_names[SCORE_COUNT] = {"points",  "grain",   "mottle",
                                                     "spacing", "lattice", "strays"};

static const char *const likeness_names[LIKENESS_SCORE_COUNT] = {"tone", "error", "light", "colour", "fine"};

bool row_holds(const Row *row, const Points *points, size_t index) {
    int group = points->groups[index];
    return index >= row->first && index < row->end &&
           (row->inks ? group < MAX_INKS && row->inks >> group & 1 : row->group < 0 || row->group == group);
}

/* After the rows comes their mean. */
static int line_count(const Report *report) {
    return report->count ? report->count + 1 : 0;
}

static const char *name_at(const Report *report, int row) {
    return row < report->count ? report->rows[row].name : "mean";
}

static double score_at(const Report *report, int row, int score) {
    return row < report->count ? report->rows[row].scores[score] : report->mean[score];
}

static void summarise_rows(Context *context, const Report *report) {
    Pool scratch = {.context = context};
    const char *line = pool_print(&scratch, "%-10s", "class");
    for (int score = 0; score < SCORE_COUNT; score++)
        line = pool_print(&scratch, "%s %8s", line, score_names[score]);
    summarise(context, "%s", line);

    for (int row = 0; row <= report->count; row++) {
        line = pool_print(&scratch, "%-10s", name_at(report, row));
        for (int score = 0; score < SCORE_COUNT; score++) {
            int places = score == POINT_COUNT || score == STRAYS ? 0 : 2;
            line = pool_print(&scratch, "%s %8.*f", line, places, score_at(report, row, score));
        }
        summarise(context, "%s", line);
    }
    pool_free(&scratch);
}

static const char *describe_likeness(const Likeness *likeness, char *text, size_t size) {
    const double *scores = likeness->scores;
    snprintf(text, size, "drawing: tone %.2f, error %.2f (light %.2f, colour %.2f), fine %.2f",
             scores[TONE_SCORE], scores[ERROR_SCORE], scores[LIGHT_SCORE], scores[COLOUR_SCORE],
             scores[FINE_SCORE]);
    return text;
}

void report_summarise(Context *context, const Report *report) {
    char text[128];
    if (report->count)
        summarise_rows(context, report);
    if (report->likeness)
        summarise(context, "%s", describe_likeness(report->likeness, text, sizeof text));
}

bool report_write_csv(Context *context, FILE *file, const void *subject) {
    const Report *report = subject;
    const int more_columns = report->likeness ? LIKENESS_SCORE_COUNT : 0;
    fputs("class", file);
    for (int score = 0; score < SCORE_COUNT; score++)
        fprintf(file, ",%s", score_names[score]);
    for (int score = 0; score < more_columns; score++)
        fprintf(file, ",%s", likeness_names[score]);

    for (int row = 0; row < line_count(report); row++) {
        fputc('\n', file);
        put_csv(file, name_at(report, row));
        for (int score = 0; score < SCORE_COUNT; score++)
            fprintf(file, ",%.8g", score_at(report, row, score));
        for (int score = 0; score < more_columns; score++)
            fputc(',', file);
    }

    if (report->likeness) {
        fputs("\ndrawing", file);
        for (int score = 0; score < SCORE_COUNT; score++)
            fputc(',', file);
        for (int score = 0; score < LIKENESS_SCORE_COUNT; score++)
            fprintf(file, ",%.8g", report->likeness->scores[score]);
    }
    fputc('\n', file);
    return context_continues(context);
}

static void put_scores(FILE *file, bool is_first, const char *name, const char *const *names,
                       const double *scores, int count) {
    fputs(is_first ? "{" : "},\n ", file);
    put_json(file, name);
    for (int score = 0; score < count; score++)
        fprintf(file, "%s\"%s\": %.8g", score ? ", " : ": {", names[score], scores[score]);
}

bool report_write_json(Context *context, FILE *file, const void *subject) {
    const Report *report = subject;
    for (int row = 0; row < line_count(report); row++)
        put_scores(file, !row, name_at(report, row), score_names,
                   row < report->count ? report->rows[row].scores : report->mean, SCORE_COUNT);
    if (report->likeness)
        put_scores(file, !report->count, "drawing", likeness_names, report->likeness->scores,
                   LIKENESS_SCORE_COUNT);
    fputs("}}\n", file);
    return context_continues(context);
}

/* Of a large set, the middle. */
static void draw_points(Canvas *canvas, const Report *report, const Row *row) {
    const Points *points = report->points;
    double zoom = fmax(1, sqrt(row->scores[POINT_COUNT] / MOST_SHOWN_POINTS));
    double width = PANEL_MM * zoom * fmin(1, points->aspect), height = width / points->aspect;
    double radius = 0.24 * sqrt(width * height / row->scores[POINT_COUNT]);
    for (size_t i = 0; i < points->count; i++) {
        double x = (point_u(points, i) - 0.5) * width, y = (point_v(points, i) - 0.5) * height;
        if (fmax(fabs(x), fabs(y)) > PANEL_MM / 2.0 || !row_holds(row, points, i))
            continue;
        Colour colour = points->palette->inks[points->groups[i]].colour;
        canvas_fill_disc(canvas, PANEL_MM / 2.0 + x, PANEL_MM / 2.0 + y, fmin(radius, 1),
                         colour_between(colour, colour_from_hex(0), 0.35 * colour_luminance(colour)), 1);
    }
}

static void draw_row(Canvas *canvas, const Report *report, const Row *row) {
    const double *scores = row->scores;
    draw_text(canvas, 0, -2.5, 3, 0,
              "%s:  %.0f points,  grain %.1f dB,  mottle %.1f dB,  spacing %.2f,  lattice %.2f", row->name,
              scores[POINT_COUNT], scores[GRAIN], scores[MOTTLE], scores[SPACING], scores[LATTICE]);
    draw_points(canvas, report, row);
    draw_text(canvas, PANEL_MM / 2.0, PANEL_MM + 4, 2.4, 0.5,
              scores[POINT_COUNT] > MOST_SHOWN_POINTS ? "points in the middle" : "points");
    draw_grey_panel(canvas, (Rectangle){PANEL_MM + 4, 0, PANEL_MM, PANEL_MM}, row->spectrum, SPECTRUM_SIDE,
                    2.5);
    draw_text(canvas, 1.5 * PANEL_MM + 4, PANEL_MM + 4, 2.4, 0.5, "power, -2 to 2 cycles a spacing");
    double frequencies[SPECTRUM_REACH], rings[SPECTRUM_REACH], peak = 2;
    radial_average(row->spectrum, rings);
    for (int ring = 0; ring < SPECTRUM_REACH; ring++) {
        frequencies[ring] = 2.0 * ring / SPECTRUM_REACH;
        peak = fmax(peak, ceil(rings[ring]));
    }

    Chart chart = {{2 * PANEL_MM + 15, 0, PANEL_MM, PANEL_MM - 3},
                   {"cycles a spacing", 0, 2, 0.5, false},
                   {"radial mean of the power", 0, peak, ceil(peak / 6), false}};
    draw_axes(canvas, &chart);
    draw_series(canvas, &chart, frequencies, rings, SPECTRUM_REACH, colour_from_hex(0x1f63b5));
}

static void draw_likeness(Canvas *canvas, const Report *report) {
    enum { WHITE_DIFFERENCE = 10 };
    char text[128];
    double width = fmin(3 * PANEL_MM, PANEL_MM * report->points->aspect);
    draw_text(canvas, 0, -2.5, 3, 0, "%s", describe_likeness(report->likeness, text, sizeof text));
    draw_grey_panel(canvas, (Rectangle){0, 0, width, width / report->points->aspect},
                    report->likeness->tone_map, TONE_MAP_SIDE, WHITE_DIFFERENCE);
    draw_text(canvas, 0, PANEL_MM + 4, 2.4, 0,
              "difference from the picture: black is none, white is %d in CIEDE2000", WHITE_DIFFERENCE);
}

static int cell_count(const Report *report) {
    return report->count + (report->likeness != NULL);
}

static int columns_of(const Report *report) {
    return report->count > 4 ? 2 : 1;
}

static void paint(Context *context, Canvas *canvas, const void *subject) {
    const Report *report = subject;
    canvas_clear(canvas, colour_from_hex(0xffffff));
    for (int row = 0; row < cell_count(report) && context_continues(context); row++) {
        int line = row / columns_of(report);
        canvas_push(canvas, affine_shift(5 + row % columns_of(report) * CELL_WIDTH, 10 + line * CELL_HEIGHT));
        if (row < report->count)
            draw_row(canvas, report, &report->rows[row]);
        else
            draw_likeness(canvas, report);
        canvas_pop(canvas);
    }
}

bool report_draw(Context *context, const Report *report, unsigned formats, const Folder *folder, View *view) {
    /* The last rows hold the largest classes. */
    Report drawn = *report;
    drawn.count = report->count < MOST_DRAWN_ROWS ? report->count : MOST_DRAWN_ROWS;
    drawn.rows += report->count - drawn.count;
    int columns = columns_of(&drawn), lines = (cell_count(&drawn) + columns - 1) / columns;
    const Report *lasting = view ? pool_copy(value_pool(view), &drawn, 1, sizeof drawn) : &drawn;
    return lasting &&
           figure_write(context, folder, formats, view,
                        (ChartPage){paint, lasting, 2 + columns * CELL_WIDTH, 2 + lines * CELL_HEIGHT});
}
