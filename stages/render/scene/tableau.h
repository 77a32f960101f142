/* A scene as it is drawn: the ground, and stamps placed from back to front. Lengths are in metres. */
#pragma once

#include "pipeline/values/view.h"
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
    double page_width; /* in mm */
    Colour background;
    cairo_surface_t *ground; /* or NULL */
    Rectangle ground_box;
    Stamp *stamps, shadow;
    int stamp_count;
    bool has_bitmaps;
    double shadow_opacity;
    Placed *placed;
    size_t count;
} Tableau;

bool tableau_make_bitmaps(Pool *pool, Tableau *tableau, double pixels_a_metre);
/* The tableau must last as long as the view. */
void view_of_tableau(View *view, const Tableau *tableau);

/* A Painter. On an image surface it uses the stamps' bitmaps, if there are any. */
void tableau_draw(const Context *context, cairo_t *cairo, const void *tableau);
/* FileWriters. */
bool tableau_write_svg(Context *context, FILE *file, const void *tableau);
bool tableau_write_pdf(Context *context, FILE *file, const void *tableau);

/* The ground seen obliquely, each place raised by `lift` x its height, in the picture's own rows. The result
 * has `headroom` more rows on top. NULL on failure. */
cairo_surface_t *drape_ground(Pool *pool, cairo_surface_t *flat, const World *world, double lift,
                              int headroom);
