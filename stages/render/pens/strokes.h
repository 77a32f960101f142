/* What the stages that join points with strokes share. */
#pragma once

#include "pipeline/print/marks/brush.h"
#include "stages/render/pens/plotting.h"

/* A stage's state. */
typedef struct {
    Plotting plotting;
    Brush brush;
    bool (*draw)(Call *call); /* fills the stage's sheet */
    bool is_drawn;
} Stroking;

/* `pen` is NAN if it is not given; `usual` then serves, unless the number of points is given. */
void strokes_request(Request *upstream, const PlotKeys *keys, MarkStyle mark_style, double pen, double usual);
/* The call's state is a Stroking that has its `draw`, and it gives a sheet. */
bool strokes_prepare(Call *call, const PlotKeys *keys, const Palette *palette, MarkStyle mark_style,
                     double pen);
/* Draws with the brush. */
bool strokes_draw(Call *call);
/* `shown` is for the PNG, the PDF and the view; NULL for the stage's sheet. */
bool strokes_finish(Call *call, const Sheet *shown);
