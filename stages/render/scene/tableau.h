/* A scene as it is drawn: the ground, and stamps placed from back to front. Lengths are in metres. */
#ifndef DOTWORK_TABLEAU_H
#define DOTWORK_TABLEAU_H

#include "stages/render/scene/stamp.h"

typedef struct {
    int stamp;
    double order;
    cairo_matrix_t place; /* from the stamp's units */
    Rectangle shadow;     /* around its ellipse */
    double top, bottom;   /* of both */
} Placed;

typedef struct {
    double width, height;
    Colour background;
    cairo_surface_t *ground; /* or NULL */
    Rectangle ground_box;
    Stamp *stamps, shadow;
    int stamp_count;
    double shadow_opacity;
    Placed *placed;
    size_t count;
} Tableau;

/* A Painter. On an image surface it uses the stamps' bitmaps. */
void tableau_draw(cairo_t *cairo, const void *tableau);
void tableau_write_svg(FILE *file, const Tableau *tableau, double page_width);

/* The ground seen obliquely, each place raised by `lift` x its height, in the picture's own rows. The result
 * has `headroom` more rows on top. */
cairo_surface_t *drape_ground(cairo_surface_t *flat, const Scene *scene, double lift, int headroom);

#endif
