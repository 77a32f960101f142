#include "stages/measure/report.h"

#include <math.h>

enum { PANEL_MM = 48, CELL_WIDTH = 168, CELL_HEIGHT = 66, MOST_SHOWN_POINTS = 5000 };

static const char *const score_names[SCORE_COUNT] = {"points",  "grain",   "mottle",
                                                     "spacing", "lattice", "strays"};

bool row_holds(const Row *row, const Points *points, size_t index) {
    int group = points->groups[index];
    return index >= row->first && index < row->end &&
           (row->inks ? group < MAX_INKS && row->inks >> group & 1 : row->group < 0 || row->group == group);
}

/* After the rows comes their mean. */
static const char *name_at(const Report *report, int row) {
    return row < report->count ? report->rows[row].name : "mean";
}

static double score_at(const Report *report, int row, int score) {
    return row < report->count ? report->rows[row].scores[score] : report->mean[score];
}

void report_summarise(Context *context, const Report *report) {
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

bool report_write_csv(Context *context, FILE *file, const void *subject) {
    const Report *report = subject;
    fputs("class", file);
    for (int score = 0; score < SCORE_COUNT; score++)
        fprintf(file, ",%s", score_names[score]);
    for (int row = 0; row <= report->count; row++) {
        fputc('\n', file);
        put_csv(file, name_at(report, row));
        for (int score = 0; score < SCORE_COUNT; score++)
            fprintf(file, ",%.8g", score_at(report, row, score));
    }
    fputc('\n', file);
    return context_continues(context);
}

bool report_write_json(Context *context, FILE *file, const void *subject) {
    const Report *report = subject;
    for (int row = 0; row <= report->count; row++) {
        fputs(row ? "},\n " : "{", file);
        put_json(file, name_at(report, row));
        for (int score = 0; score < SCORE_COUNT; score++)
            fprintf(file, "%s\"%s\": %.8g", score ? ", " : ": {", score_names[score],
                    score_at(report, row, score));
    }
    fputs("}}\n", file);
    return context_continues(context);
}

/* Of a large set, the middle. */
static void draw_points(cairo_t *cairo, const Report *report, const Row *row) {
    const Points *points = report->points;
    double zoom = fmax(1, sqrt(row->scores[POINT_COUNT] / MOST_SHOWN_POINTS));
    double width = PANEL_MM * zoom * fmin(1, points->aspect), height = width / points->aspect;
    double radius = 0.24 * sqrt(width * height / row->scores[POINT_COUNT]);
    for (size_t i = 0; i < points->count; i++) {
        double x = (point_u(points, i) - 0.5) * width, y = (point_v(points, i) - 0.5) * height;
        if (fmax(fabs(x), fabs(y)) > PANEL_MM / 2.0 || !row_holds(row, points, i))
            continue;
        Colour colour = points->palette->inks[points->groups[i]].colour;
        set_colour(cairo, colour_between(colour, colour_from_hex(0), 0.35 * colour_luminance(colour)), 1);
        cairo_arc(cairo, PANEL_MM / 2.0 + x, PANEL_MM / 2.0 + y, fmin(radius, 1), 0, 2 * M_PI);
        cairo_fill(cairo);
    }
}

static void draw_row(cairo_t *cairo, const Report *report, const Row *row) {
    const double *scores = row->scores;
    draw_text(cairo, 0, -2.5, 3, 0,
              "%s:  %.0f points,  grain %.1f dB,  mottle %.1f dB,  spacing %.2f,  lattice %.2f", row->name,
              scores[POINT_COUNT], scores[GRAIN], scores[MOTTLE], scores[SPACING], scores[LATTICE]);
    draw_points(cairo, report, row);
    draw_text(cairo, PANEL_MM / 2.0, PANEL_MM + 4, 2.4, 0.5,
              scores[POINT_COUNT] > MOST_SHOWN_POINTS ? "points in the middle" : "points");
    draw_grey_panel(cairo, (Rectangle){PANEL_MM + 4, 0, PANEL_MM, PANEL_MM}, row->spectrum, SPECTRUM_SIDE,
                    2.5);
    draw_text(cairo, 1.5 * PANEL_MM + 4, PANEL_MM + 4, 2.4, 0.5, "power, -2 to 2 cycles a spacing");
    double frequencies[SPECTRUM_REACH], rings[SPECTRUM_REACH], peak = 2;
    radial_average(row->spectrum, rings);
    for (int ring = 0; ring < SPECTRUM_REACH; ring++) {
        frequencies[ring] = 2.0 * ring / SPECTRUM_REACH;
        peak = fmax(peak, ceil(rings[ring]));
    }

    Chart chart = {{2 * PANEL_MM + 15, 0, PANEL_MM, PANEL_MM - 3},
                   {"cycles a spacing", 0, 2, 0.5, false},
                   {"radial mean of the power", 0, peak, ceil(peak / 6), false}};
    draw_axes(cairo, &chart);
    draw_series(cairo, &chart, frequencies, rings, SPECTRUM_REACH, colour_from_hex(0x1f63b5));
}

static int columns_of(const Report *report) {
    return report->count > 4 ? 2 : 1;
}

static void paint(const Context *context, cairo_t *cairo, const void *subject) {
    const Report *report = subject;
    cairo_set_source_rgb(cairo, 1, 1, 1);
    cairo_paint(cairo);
    for (int row = 0; row < report->count && context_continues(context); row++) {
        int line = row / columns_of(report);
        cairo_save(cairo);
        cairo_translate(cairo, 5 + row % columns_of(report) * CELL_WIDTH, 10 + line * CELL_HEIGHT);
        draw_row(cairo, report, &report->rows[row]);
        cairo_restore(cairo);
    }
}

bool report_draw(Context *context, const Report *report, unsigned formats, const Folder *folder) {
    /* The last rows hold the largest classes. */
    Report drawn = *report;
    drawn.count = report->count < MOST_DRAWN_ROWS ? report->count : MOST_DRAWN_ROWS;
    drawn.rows += report->count - drawn.count;
    int columns = columns_of(&drawn), lines = (drawn.count + columns - 1) / columns;
    return figure_write(context, folder, formats, paint, &drawn, 2 + columns * CELL_WIDTH,
                        2 + lines * CELL_HEIGHT);
}
