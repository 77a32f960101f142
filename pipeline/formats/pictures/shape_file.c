#include "pipeline/formats/pictures/shape_file.h"

#include "pipeline/formats/pictures/load.h"

bool shape_load(Pool *pool, const MarkStyle *mark_style, Picture *shape) {
    const bool has_file = mark_style->form == FORM_SHAPES && mark_style->shape;
    return !has_file || picture_load(pool, mark_style->shape, NULL, SHAPE_SIDE * SHAPE_SIDE, shape);
}

bool brush_load(Pool *pool, const MarkStyle *mark_style, double diameter, Brush *brush) {
    Pool scratch = {.context = pool->context};
    Picture shape;
    const bool is_open =
        shape_load(&scratch, mark_style, &shape) && brush_open(pool, mark_style, &shape, diameter, brush);
    pool_free(&scratch);
    return is_open;
}
