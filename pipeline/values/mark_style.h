/* The kind of mark that points are drawn with. It sets how much paper a point covers, so it travels up to the
 * separation. All zero is plain dots. */
#pragma once

#include "pipeline/values/palette.h"
#include "pipeline/values/rules.h"

/* The first four put a mark on each point. The others join the points. */
typedef enum {
    FORM_DOTS,
    FORM_DASHES,
    FORM_SQUARES,
    FORM_SHAPES,
    FORM_LINE,
    FORM_VORONOI,
    FORM_DELAUNAY,
    FORM_TILES,
    FORM_STROKES /* each joins points whose ids follow one another */
} Form;
typedef enum { ALIGN_AUTO, ALIGN_PICTURE, ALIGN_PAGE, ALIGN_RANDOM } Alignment;

/* A point's diameter is the width of a stroke, the side of a square, or the longer side of a shape. */
typedef struct MarkStyle {
    Form form;
    const char *shape; /* the path of its file */
    int align;
    double turn;   /* degrees clockwise */
    double length; /* of a dash, in diameters */
    double smooth; /* of a line, 0 to 1 */
    double gap;    /* mm that must stay between marks */
    double pen;    /* mm: the width of the pen that draws them; 0 if they are printed */

    double widest;      /* mm: the largest round dot that the pen fills */
    bool drops_surplus; /* outlines lose the edges that would make a part too dark */

    bool has_widths;
    double widths[MAX_INKS]; /* of each ink's points, as shares of the diameter */
} MarkStyle;

static inline bool form_joins_points(Form form) {
    return form >= FORM_LINE;
}

/* Whether all points are round dots of one diameter that may overlap: what the library's polishing and
 * sketches know. */
static inline bool mark_style_is_plain(const MarkStyle *mark_style) {
    return mark_style->form == FORM_DOTS && !(mark_style->gap > 0) && !mark_style->has_widths;
}

/* A gap is kept by moving the points afterwards, and strokes that join them have no place of their own. */
static inline bool mark_style_can_be_polished(const MarkStyle *mark_style) {
    return !form_joins_points(mark_style->form) && !(mark_style->gap > 0);
}

/* A pen has one width, so of its marks only circles and spirals can. */
static inline bool mark_style_can_vary(const MarkStyle *mark_style) {
    if (mark_style->pen == 0)
        return !form_joins_points(mark_style->form);
    return mark_style->form == FORM_DOTS && mark_style->widest > mark_style->pen;
}

static inline double mark_style_width(const MarkStyle *mark_style, int ink) {
    return mark_style->has_widths && ink < MAX_INKS && mark_style->widths[ink] > 0 ? mark_style->widths[ink]
                                                                                   : 1;
}

/* It copies the style into the pool. */
MarkRule mark_rule(Pool *pool, MarkStyle style);
const MarkStyle *style_of_rule(const MarkRule *rule);

/* A shape's file is read at about this many pixels a side. */
enum { SHAPE_SIDE = 768 };
