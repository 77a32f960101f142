/* What every stage that drives a pen shares: its keys for the machine, and its files. */
#pragma once

#include "pipeline/engine/stage.h"
#include "pipeline/formats/plots/plot_files.h"
#include "pipeline/values/raster.h"

enum { PLOT_CSV = DRAWING_FORMAT_COUNT, PLOT_GCODE, PLOT_HPGL };
extern const char *const plot_formats[];
extern const Parameter pen_width_fields[];

typedef struct {
    unsigned formats;
    Layout layout;
    List pens;
    double dpi;
    int renderer;
    const char *machine;
    bool file_per_pen;
    Refills refills;
    double time; /* NAN or 0 if none is given */
    const char *suffix;
} PlotKeys;

/* PlotKeys plot. */
#define PLOT_KEYS(record, default_formats, default_dpi)                                                      \
    KEY_AS("formats", record, plot.formats, FORMATS, default_formats,                                        \
           "svg is the plot, and gcode and hpgl drive a machine; png and pdf show it",                       \
           .choices = plot_formats),                                                                         \
        LAYOUT_KEYS_IN(record, plot.layout),                                                                 \
        KEY_AS("pens", record, plot.pens, LIST, "none",                                                      \
               "A width for each ink's pen, in place of one for all", RANGE(1, MAX_INKS),                    \
               RECORDS(double, pen_width_fields)),                                                           \
        KEY_AS("dpi", record, plot.dpi, NUMBER, default_dpi, "Resolution of the PNG", RANGE(1, 10000),       \
               USUAL(50, 300, 1200), .unit = "dpi"),                                                         \
        RENDERER_KEY(record, plot.renderer),                                                                 \
        KEY_AS("machine", record, plot.machine, SPRITE, "auto",                                              \
               "The plotter's profile; auto: grbl-servo, or hp7475a for hpgl", .choices = machine_names),    \
        KEY_AS("file_per_pen", record, plot.file_per_pen, SWITCH, "false",                                   \
               "Write each pen's SVG, G-code and HPGL to a file of its own"),                                \
        KEY_AS("refill_length", record, plot.refills.length, LENGTH, "none",                                 \
               "Pause the machine after drawing so far", RANGE(1, 1e9), USUAL(100, 2000, 50000)),            \
        KEY_AS("refill_dots", record, plot.refills.strokes, COUNT, "none",                                   \
               "Pause the machine after so many dots or strokes", RANGE(1, 1e9), USUAL(5, 200, 5000)),       \
        KEY_AS("suffix", record, plot.suffix, TEXT, "none", SUFFIX_HELP)

#define TIME_KEY(record)                                                                                     \
    KEY_AS("time", record, plot.time, TIME, "none", "The most that plotting may take, as in 1h or 45min",    \
           RANGE(1, 1e8), USUAL(300, 3600, 36000))

/* A stage's state. */
typedef struct {
    const PlotKeys *keys;
    Style style;
    Plot plot;
    Machine machines[LANGUAGE_COUNT];
    Setup setups[LANGUAGE_COUNT]; /* with no machine unless that language is written */
    const Machine *timed;         /* whose pace the estimate has */
    bool is_ordered;
    bool draws_own_svg; /* the stage does */
} Plotting;

/* Takes the pens' widths into a mark style. Returns that of the first: `pen`, unless the keys list them. */
double plot_keys_widths(const PlotKeys *keys, double pen, MarkStyle *mark_style);
/* For a request, which cannot fail: a profile that cannot be read has some other pace. */
Pace plot_keys_pace(Context *context, const PlotKeys *keys);

/* Lays out the page, and reads the profiles. The inks are the palette's. */
bool plotting_begin(Call *call, const PlotKeys *keys, const Palette *palette, const MarkStyle *mark_style,
                    Plotting *plotting);
/* Gives a pen to each ink that has points, or with `points` NULL to all, and plans the files. */
bool plotting_plan_files(Call *call, Plotting *plotting, const Points *points, double pen,
                         const MarkStyle *mark_style);
/* Whether the whole picture is on the beds. If it is not, its ink still may be: the stage must draw now, and
 * call plotting_order. */
bool plotting_surely_fits(Plotting *plotting);
/* Takes the finished sheet. It fails if that leaves a bed. */
bool plotting_order(Call *call, Plotting *plotting, const Sheet *sheet);

/* Orders the sheet if anything needs that, and says how long it takes. Returns the seconds, 0 if it is not
 * ordered, or NAN on failure. */
double plotting_estimate(Call *call, Plotting *plotting, const Sheet *sheet);
/* Tells the view of that time, and of what was given up for it. */
void plotting_show(const Call *call, double seconds);

/* Writes all formats but CSV. `shown` is the sheet for the PNG and the PDF. */
bool plotting_write(Call *call, const Plotting *plotting, const Sheet *shown);
