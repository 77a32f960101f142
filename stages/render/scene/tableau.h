/* A scene as it is drawn: the ground, and stamps placed from back to front. Lengths are in metres. */
#pragma once

#include "pipeline/values/view.h"
#include "stages/render/scene/stamp.h"

typedef struct {
    int stamp;
    double order;
    Affine place;       /* from the stamp's units */
    Rectangle shadow;   /* around its ellipse */
    double top, bottom; /* of both */
} Placed;

typedef struct {
    double width, height;
    double page_width; /* in mm */
    Colour background;
    Source ground; /* it may have no surface */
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

/* A Painter. It uses the stamps' bitmaps, if there are any. */
void tableau_paint(Context *context, const Bitmap *band, const void *tableau);
/* FileWriters. */
bool tableau_write_svg(Context *context, FILE *file, const void *tableau);
bool tableau_write_pdf(Context *context, FILE *file, const void *tableau);

/* The ground seen obliquely, each place raised by `lift` x its height, in the picture's own rows. The result
 * has `headroom` more rows on top. */
bool drape_ground(Pool *pool, const Bitmap *flat, const World *world, double lift, int headroom,
                  Source *draped);
