/* A sheet: dots laid out on a page, ink by ink. Lengths are in mm, from the page's top left. */
#ifndef DOTWORK_SHEET_H
#define DOTWORK_SHEET_H

#include "pipeline/values/points.h"

#include <cairo.h>

enum { MAX_PAGE_MM = 5000 };

typedef struct {
    double width, margin;
    Page page;
} Layout;

/* For a stage whose arguments begin with a Layout. */
#define LAYOUT_KEYS                                                                                          \
    KEY(Layout, width, LENGTH, "210mm",                                                                      \
        "Width of the page with its margins; the height follows the picture", RANGE(1, MAX_PAGE_MM)),        \
        KEY(Layout, page, PAGE, "none", "A page to fit the picture on, in place of the width"),              \
        KEY(Layout, margin, LENGTH, "10mm", "Bare paper around the picture", RANGE(0, MAX_PAGE_MM))

typedef struct {
    double x, y, width, height;
} Rectangle;

typedef struct {
    double width, height;
    Rectangle picture;
} Placement;

bool layout_check(const Layout *layout, Error *error);
bool layout_place(const Layout *layout, double aspect, Placement *placement, Error *error);

/* Dot sizes; NAN where not given. */
typedef struct {
    double diameter, min_diameter, max_diameter;
} Sizing;

typedef struct {
    float x, y, radius;
} Dot;

typedef struct {
    double from[2], to[2];
} Segment;

typedef struct {
    Placement placement;
    Palette palette;
    Dot *dots;
    size_t first[MAX_GROUPS + 1]; /* of each ink's dots */
    bool wraps;                   /* the points are on a torus */
    /* For plates: dots are cut off outside `clip` if it has a width; marks and the label are black. */
    Rectangle clip;
    const Segment *marks;
    size_t mark_count;
    const char *label;
    double label_at[2];
} Sheet;

#define MARK_WIDTH 0.1
#define LABEL_SIZE 2.8

Dot dot_of(const Points *points, size_t index, const Placement *placement, const Sizing *sizing);
/* Within an ink, dots are in order of radius, so that runs of them can share a stroke width.
 * Leaves out the inks that `shown` (which may be NULL) does not mark. */
void sheet_fill(Sheet *sheet, const Points *points, const Sizing *sizing, const bool *shown);
/* The same dots on a page that is larger by `border` all round, clipped to `bleed`. Where the picture reaches
 * the page's edge it goes on beyond: repeated if it wraps, else mirrored. */
void sheet_extend(const Sheet *from, double bleed, double border, Sheet *to);
void sheet_free(Sheet *sheet);

/* The end of the run of dots from `first` that share a radius; `most` bounds its length. */
size_t run_end(const Sheet *sheet, int ink, size_t first, size_t most);

/* Draws on a surface whose unit is the mm. */
void sheet_draw_vectors(cairo_t *cairo, const Sheet *sheet);
/* The same on an image surface: a Painter. */
void sheet_draw_pixels(cairo_t *cairo, const void *sheet);
void sheet_write_svg(FILE *file, const Sheet *sheet);
/* The parts of that file, for others that hold sheets. */
void svg_begin(FILE *file, double width, double height, double units_a_mm);
void svg_put_paper(FILE *file, Colour paper);
void svg_put_inks(FILE *file, const Sheet *sheet, bool as_layers);
#define SVG_UNITS_A_MM 1000.0

typedef enum { SHEET_PNG, SHEET_SVG, SHEET_PDF } SheetFormat;
/* Writes folder/name + `stem` + the format's extension. */
bool sheet_write(const Sheet *sheet, SheetFormat format, double dpi, const Folder *folder, const char *stem,
                 Error *error);

/* Rows of the points CSV. `placement` may be NULL; `frame` is negative for a still. */
void csv_put_header(FILE *file, const Points *points, bool placed, bool framed);
void csv_put_rows(FILE *file, const Points *points, const Palette *palette, const Placement *placement,
                  const Sizing *sizing, long frame);
bool csv_write(const Points *points, const Palette *palette, const Placement *placement, const Sizing *sizing,
               const Folder *folder, Error *error);

#endif
