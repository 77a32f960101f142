/* A sheet: the one list of marks that every writer draws, ink by ink. Lengths are in mm, from the page's top
 * left. */
#pragma once

#include "pipeline/base/parts.h"
#include "pipeline/values/trace.h"

typedef struct {
    double from[2], to[2];
} Segment;

typedef struct {
    Placement placement;
    Palette palette;
    bool wraps; /* the points are on a torus */

    /* An outline has no marks yet. */
    Mark *marks;
    size_t first[MAX_GROUPS + 1]; /* of each ink's */

    /* The marks are dots, or all one motif, or each a trace of its own. After those of one ink may come
     * contours, whose traces are the last. */
    Trace *traces;
    bool has_motif, joins_points;
    uint32_t first_contour; /* as a mark names its trace; 0 if there are none */
    CellEdges left_out;     /* of the outlines of cells */
    bool is_mirrored;       /* the traces are, about their marks */

    Renderer renderer;         /* what is made of it for a print shop is always direct */
    bool is_transparent;       /* the paper is not drawn */
    bool is_editable;          /* in an SVG, each dot is an object */
    const char *press_profile; /* the path of that which the inks were separated through, or NULL */

    /* For a print shop. Marks are cut off outside `clip`, and the page is cut to `trim`, if those have a
     * width. */
    Rectangle clip, trim;
    const Segment *guides;
    size_t guide_count;
    bool is_plate;     /* it has one ink: black on white, or white on black */
    const char *label; /* or NULL */
    double label_at[2];
    bool label_is_mirrored;
} Sheet;

#define GUIDE_WIDTH 0.1
#define LABEL_SIZE 2.8

/* An outline. */
void sheet_begin(Sheet *sheet, const Style *style, bool wraps);
/* Within an ink, marks are in order of radius, so that runs of them can share a stroke width. */
bool sheet_fill(Pool *pool, Sheet *sheet, const Points *points, const Style *style);
/* The same, with another mark in place of each point's dot. */
typedef Mark (*MarkMaker)(const void *user, Mark dot, size_t index);
bool sheet_fill_with(Pool *pool, Sheet *sheet, const Points *points, const Style *style, MarkMaker make,
                     const void *user);
/* The same marks on a page that is larger by `border` all round, clipped to `bleed`. Where the picture
 * reaches the page's edge it goes on beyond: repeated if it wraps, else mirrored. */
bool sheet_extend(Pool *pool, const Sheet *from, double bleed, double border, Sheet *to);
/* Unless the picture is meant to run off the page. */
void sheet_warn_of_cut_marks(Context *context, const Sheet *sheet);
/* Of the guides and the label. */
static inline Colour sheet_guide_colour(const Sheet *sheet) {
    return sheet->is_plate ? sheet->palette.inks[0].colour : (Colour){0};
}

static inline const Trace *mark_trace(const Sheet *sheet, Mark mark) {
    return mark.trace ? &sheet->traces[mark.trace - 1] : NULL;
}

/* For a sheet whose marks are copies of another's. */
static inline void sheet_share_traces(const Sheet *from, Sheet *to) {
    to->traces = from->traces;
    to->has_motif = from->has_motif;
    to->joins_points = from->joins_points;
    to->first_contour = from->first_contour;
}

/* NULL on an empty sheet, which may have no list. */
static inline const Mark *sheet_marks_of(const Sheet *sheet, int ink) {
    return sheet->marks ? sheet->marks + sheet->first[ink] : NULL;
}

static inline size_t sheet_ink_marks(const Sheet *sheet, int ink) {
    return sheet->first[ink + 1] - sheet->first[ink];
}

static inline bool sheet_has_dots(const Sheet *sheet) {
    return !sheet->has_motif && !sheet->joins_points;
}

static inline bool mark_is_contour(const Sheet *sheet, Mark mark) {
    return sheet->first_contour && mark.trace >= sheet->first_contour;
}

/* An ink's marks, but for the contours. */
size_t sheet_ink_points(const Sheet *sheet, int ink);
/* Those of them that are round dots, which come before all that have a trace. */
size_t sheet_ink_dots(const Sheet *sheet, int ink);

/* Up to a few hundred marks of one ink and one radius. */
typedef struct {
    const Mark *marks;
    size_t count;
} MarkRun;

enum { MOST_BYTES_A_MARK = 320 };

/* One ink's dots as text. `print_run` has room for one mark more than the run's, and returns where it ends.
 */
typedef struct {
    const Sheet *sheet;
    int ink;
    char *(*print_run)(char *to, MarkRun run);
} InkText;

Parts sheet_ink_parts(const InkText *text);

/* One ink's marks, for a writer of parts. */
typedef struct {
    const Sheet *sheet;
    int ink;
} InkTraces;

#define SVG_UNITS_A_MM 1000.0
