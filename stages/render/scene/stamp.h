/* A stamp: a sprite defined once, ready to be placed in any format. It is 1 high with its foot at the origin.
 */
#pragma once

#include "pipeline/libraries/cairo/librsvg.h"
#include "pipeline/values/layout.h"
#include "pipeline/values/raster.h"
#include "stages/render/scene/figure.h"

#define SHADOW_COLOUR 0x000000U
/* The share of a shadow's radius that is fully dark. */
#define SHADOW_CORE 0.35

/* A surface, and how the stamp's units map onto it. */
typedef struct {
    cairo_surface_t *surface;
    cairo_matrix_t to_surface;
} Source;

typedef struct {
    Rectangle bounds;
    double spread;
    Source vector; /* a recording, or a PNG sprite's pixels */
    Source bitmap; /* at about the size it is drawn */
    Figure *figure;
    Bytes file; /* of an SVG sprite that is whole in itself */
} Stamp;

/* A stamp's surfaces last as long as the pool. */
bool stamp_make(Pool *pool, Stamp *stamp, const Prototype *prototype, const Kind *kind, bool from_above,
                bool mirrored);
/* A soft dark disc of radius 1. */
bool stamp_make_shadow(Pool *pool, Stamp *stamp, double opacity);
bool stamp_rasterise(Pool *pool, Stamp *stamp, double pixels_a_unit);

/* For the kinds of sprite. Cairo rounds paths to 1/256 of a unit, so recordings are made this much larger. */
#define RECORDING_SCALE 256.0
void stamp_set_bounds(Stamp *stamp, double aspect, const Kind *kind, bool from_above);
/* Needs the bounds. NULL on failure. */
cairo_t *stamp_begin_recording(Pool *pool, Stamp *stamp);
bool stamp_make_from_svg(Pool *pool, Stamp *stamp, const char *path, const Kind *kind, bool from_above);

/* A picture's pixels, multiplied by `tint`. NULL on failure. */
cairo_surface_t *load_surface(Pool *pool, const char *path, double most_pixels, Colour tint);
