/* A plot as SVG, and as a machine's commands. */
#ifndef DOTWORK_PLOT_FILES_H
#define DOTWORK_PLOT_FILES_H

#include "pipeline/plot/plot.h"
#include "pipeline/plot/setup.h"

typedef struct {
    const Plot *plot;
    int first_pen, end_pen;
    const Setup *setup; /* for commands */
    Refills refills;
} PlotFile;

/* FileWriters for a PlotFile. */
bool plot_write_svg(Context *context, FILE *file, const void *plot_file);
bool plot_write_commands(Context *context, FILE *file, const void *plot_file);

#endif
