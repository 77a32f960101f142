/* A view: a result that a host can look at, in any part and at any scale, without a file being written.
 *
 * It is a value, and holds all that it draws from. Only one thread at a time may draw it. */
#pragma once

#include "pipeline/values/raster.h"
#include "pipeline/values/scene.h"
#include "pipeline/values/sheet.h"

enum { ALL_INKS = -1, MAX_VIEWPORT_PIXELS = 1 << 24, VIEW_HISTOGRAM_BINS = 64 };

/* What a host asks to see. */
typedef struct {
    Rectangle window; /* in the view's units */
    int columns, rows;
    int64_t frame;
    int ink; /* the only one to draw, or ALL_INKS. Of an original: a map to draw in its place */
} Viewport;

typedef struct {
    /* Of a drawing, in mm. Of an original, which is a picture as it was read, in its pixels. */
    double width, height;
    bool is_original;
    /* Where a drawing shows its picture, or the part of an original that is used. It may have no width. */
    Rectangle picture;

    int64_t frame_count;
    double fps;
    const Palette *palette;         /* if its inks can be drawn alone */
    InkFigures figures[MAX_GROUPS]; /* of each of those, in the fullest frame */
    size_t object_count;            /* of a scene */
    double ground[2];               /* its width and depth, in metres */
    double plotting_seconds;        /* or 0 */
    double spared_ink;              /* the share that was left out to fit that time */
    const char *mark;               /* that took the place of the one asked for; or NULL */

    /* Of an original. */
    int map_count;
    bool has_plates;                       /* it is a CMYK file */
    double histogram[VIEW_HISTOGRAM_BINS]; /* the shares of the greys that its curve is given, from black */

    /* Sets the raster's painter, subject and kind of pixels. They need last only as long as `scratch`. */
    bool (*look)(Pool *scratch, const void *subject, const Viewport *viewport, Raster *raster);
    const void *subject;
} View;

/* Fills `pixels` with red, green, blue and straight alpha, a byte each, row by row. */
bool view_draw(Context *context, const View *view, const Viewport *viewport, uint8_t *pixels);
/* Fails unless the viewport is one that view_draw takes. */
bool view_accepts(Context *context, const View *view, const Viewport *viewport);

/* The mean, or 0 if it has no dots. */
double view_dot_diameter(const View *view);

void view_count_scene(View *view, const Scene *scene);

/* For stages. The subject must last as long as the view. */
bool view_of_painter(View *view, Painter paint, const void *subject, double width, double height);
