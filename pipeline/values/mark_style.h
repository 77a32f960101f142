/* The manner in which points are drawn. It sets how much paper a point covers, so it travels up to the
 * separation. All zero is plain dots. */
#pragma once

#include "pipeline/values/palette.h"

/* The first four put a mark on each point. The others join the points. */
typedef enum {
    FORM_DOTS,
    FORM_DASHES,
    FORM_SQUARES,
    FORM_SHAPES,
    FORM_LINE,
    FORM_VORONOI,
    FORM_DELAUNAY,
    FORM_TILES
} Form;
typedef enum { ALIGN_AUTO, ALIGN_PICTURE, ALIGN_PAGE, ALIGN_RANDOM } Alignment;

/* A point's diameter is the width of a stroke, the side of a square, or the longer side of a shape. */
typedef struct {
    Form form;
    const char *shape; /* the path of its file */
    int align;
    double turn;   /* degrees clockwise */
    double length; /* of a dash, in diameters */
    double smooth; /* of a line, 0 to 1 */
    double gap;    /* mm that must stay between marks */
    double pen;    /* mm: the width of a pen that fills squares and shapes; 0 if they are printed */

    bool drops_surplus; /* outlines lose the edges that would make a part too dark */

    bool has_widths;
    double widths[MAX_INKS]; /* of each ink's points, as shares of the diameter */
} Manner;

static inline bool form_joins_points(Form form) {
    return form >= FORM_LINE;
}

/* Whether all points are round dots of one diameter that may overlap: what the library's polishing and
 * sketches know. */
static inline bool manner_is_plain(const Manner *manner) {
    return manner->form == FORM_DOTS && !(manner->gap > 0) && !manner->has_widths;
}

/* A gap is kept by moving the points afterwards, and strokes that join them have no place of their own. */
static inline bool manner_can_be_polished(const Manner *manner) {
    return !form_joins_points(manner->form) && !(manner->gap > 0);
}

static inline double manner_width(const Manner *manner, int ink) {
    return manner->has_widths && ink < MAX_INKS && manner->widths[ink] > 0 ? manner->widths[ink] : 1;
}
