/* Where a picture lies on its page. Lengths are in mm, from the page's top left. */
#pragma once

#include "pipeline/base/units.h"

enum { MAX_PAGE_MM = 5000 };

typedef struct {
    double width, margin;
    Page page; /* if it has a width, it replaces `width` */
} Layout;

typedef struct {
    double x, y, width, height;
} Rectangle;

typedef struct {
    double width, height, margin;
    Rectangle picture;
} Placement;

/* Fills in what `given` leaves as NAN. With no size given, that comes from `stored`, unless it is NULL or has
 * no width; otherwise it is 210 mm, with margins of 10. */
Layout layout_complete(Layout given, const Layout *stored);
/* The layout that gave a page of this size to a picture of this aspect. */
Layout layout_of_page(double width, double height, double margin, double aspect);
bool layout_place(Context *context, const Layout *layout, double aspect, Placement *placement);

/* The shares of the way between which a segment is within the rectangle. False if it never is. */
bool rectangle_clip_segment(const Rectangle *within, const double *from, const double *to, double *shares);
