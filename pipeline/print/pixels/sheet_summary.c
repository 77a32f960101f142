/* What a sheet's inks come to. */
#include "pipeline/base/journal.h"
#include "pipeline/print/inks/overlap.h"
#include "pipeline/print/pixels/sheet_pixels.h"
#include "pipeline/print/pixels/trace_pixels.h"

#include <string.h>

/* A motif's diameter, or a stroke's width. */
static double diameter_of(const Sheet *sheet, Mark mark) {
    const Trace *trace = mark_trace(sheet, mark);
    if (!trace)
        return 2 * mark.radius;
    return sheet->has_motif ? mark.radius / trace->reach : trace->width;
}

static const char *noun_of(const Sheet *sheet) {
    if (sheet->has_motif)
        return "mark";
    if (sheet->traces && sheet->traces->tile)
        return "tile";
    return sheet->joins_points ? "stroke" : "dot";
}

static InkFigures figures_of(const Context *context, const Sheet *sheet, const Densities *inks, int ink) {
    const Rectangle *picture = &sheet->placement.picture;
    const Mark *marks = sheet_marks_of(sheet, ink);
    InkFigures figures = {sheet_ink_points(sheet, ink), .least_diameter = INFINITY, .noun = noun_of(sheet)};

    double load = 0;
    for (size_t i = 0; i < figures.count; i++) {
        load += M_PI * marks[i].radius * marks[i].radius / (picture->width * picture->height);
        figures.least_diameter = fmin(figures.least_diameter, diameter_of(sheet, marks[i]));
        figures.most_diameter = fmax(figures.most_diameter, diameter_of(sheet, marks[i]));
    }
    figures.least_diameter = fmin(figures.least_diameter, figures.most_diameter);
    figures.coverage = !sheet_has_dots(sheet) ? traces_coverage(context, sheet, ink, *picture)
                                              : densities_coverage(inks, ink, load);
    return figures;
}

void sheet_summarise(Context *context, const Sheet *sheet, const Points *points, bool is_rough,
                     InkFigures *kept) {
    enum { MOST_LISTED = 16 };
    const Densities *inks = points->origin.classes && !is_rough ? points->origin.classes->inks : NULL;
    for (int ink = 0; kept && ink < sheet->palette.count; ink++)
        kept[ink] = figures_of(context, sheet, inks, ink);

    summarise(context, "page %.1f x %.1f mm", sheet->placement.width, sheet->placement.height);
    if (sheet->palette.count > MOST_LISTED)
        return;
    if (sheet->traces && sheet->traces->tile) {
        summarise(context, "  %zu tiles", sheet_ink_points(sheet, 0));
        return;
    }

    const char *size = sheet_has_dots(sheet) ? "diameter" : "width";
    int longest = 10;
    for (int ink = 0; ink < sheet->palette.count; ink++)
        longest = (int)fmax(longest, (double)strlen(sheet->palette.inks[ink].name));

    for (int ink = 0; ink < sheet->palette.count; ink++) {
        const InkFigures figures = kept ? kept[ink] : figures_of(context, sheet, inks, ink);
        char sizes[96] = "";
        if (figures.most_diameter > figures.least_diameter)
            snprintf(sizes, sizeof sizes, ", %s %.3f to %.3f mm", size, figures.least_diameter,
                     figures.most_diameter);
        else if (figures.count)
            snprintf(sizes, sizeof sizes, ", %s %.3f mm", size, figures.least_diameter);
        summarise(context, "  %-*s %9zu %s%s%s, coverage %.1f%%", longest, sheet->palette.inks[ink].name,
                  figures.count, figures.noun, figures.count == 1 && !sheet_has_dots(sheet) ? "" : "s", sizes,
                  100 * figures.coverage);
    }
}
