/* A stamp: a sprite defined once, ready to be placed in any format. It is 1 high with its foot at the origin.
 */
#pragma once

#include "pipeline/libraries/cairo/librsvg.h"
#include "pipeline/values/signatures.h"
#include "stages/render/scene/figure.h"

#define SHADOW_COLOUR 0x000000U
/* The share of a shadow's radius that is fully dark. */
#define SHADOW_CORE 0.35

typedef struct {
    Rectangle bounds;
    double spread;
    Source vector; /* a recording, or a PNG sprite's pixels */
    Source pixels; /* at about the size it is drawn */
    Figure *figure;
    Bytes file; /* of an SVG sprite that is whole in itself */
} Stamp;

/* A stamp's surfaces last as long as the pool. */
bool stamp_make(Pool *pool, Stamp *stamp, const Prototype *prototype, const Kind *kind, bool from_above,
                bool mirrored);
/* A soft dark disc of radius 1. */
bool stamp_make_shadow(Pool *pool, Stamp *stamp, double opacity);
bool stamp_rasterise(Pool *pool, Stamp *stamp, double pixels_a_unit);

/* A picture's pixels, multiplied by `tint`. */
bool source_load(Pool *pool, const char *path, double most_pixels, Colour tint, Source *source);
