/* For the files of this folder alone. */
#pragma once

#include "pipeline/libraries/cairo/canvas.h"

#include <cairo.h>

static inline void set_colour(cairo_t *cairo, Colour colour, double opacity) {
    cairo_set_source_rgba(cairo, colour.rgb[0], colour.rgb[1], colour.rgb[2], opacity);
}

static inline void set_font(cairo_t *cairo, double size) {
    cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, size);
}

/* Turns a status other than success into the context's error. */
bool cairo_went_well(Context *context, cairo_status_t status);
