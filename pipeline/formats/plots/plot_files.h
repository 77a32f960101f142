/* A plot as SVG, and as a machine's commands. */
#pragma once

#include "pipeline/formats/plots/setup.h"
#include "pipeline/print/pens/plot.h"

typedef struct {
    const Plot *plot;
    int first_pen, end_pen;
    const Setup *setup; /* for commands */
    Refills refills;
} PlotFile;

/* FileWriters for a PlotFile. */
bool plot_write_svg(Context *context, FILE *file, const void *plot_file);
bool plot_write_commands(Context *context, FILE *file, const void *plot_file);
