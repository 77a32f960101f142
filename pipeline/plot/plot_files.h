/* A plot as SVG, and as a machine's commands. */
#ifndef DOTWORK_PLOT_FILES_H
#define DOTWORK_PLOT_FILES_H

#include "pipeline/plot/machine.h"
#include "pipeline/plot/plot.h"

/* Where the page lies on a machine's bed: in the corner of its origin, or in the middle. */
typedef struct {
    const Machine *machine;
    double page[2];
    bool is_turned; /* a quarter anticlockwise */
} Setup;

/* Turns the page only if it must. False if what lies between `low` and `high` leaves the bed either way. */
bool setup_fit(Setup *setup, Spot low, Spot high);

/* When a pen stops to be refilled or dipped. */
typedef struct {
    double length; /* mm; NAN for never */
    long strokes;  /* 0 for never */
} Refills;

typedef struct {
    const Plot *plot;
    int first_pen, end_pen;
    const Setup *setup; /* these two are for commands */
    Refills refills;
} PlotFile;

/* FileWriters for a PlotFile. */
bool plot_write_svg(Context *context, FILE *file, const void *plot_file);
bool plot_write_commands(Context *context, FILE *file, const void *plot_file);

#endif
